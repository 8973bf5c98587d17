import { type Dirent, lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { OS } from './os.ts';

/** A folder's entries. Windows lists any reparse point as a symlink, even a file of OneDrive; `lstat` tells them apart. */
export function listFolder(folder: string): Dirent[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  if (OS !== 'windows') return entries;
  for (const entry of entries.filter((each) => each.isSymbolicLink())) {
    try {
      const stats = lstatSync(join(folder, entry.name));
      entry.isFile = () => stats.isFile();
      entry.isDirectory = () => stats.isDirectory();
      entry.isSymbolicLink = () => stats.isSymbolicLink();
    } catch {
      // The entry is gone or cannot be looked at, so it stays a symlink, which callers skip.
    }
  }
  return entries;
}
