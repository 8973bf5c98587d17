import type { Context } from '../context.ts';
import type { Reading } from './read-file.ts';

/** The files and folders that cannot be read just now. They keep their last known state and are tried again. */
export class UnreadablePaths {
  readonly paths: Set<string> = new Set();

  constructor(private readonly context: Pick<Context, 'problems' | 'system'>) {}

  note(path: string, reading: Reading): void {
    if (reading.is === 'unreadable') {
      const known = this.context.system.explainCode?.(reading.cause);
      this.add(
        path,
        'unreadable',
        `${path || '.'} cannot be read (${reading.cause}), so changes to it are not seen. ${known?.message ?? ''}`.trim(),
        known?.fix ?? 'Check its permissions and its drive.',
      );
    } else if (reading.is === 'too-large') {
      this.add(
        path,
        'too-large',
        `${path} is over the limit of 64 MiB, so changes to it are not reported.`,
        'Split it, or add it to [runtime] ignore.',
      );
    } else this.clear(path);
  }

  clear(path: string): void {
    if (this.paths.delete(path)) this.context.problems.clear(`read ${path}`);
  }

  private add(path: string, kind: 'unreadable' | 'too-large', message: string, fix: string): void {
    this.paths.add(path);
    this.context.problems.set(`read ${path}`, { kind, message, fix });
  }
}
