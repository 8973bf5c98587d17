import type { NoteLocation } from '@flint/edits/plan/plan';
import { FlintError } from '@flint/files/error';
import { noteOf } from '@flint/hooks/events/event-script';
import type { Reconciler } from '../changes/reconciler.ts';
import { inodeOf } from '../changes/stamps.ts';
import type { Context } from '../context.ts';
import { knownNoteOfRun } from '../queue/present-note.ts';
import type { Job } from '../world.ts';

/** A run's id, or the run and its event if the caller has them already. */
export type RunOrId = number | Pick<Job, 'run' | 'event'>;

/** See `Engine.locate`. A stopping engine looks at no more files, so the answer then comes from the snapshot. */
export function locator(
  { store, disk }: Context,
  reconciler: () => Reconciler,
  which: RunOrId,
  isStopping: () => boolean,
): () => NoteLocation | null | undefined {
  const run = typeof which === 'number' ? store.queue.get(which) : which.run;
  const event = typeof which === 'number' ? run && store.queue.eventOf(run) : which.event;
  if (!run || !event || !noteOf(event))
    throw new FlintError(`Run ${run?.id ?? which} is about no note.`, 'Name the note by its path.');
  let hinted: string | undefined;
  return () => {
    const known = knownNoteOfRun(store, run, event);
    if (!known) return null;
    const { path } = known;
    const stats = disk.stat(path);
    const here = stats ? { path, ino: stats.ino, birthtimeMs: stats.birthtimeMs } : null;
    const isSameFile = stats !== undefined && inodeOf(stats) === known.inode;
    if (isStopping()) return isSameFile ? here : null;
    // The hint for the change at this path may not have arrived yet, so ask for a look now.
    if (!isSameFile && hinted !== path) reconciler().hint(path);
    hinted = isSameFile ? undefined : path;
    const state = reconciler().stateOf(path);
    return state === 'dirty' || state === 'gone' || state === 'replaced' ? undefined : here;
  };
}
