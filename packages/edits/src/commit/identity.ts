import { posix } from 'node:path';
import type { FileStats } from '@flint/files/disk';
import type { Places } from '../places.ts';

/** The same for as long as a file is the same file, wherever it is moved. Inode numbers alone are soon used again. */
export function identityOf(stats: FileStats | undefined): string | undefined {
  return stats && stats.birthtimeMs > 0 ? `${stats.ino}:${stats.birthtimeMs}` : undefined;
}

/** Where a file is now. The vault is searched only if it is no longer at `path`. */
export function findByIdentity(places: Places, path: string, identity: string | undefined): string | undefined {
  if (identity === undefined) return undefined;
  const isIt = (each: string): boolean => identityOf(places.disk.lstat(each)) === identity;
  // An editor's backup, such as `note.md~`, may be the very file that was the note.
  const isOfSameKind = (each: string): boolean =>
    posix.extname(each).toLowerCase() === posix.extname(path).toLowerCase();
  return isIt(path) ? path : [...places.vault.allFiles(), ...places.trashed()].filter(isOfSameKind).find(isIt);
}
