import type { OperationInput } from '@flint/hooks/public-types';
import { MOST_KEPT } from '@flint/hooks/reply';
import type { NoteContent } from '@flint/notes/edit/edit-note';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import { Retention } from '@flint/store/retention';
import { Store } from '@flint/store/store';

const MOST_AGEING_MS = 2 * 60 * 60 * 1000;

/** Adds a run to the runtime's history. Bodies are left out, or each run would store the note twice over. */
export function recordRun(root: string, event: OperationInput['event'], hook: string, result: ScriptResult): void {
  const brief = (note: NoteContent | null): object | null => note && { frontmatter: note.frontmatter };
  const payload = { ...event.payload, original: brief(event.payload.original), note: brief(event.payload.note) };
  const stdout = result.stdout.slice(0, MOST_KEPT);
  const truncated = result.truncated || stdout !== result.stdout;
  Store.use(root, (store) => {
    // Some Flints never have a runtime to do this.
    new Retention(store, Date.now()).prune(Date.now(), MOST_AGEING_MS);
    store.recordRun({ ...event, payload }, hook, { ...result, stdout, truncated });
  });
}
