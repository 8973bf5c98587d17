import {
  closeSync,
  constants,
  lstatSync,
  openSync,
  readFileSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Disk } from '@flint/engine/world';
import { listFolder } from '@flint/files/list-folder';
import { readText } from '@flint/files/read-text';
import { withSlashes } from '@flint/files/slashes';
import { system } from '@flint/platform/system';

// Should the path turn into a FIFO or a symlink after the check, the open still neither blocks nor follows it.
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW;

export function realDisk(root: string): Disk {
  const absolute = (path: string): string => (path === '' ? root : isAbsolute(path) ? path : `${root}/${path}`);
  return {
    stat: (path) => statIfThere(absolute(path)),
    lstat: (path) => lstatSync(absolute(path), { throwIfNoEntry: false }),
    list: (folder) => listFolder(absolute(folder)),
    read: (path, size) => readExpecting(absolute(path), size),
    readText: (path) => readText(absolute(path))?.text,
    gitFolderOf: (folder) => gitFolderOf(absolute(folder)),
    ...(system.realpathHasTrueCase && { trueCase: (path) => withSlashes(realpathSync.native(absolute(path))) }),
  };
}

function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Has room for one byte more than expected, which shows a file that has grown. */
function readExpecting(file: string, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size + 1);
  const fd = openSync(file, OPEN_FLAGS);
  try {
    for (let length = 0; ; ) {
      const read = readSync(fd, bytes, length, bytes.length - length, length);
      length += read;
      if (read === 0 || length >= size) return bytes.subarray(0, length);
    }
  } finally {
    closeSync(fd);
  }
}

function gitFolderOf(start: string): string | undefined {
  try {
    for (let folder = realpathSync.native(start); ; folder = dirname(folder)) {
      const dotGit = join(folder, '.git');
      const stats = statIfThere(dotGit);
      if (stats?.isDirectory()) return dotGit;
      // A worktree or submodule has a file that names the folder.
      if (stats?.isFile()) return resolve(folder, readFileSync(dotGit, 'utf8').replace('gitdir:', '').trim());
      if (folder === dirname(folder)) return undefined;
    }
  } catch {
    return undefined;
  }
}
