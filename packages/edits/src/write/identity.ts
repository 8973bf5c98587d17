import { join } from 'node:path';
import { entryAt } from '@flint/files/move';
import type { Places } from '../places.ts';

/** The same for as long as a file is the same file, wherever it is moved. Inode numbers alone are soon used again. */
export function identityOf(file: string): string | undefined {
  const stats = entryAt(file);
  return stats && stats.birthtimeMs > 0 ? `${stats.ino}:${stats.birthtimeMs}` : undefined;
}

/** Where a file is now. The vault is searched only if it is no longer at `path`. */
export function findByIdentity(places: Places, path: string, identity: string | undefined): string | undefined {
  if (identity === undefined) return undefined;
  const isIt = (each: string): boolean => identityOf(join(places.root, each)) === identity;
  return isIt(path) ? path : [...places.vault.allFiles(), ...places.trashed()].find(isIt);
}
