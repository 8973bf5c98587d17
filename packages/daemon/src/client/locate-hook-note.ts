import { join } from 'node:path';
import type { Locate } from '@flint/edits/perform';
import { inheritedOrigin } from '@flint/edits/session';
import { entryAt } from '@flint/files/move';
import { ask } from '../control/ask.ts';

/**
 * In a hook's script, the path in `FLINT_NOTE_PATH` means the run's note even after that note has moved. If `typed` is
 * that path, this gives a function that asks the runtime where the note is now. Operation hooks are left out, since
 * for them the variable names the operation's note.
 */
export function locatorFor(root: string, typed: string): Locate | undefined {
  const { FLINT_NOTE_PATH: path, FLINT_NOTE_TITLE: title, FLINT_PHASE: phase } = process.env;
  const { run } = inheritedOrigin(root);
  if (run === undefined || phase || title === undefined || !path || ![path, join(root, path)].includes(typed))
    return undefined;
  return async () => {
    // A runtime that has ended, or is of the first release, cannot say.
    const answer = await ask(root, { op: 'locate', run }).catch(() => undefined);
    const stats = answer ? undefined : entryAt(join(root, path));
    return answer?.note ?? (stats ? { path, ino: stats.ino, birthtimeMs: stats.birthtimeMs } : null);
  };
}
