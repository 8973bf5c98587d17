import { join, posix } from 'node:path';
import { FlintError, isMissing, messageOf } from '@flint/files/error';
import { entryAt } from '@flint/files/move';
import type { PlannedChange } from '../change.ts';
import type { Places } from '../places.ts';
import type { Writing } from './commit.ts';
import { findMidSave, NoteInUse, refuseStale } from './mid-save.ts';

/** An editor that moves a note aside to save it has put the new one there within this time. */
const LONGEST_ABSENCE_MS = 150;

/** Plans a change. Throws `NoteInUse` if the plan, or its failure, may come from a note that is half saved. */
export async function planFromWholeNote(
  writing: Writing,
  places: Places,
  plan: (places: Places) => PlannedChange,
): Promise<PlannedChange> {
  const { root, retries } = writing;
  const startedAt = Date.now();
  let change: PlannedChange;
  try {
    change = await places.search.withIndex(() => plan(places));
  } catch (error) {
    if (!(error instanceof FlintError) && !isMissing(error)) throw error;
    throw (await explainFailure(writing, places, messageOf(error), startedAt)) ?? error;
  }
  if (change.source) await refuseStale(root, [change.source], retries);
  return change;
}

/** A half-saved note has broken frontmatter, lacks the id or heading that was asked for, or is not there at all. */
async function explainFailure(
  { root, retries }: Writing,
  places: Places,
  message: string,
  startedAt: number,
): Promise<NoteInUse | undefined> {
  const notes = places.all();
  const named = notes.filter((path) => message.includes(path));
  const [inUse] = await findMidSave(root, named.length > 0 ? named : notes, retries);
  if (inUse && named.length > 0) return inUse;
  if (retries.isLast) return undefined;
  if (inUse) return inUse;
  const suspects = named.length > 0 ? named : new Set([places.home, ...notes.map((path) => posix.dirname(path))]);
  const isJustChanged = (path: string): boolean =>
    Math.abs(startedAt - (entryAt(join(root, path))?.mtimeMs ?? 0)) < LONGEST_ABSENCE_MS;
  const changed = [...suspects].find(isJustChanged);
  return changed === undefined ? undefined : new NoteInUse(changed);
}
