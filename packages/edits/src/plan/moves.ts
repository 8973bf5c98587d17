import { posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { placeInTrash } from '@flint/files/move';
import { noteTitle, splitTitle } from '@flint/notes/names';
import type { NoteFile } from '@flint/vault/note-files';
import type { PlannedChange } from '../change.ts';
import { findNote, findNoteAmong, isInTrash, type Named } from '../find-note.ts';
import type { Places } from '../places.ts';
import { folderMeant } from './folders.ts';

/** `destination` is a folder, a path, or a new name in the same folder. */
export function planMove(places: Places, name: Named, destination: string): PlannedChange {
  const source = findNote(places, name);
  if (destination.trim() === '') throw new FlintError('The destination is empty.', 'Give a folder, a path or a name.');
  const folder = folderMeant(places, destination);
  if (/(?:^|\/)\.{0,2}$/.test(destination) || places.isFolder(folder)) return movingTo(places, source, folder);
  const parent = destination.includes('/')
    ? folderMeant(places, posix.dirname(destination))
    : posix.dirname(source.path);
  return movingTo(places, source, parent, fileNameOf(posix.basename(destination)));
}

/** The folder is made if it is missing. */
export function planMoveInto(places: Places, name: Named, folder: Named): PlannedChange {
  const source = findNote(places, name);
  if (typeof folder === 'string' && folder.trim() === '')
    throw new FlintError('The folder is empty.', 'Give its name.');
  return movingTo(places, source, folderMeant(places, folder));
}

/** The note stays in its folder, even if another folder has the new name. */
export function planRename(places: Places, name: Named, title: string): PlannedChange {
  const source = findNote(places, name);
  if (title.trim() === '' || title.includes('/')) {
    throw new FlintError(
      `"${title}" cannot be the name of a note.`,
      'Give some text without a slash. `flint note move` changes the folder.',
    );
  }
  return movingTo(places, source, posix.dirname(source.path), fileNameOf(title));
}

/** The same, and the note keeps its "(Type) NNN " unless the new title has a type of its own. */
export function planRetitle(places: Places, name: Named, title: string): PlannedChange {
  const { path } = findNote(places, name);
  const old = noteTitle(path);
  const [before, after] = [splitTitle(old), splitTitle(title.trim())];
  const lacksOnlyNumber = after.number === undefined && after.type === before.type;
  const keepsPrefix = before.type !== undefined && after.rest !== '' && (after.type === undefined || lacksOnlyNumber);
  const prefix = old.slice(0, old.length - before.rest.length).trimEnd();
  return planRename(places, { path }, keepsPrefix ? `${prefix} ${after.rest}` : title);
}

export function planArchive(places: Places, name: Named): PlannedChange {
  const source = findNote(places, name);
  if (places.isArchived(source.path)) {
    throw new FlintError(`${source.path} is already archived.`, '`flint note restore` brings it back.');
  }
  return moving('archive', source, places.placeInArchive(source.path));
}

export function planDelete(places: Places, name: Named, isPermanent: boolean): PlannedChange {
  const { root } = places;
  const isTrashed = isPermanent && typeof name === 'string' && isInTrash(root, name);
  const source = isTrashed ? findNoteAmong(name, { root, among: places.trashed() }) : findNote(places, name);
  if (isPermanent) return { operation: 'delete', source };
  return { operation: 'soft-delete', source, target: placeInTrash(places.root, source.path) };
}

export function planRestore(places: Places, name: string): PlannedChange {
  const alias = (path: string): string => places.placeBefore(path);
  const among = [...places.trashed(), ...places.archived()];
  const source = findNoteAmong(name, { root: places.root, among, alias, what: 'archived or deleted note' });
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
