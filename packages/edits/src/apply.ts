import { join } from 'node:path';
import { messageOf } from '@flint/files/error';
import { entryAt } from '@flint/files/move';
import { withCount } from '@flint/files/progress';
import { diskAt } from '@flint/files/real-disk';
import { namesOfOpenFiles } from '@flint/platform/open-writers';
import type { NewOperation } from '@flint/store/journal/model';
import { type NoteFile, readNoteFile } from '@flint/vault/note-files';
import { affectsLinks, encodedLike, type PlannedChange } from './change.ts';
import type { Places } from './places.ts';
import type { Relinks } from './plan/relinks.ts';
import { commit, type PlannedWrite, prepare, type Writing } from './write/commit.ts';
import type { Group } from './write/group.ts';
import { findMidSave } from './write/mid-save.ts';
import { writesOf } from './write/writes.ts';

/** A file's time is taken from a clock that may be this far behind. */
const CLOCK_TICK_MS = 20;

export interface Applied {
  /** As it was made: a new note's number, or a moved note's own links, may differ from the plan. */
  change: PlannedChange;
  /** The other notes and canvases whose links were updated. */
  relinked: string[];
  /** The files that still mention the old name, where it is no link that could be updated. */
  mentions: string[];
  /** Notes whose links may need updating by hand, and why. */
  problems: string[];
  /** Its number in the journal, for `flint undo`; none when nothing was written. */
  id?: number;
}

/** Refuses a change that would overwrite something. */
export function checkTarget(places: Places, { operation, source, target }: PlannedChange): void {
  if (target === undefined || target === source?.path) return;
  places.checkFree(target, operation === 'duplicate' ? undefined : source?.path);
}

/** Makes a change whose target has been checked. All else that can refuse it is checked before the first write. */
export async function apply(
  writing: Writing,
  places: Places,
  planned: PlannedChange,
  by: Pick<NewOperation, 'origin' | 'key'>,
  group?: Group,
): Promise<Applied> {
  const change = { ...planned };
  const applied: Applied = { change, relinked: [], mentions: [], problems: [] };
  const relinks = affectsLinks(change) ? await relinksOf(places, change) : undefined;
  // Now, as what follows takes longest.
  if (relinks) group?.refuseOverlap(relinks.paths, [change.source?.path ?? '', change.target ?? '']);
  const relink = relinks && change.source && ((text: string) => relinks.relink(text, change.source?.path ?? ''));
  if (relink && change.text !== undefined) change.text = relink(change.text);

  const own: PlannedWrite[] = writesOf(change);
  const isOnlyRelinked = relink && planned.text === change.source?.text;
  if (own[1] && isOnlyRelinked) own[1].replan = (note) => encodedLike(note, relink(note.text));
  const others = relinks ? await planLinkEdits(writing, relinks, applied) : [];
  const writes = [...own, ...others];
  if (writes.length === 0) return applied;

  const operation = { name: change.operation, ...by };
  const { id, made, failed } = await (group
    ? group.join(prepare(writing, operation, writes), relinks?.paths ?? [])
    : commit(writing, operation, writes));
  applied.relinked = made.map(({ path }) => path).filter((path) => relinks && path !== change.target);
  for (const { write, reason } of failed)
    applied.problems.push(`The links in ${write.path} were not updated: ${reason}`);
  return { ...applied, id };
}

async function relinksOf(places: Places, change: PlannedChange): Promise<Relinks | undefined> {
  // It brings the markdown parser, which other edits need not wait for.
  const { planRelinks } = await import('./plan/relinks.ts');
  const openNames = await namesOfOpenFiles();
  return places.search.withIndex(() => planRelinks(places, change, openNames));
}

/** A note that is half saved may not show its links, so those are waited for, and the ones saved meanwhile read again. */
async function planLinkEdits({ root, retries }: Writing, relinks: Relinks, applied: Applied): Promise<PlannedWrite[]> {
  const since = Date.now() - CLOCK_TICK_MS;
  const planned = new Map<string, ReturnType<typeof planLinkEdit>>();
  for (const path of withCount('Looking for links:', relinks.paths))
    planned.set(path, planLinkEdit(root, path, relinks));
  for (const inUse of await findMidSave(root, relinks.paths, retries)) {
    if (!retries.isLast || planned.get(inUse.path)?.write) throw inUse;
    planned.set(inUse.path, { problem: inUse.message });
  }
  return [...planned].flatMap(([path, first]) => {
    const isSaved = first.problem === undefined && (entryAt(join(root, path))?.mtimeMs ?? 0) >= since;
    const { write, isMentioned, problem } = isSaved && !first.write ? planLinkEdit(root, path, relinks) : first;
    if (isMentioned) applied.mentions.push(path);
    if (problem !== undefined) applied.problems.push(`The links in ${path} were not checked: ${problem}`);
    return write ?? [];
  });
}

function planLinkEdit(
  root: string,
  path: string,
  relinks: Relinks,
): { write?: PlannedWrite; isMentioned?: boolean; problem?: string } {
  let note: NoteFile;
  try {
    note = readNoteFile(diskAt(root), path);
  } catch (error) {
    return { problem: messageOf(error) };
  }
  const text = relinks.relink(note.text, path);
  const isMentioned = relinks.mentions(text, path);
  if (text === note.text) return { isMentioned };
  const replan = (now: NoteFile): Buffer => encodedLike(now, relinks.relink(now.text, path));
  return { isMentioned, write: { kind: 'edit', path, before: note.bytes, after: encodedLike(note, text), replan } };
}
