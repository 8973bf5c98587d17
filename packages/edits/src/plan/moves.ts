import { posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { placeInTrash } from '@flint/files/move';
import { noteTitle, splitTitle } from '@flint/notes/names';
import type { NoteFile } from '@flint/vault/note-files';
import type { PlannedChange } from '../change.ts';
import { findNote, findNoteAmong, isInTrash, type Named } from '../find-note.ts';
import type { Places } from '../places.ts';
import { folderMeant } from './folders.ts';

const INVALID = { code: 'invalid_input' } as const;

/** `destination` is a folder, a path, or a new name in the same folder. */
export async function planMove(places: Places, name: Named, destination: string): Promise<PlannedChange> {
  const source = await findNote(places, name);
  if (destination.trim() === '')
    throw new FlintError('The destination is empty.', 'Give a folder, a path or a name.', INVALID);
  const folder = folderMeant(places, destination);
  if (/(?:^|\/)\.{0,2}$/.test(destination) || places.isFolder(folder)) return movingTo(places, source, folder);
  const parent = destination.includes('/')
    ? folderMeant(places, posix.dirname(destination))
    : posix.dirname(source.path);
  return movingTo(places, source, parent, fileNameOf(posix.basename(destination)));
}

/** The folder is made if it is missing. */
export async function planMoveInto(places: Places, name: Named, folder: Named): Promise<PlannedChange> {
  const source = await findNote(places, name);
  if (typeof folder === 'string' && folder.trim() === '')
    throw new FlintError('The folder is empty.', 'Give its name.', INVALID);
  return movingTo(places, source, folderMeant(places, folder));
}

/** The note stays in its folder, even if another folder has the new name. */
export async function planRename(places: Places, name: Named, title: string): Promise<PlannedChange> {
  const source = await findNote(places, name);
  if (title.trim() === '' || title.includes('/')) {
    throw new FlintError(
      `"${title}" cannot be the name of a note.`,
      'Give some text without a slash. `flint note move` changes the folder.',
      INVALID,
    );
  }
  return movingTo(places, source, posix.dirname(source.path), fileNameOf(title));
}

/** The same, and the note keeps its "(Type) NNN " unless the new title has a type of its own. */
export async function planRetitle(places: Places, name: Named, title: string): Promise<PlannedChange> {
  const { path } = await findNote(places, name);
  const old = noteTitle(path);
  const [before, after] = [splitTitle(old), splitTitle(title.trim())];
  const lacksOnlyNumber = after.number === undefined && after.type === before.type;
  const keepsPrefix = before.type !== undefined && after.rest !== '' && (after.type === undefined || lacksOnlyNumber);
  const prefix = old.slice(0, old.length - before.rest.length).trimEnd();
  return planRename(places, { path }, keepsPrefix ? `${prefix} ${after.rest}` : title);
}

export async function planArchive(places: Places, name: Named): Promise<PlannedChange> {
  const source = await findNote(places, name);
  if (places.isArchived(source.path)) {
    throw new FlintError(`${source.path} is already archived.`, '`flint note restore` brings it back.', {
      code: 'conflict',
    });
  }
  return moving('archive', source, places.placeInArchive(source.path));
}

export async function planDelete(places: Places, name: Named, isPermanent: boolean): Promise<PlannedChange> {
  const isTrashed = isPermanent && typeof name === 'string' && isInTrash(places, name);
  const source = isTrashed ? findNoteAmong(places, name, { among: places.trashed() }) : await findNote(places, name);
  if (isPermanent) return { operation: 'delete', source };
  return { operation: 'soft-delete', source, target: placeInTrash(places.disk, source.path) };
}

export async function planRestore(places: Places, name: string): Promise<PlannedChange> {
  const alias = (path: string): string => places.placeBefore(path);
  const among = [...places.trashed(), ...places.archived()];
  const source = findNoteAmong(places, name, { among, alias, what: 'archived or deleted note' });
  return moving('restore', source, alias(source.path));
}

function fileNameOf(title: string): string {
  return title.trim().replace(/(?<!\.md)$/i, '.md');
}

function movingTo(places: Places, source: NoteFile, folder: string, fileName?: string): PlannedChange {
  const kept = posix.basename(source.path);
  return moving('move', source, places.checkNotePath(posix.join(folder, fileName ?? kept), kept));
}

function moving(operation: PlannedChange['operation'], source: NoteFile, target: string): PlannedChange {
  return { operation, source, target, text: source.text };
}
