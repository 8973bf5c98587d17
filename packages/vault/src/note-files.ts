import { hostname } from 'node:os';
import { basename, dirname } from 'node:path';
import { attempt } from '@flint/files/attempt';
import type { Disk } from '@flint/files/disk';
import { errorCode, FlintError, isMissing } from '@flint/files/error';
import { diskAt } from '@flint/files/real-disk';
import { type DecodedText, decodeText } from '@flint/files/text';
import { type FolderEntry, joinPath, splitPath, walk } from '@flint/files/walk';
import type { EventHook } from '@flint/hooks/config/model';
import type { HookInput } from '@flint/hooks/public-types';
import { conflictCopiesAmong, originalsOf } from '@flint/notes/conflict-copies';
import { parseNote } from '@flint/notes/frontmatter';
import { MAX_NOTE_BYTES } from '@flint/notes/limits';
import { isConflictCopy, isIgnoredName, isNoteName } from '@flint/notes/names';

export interface NoteFile extends DecodedText {
  path: string;
  bytes: Buffer;
}

export function readNoteFile(disk: Disk, path: string): NoteFile {
  if ((disk.stat(path)?.size ?? 0) > MAX_NOTE_BYTES) {
    throw new FlintError(`${path} is over the limit of 64 MiB for a note.`, 'Split it, or move it out of the notes.');
  }
  const bytes = disk.read(path);
  return { path, bytes, ...decodeText(bytes) };
}

interface ListOptions {
  keepsCopies?: boolean;
  enters?(folder: string): boolean;
  /** Gets each file or folder that is left out as a conflict copy. */
  onCopy?(path: string): void;
}

/** The files below a folder. Leaves out symlinks, ignored names and notes' conflict copies. */
export function listFiles(
  disk: Disk,
  start: string,
  { keepsCopies = false, enters, onCopy }: ListOptions = {},
): string[] {
  const found: string[] = [];
  const list = (folder: string): FolderEntry[] => entriesOf(disk, folder);
  const mayEnter = (folder: string, name: string): boolean => !isIgnoredName(name) && enters?.(folder) !== false;
  for (const [folder, entries] of walk(start, list, mayEnter)) {
    const copies = keepsCopies ? undefined : conflictCopiesAmong(fileNames(entries), hostname());
    for (const entry of entries) {
      const { name } = entry;
      // The copy of an attachment stays, since a note may embed it.
      const isCopyOfNote = copies?.has(name) && isNoteName(name);
      if (onCopy && (isCopyOfNote || isConflictCopy(name))) onCopy(joinPath(folder, name));
      if (entry.isFile() && !isCopyOfNote && !isIgnoredName(name)) found.push(joinPath(folder, name));
    }
  }
  return found;
}

function fileNames(entries: FolderEntry[]): string[] {
  return entries.flatMap((entry) => (entry.isFile() ? entry.name : []));
}

/**
 * Whether a file at `path` is, or would be, a conflict copy of one beside it, not counting the one at `leaving`.
 * The disk is read only for a name that looks like a copy.
 */
export function liesBesideOriginal(disk: Disk, path: string, leaving?: string): boolean {
  const name = basename(path);
  if (originalsOf(name, hostname()).length === 0) return false;
  const gone = leaving !== undefined && dirname(leaving) === dirname(path) ? basename(leaving) : undefined;
  const others = fileNames(entriesOf(disk, splitPath(path)[0])).filter((other) => other !== gone);
  return conflictCopiesAmong([name, ...others], hostname()).has(name);
}

/** None for a folder that is missing or closed to us. */
export function entriesOf(disk: Disk, folder: string): FolderEntry[] {
  try {
    return disk.list(folder);
  } catch (error) {
    // Such as lost+found, at the top of a drive.
    if (isMissing(error) || ['EACCES', 'EPERM'].includes(errorCode(error) ?? '')) return [];
    throw error;
  }
}

/** The `note` of a hook's input, with its body if the hook asks for that. */
export function withBody(root: string, { body }: EventHook, note: HookInput['note']): HookInput['note'] {
  if (!body || !note?.exists) return note;
  // The note may have gone just now, or be unreadable.
  const file = attempt(() => readNoteFile(diskAt(root), note.path));
  return file ? { ...note, body: parseNote(file.text).body } : note;
}
