import type { ScriptResult } from '@flint/platform/scripts/run-script';
import type { Problem } from './problems.ts';
import type { Job, World } from './world.ts';

const EVERY_MS = 60_000;
const LONGEST_TEXT = 300;

/** Desktop notices of what went wrong, for people who live in the editor: at most one a minute on each subject. */
export class Notices {
  isOn = true;
  private readonly shownAt = new Map<string, number>();

  constructor(private readonly world: Pick<World, 'clock' | 'send'>) {}

  ofFailure({ hook, note }: Job, { summary, stderr }: ScriptResult): void {
    const lastLine = stderr.trimEnd().split('\n').at(-1) ?? '';
    const text = `${note ? `On ${note.path} it` : 'It'} ${summary}\n${summary.includes(lastLine) ? '' : lastLine}`;
    this.show(`hook ${hook.name}`, `Flint: ${hook.name} failed`, text.trimEnd());
  }

  ofProblem({ kind, hook, message }: Problem): void {
    if (kind === 'config') this.show(kind, 'Flint: flint-hooks.toml has a mistake', message);
    if (kind === 'unapproved') this.show(kind, 'Flint: the hooks have changed', `${message} Run: flint hooks approve`);
    if (kind === 'loop') this.show(`hook ${hook}`, `Flint: ${hook} was stopped in a loop`, message);
  }

  private show(subject: string, title: string, text: string): void {
    const now = this.world.clock.monotonic();
    const last = this.shownAt.get(subject);
    if (!this.isOn || (last !== undefined && now - last < EVERY_MS)) return;
    this.shownAt.set(subject, now);
    this.world.send({ do: 'notice', title, text: text.slice(0, LONGEST_TEXT) });
  }
}
