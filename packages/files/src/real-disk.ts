import { type Dirent, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from './attempt.ts';
import type { Disk } from './disk.ts';
import { whenFree } from './held.ts';
import { entryAt, wouldOverwrite } from './move.ts';
import { OS } from './os.ts';

export function diskAt(root: string): Disk {
  return {
    root,
    stat: (path) => attempt(() => statSync(join(root, path), { throwIfNoEntry: false })),
    lstat: (path) => entryAt(join(root, path)),
    list: (folder) => listFolder(join(root, folder)),
    read: (path) => whenFree(() => readFileSync(join(root, path))),
    realPath: (path) => realpathSync.native(join(root, path)),
    wouldOverwrite: (from, to) => wouldOverwrite(join(root, from), join(root, to)),
  };
}

/** A folder's entries. Windows lists any reparse point as a symlink, even a file of OneDrive; `lstat` tells them apart. */
export function listFolder(folder: string): Dirent[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  if (OS !== 'windows') return entries;
  for (const entry of entries.filter((each) => each.isSymbolicLink())) {
    // An entry that is gone or cannot be looked at stays a symlink, which callers skip.
    const stats = attempt(() => lstatSync(join(folder, entry.name)));
    if (!stats) continue;
    for (const is of ['isFile', 'isDirectory', 'isSymbolicLink'] as const) entry[is] = () => stats[is]();
  }
  return entries;
}
