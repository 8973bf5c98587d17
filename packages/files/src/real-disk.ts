import { readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Disk } from './disk.ts';
import { whenFree } from './held.ts';
import { listFolder } from './list-folder.ts';
import { entryAt, wouldOverwrite } from './move.ts';

export function diskAt(root: string): Disk {
  return {
    root,
    stat(path) {
      try {
        return statSync(join(root, path), { throwIfNoEntry: false });
      } catch {
        return undefined;
      }
    },
    lstat: (path) => entryAt(join(root, path)),
    list: (folder) => listFolder(join(root, folder)),
    read: (path) => whenFree(() => readFileSync(join(root, path))),
    realPath: (path) => realpathSync.native(join(root, path)),
    wouldOverwrite: (from, to) => wouldOverwrite(join(root, from), join(root, to)),
  };
}
