import { isMissing, messageOf } from '@flint/files/error';
import { withCount } from '@flint/files/progress';
import type { Write } from '@flint/store/journal/model';
import { type NoteFile, readNoteFile } from '@flint/vault/note-files';
import { encodedLike, type PlannedChange } from '../change.ts';
import type { Places } from '../places.ts';
import type { PlannedWrite } from './plan.ts';
import { planRelinks } from './relinks.ts';

const NOTHING = Buffer.alloc(0);

/** A change with all that follows from it. */
export interface FullChange {
  /** A moved note's own links may differ from those in the change as it was asked for. */
  change: PlannedChange;
  /** Those of the note itself come first. */
  writes: PlannedWrite[];
  /** The files that still mention the old name, where it is no link that could be updated. */
  mentions: string[];
  /** Notes whose links may need updating by hand, and why. */
  problems: string[];
}

/** Refuses a change that would overwrite something. */
export function checkTarget(places: Places, { operation, source, target }: PlannedChange): void {
  if (target === undefined || target === source?.path) return;
  places.checkFree(target, operation === 'duplicate' ? undefined : source?.path);
}

/** The writes that make a change, and keep the links to a note that it moves. `now` is the time of day. */
export async function planWrites(places: Places, asked: PlannedChange, now: number): Promise<FullChange> {
  const relinks = await planRelinks(places, asked);
  const { source, text } = asked;
  if (!relinks || !source || text === undefined)
    return { change: asked, writes: ownWrites(asked), mentions: [], problems: [] };

  const replanAt = (path: string) => (note: NoteFile) => encodedLike(note, relinks.relink(note.text, path));
  const change = { ...asked, text: relinks.relink(text, source.path) };
  const full: FullChange = { change, writes: ownWrites(change), mentions: [], problems: [] };
  const [, ownEdit] = full.writes;
  if (ownEdit && text === source.text) ownEdit.replan = replanAt(source.path);
  for (const path of withCount('Looking for links:', relinks.paths)) {
    let note: NoteFile;
    try {
      note = readNoteFile(places.disk, path);
    } catch (error) {
      if (isMissing(error)) places.restOn({ of: 'absence', path });
      else full.problems.push(`The links in ${path} were not checked: ${messageOf(error)}`);
      continue;
    }
    const relinked = relinks.relink(note.text, path);
    const isEdited = relinked !== note.text;
    const hasLink = (saved: NoteFile): boolean => relinks.relink(saved.text, path) !== saved.text;
    places.restOn({ of: 'links', path, searchedAt: now, isEdited, hasLink });
    if (relinks.mentions(relinked, path)) full.mentions.push(path);
    if (isEdited)
      full.writes.push({
        kind: 'edit',
        path,
        before: note.bytes,
        after: encodedLike(note, relinked),
        replan: replanAt(path),
      });
  }
  return full;
}

function ownWrites({ operation, source, target, text }: PlannedChange): PlannedWrite[] {
  const after = text === undefined ? source?.bytes : encodedLike(source, text);
  return writesBetween(operation === 'duplicate' ? undefined : source, target, after);
}

/** The writes that leave a note, or a new one with this `mode`, at `path` with these bytes. Without a path it is deleted. */
export function writesBetween(
  source: NoteFile | undefined,
  path: string | undefined,
  after: Buffer = NOTHING,
  mode?: number,
): Write[] {
  if (!source) return path === undefined ? [] : [{ kind: 'create', path, before: NOTHING, after, facts: { mode } }];
  const { bytes: before } = source;
  if (path === undefined) return [{ kind: 'delete', path: source.path, before, after: NOTHING }];
  const oldPath = path === source.path ? undefined : source.path;
  const writes: Write[] = [];
  if (oldPath !== undefined) writes.push({ kind: 'move', path, oldPath, before, after: before });
  if (!after.equals(before)) writes.push({ kind: 'edit', path, oldPath, before, after });
  return writes;
}
