import { posix } from 'node:path';
import type { FileStats } from '@flint/files/disk';
import { decodeText } from '@flint/files/text';
import { textOf, valueOfKey } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import type { Write } from '@flint/store/journal/model';
import type { Places } from '../places.ts';
import { pathBeforeAside } from './mid-save.ts';
import { readIfThere } from './whole-file.ts';

/** The same for as long as a file is the same file, wherever it is moved. Inode numbers alone are soon used again. */
export function identityOf(stats: FileStats | undefined): string | undefined {
  return stats && stats.birthtimeMs > 0 ? `${stats.ino}:${stats.birthtimeMs}` : undefined;
}

/** Where the note of a write is after other programs' moves. The vault is searched only if its file has left `path`. */
export function findNoteOf(
  places: Places,
  { path, facts, after }: Pick<Write, 'path' | 'facts' | 'after'>,
): string | undefined {
  const { disk } = places;
  const isSameFile = (each: string): boolean =>
    facts?.identity !== undefined && identityOf(disk.lstat(each)) === facts.identity;
  if (isSameFile(path)) return path;
  const id = idOf(after);
  const mayBeNote = (each: string): boolean => {
    const bytes = readIfThere(disk, each);
    return bytes !== undefined && (id === '' || ['', id].includes(idOf(bytes)));
  };
  // Two files that were born in one tick of the disk's clock may have had the same inode.
  const sameFile = [...places.vault.allFiles(), ...places.trashed()].find(
    (each) => isSameFile(each) && mayBeNote(each),
  );
  // The file may have become an editor's backup, such as `note.md~`.
  const moved = sameFile && (pathBeforeAside(sameFile) ?? sameFile);
  if (moved && posix.extname(moved).toLowerCase() === posix.extname(path).toLowerCase()) return moved;

  // Many editors and all sync services save a note as a new file.
  if (disk.lstat(path)?.isFile() && mayBeNote(path)) return path;
  const alike = (id === '' ? [] : places.all()).filter((each) => {
    const bytes = readIfThere(disk, each);
    return bytes?.includes(id) && idOf(bytes) === id;
  });
  return alike.length === 1 ? alike[0] : undefined;
}

function idOf(bytes: Buffer): string {
  return textOf(valueOfKey(parseNote(decodeText(bytes).text).frontmatter, 'id') ?? '');
}
