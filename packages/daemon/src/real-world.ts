import { randomUUID } from 'node:crypto';
import { closeSync, constants, lstatSync, openSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { approvalOf } from '@flint/edits/approval/check';
import type { Command, Disk, World } from '@flint/engine/world';
import { attempt } from '@flint/files/attempt';
import { readText } from '@flint/files/read-text';
import { listFolder } from '@flint/files/real-disk';
import { withSlashes } from '@flint/files/slashes';
import { system } from '@flint/platform/system';
import { timeZone } from '@flint/platform/time-zone';
import { askJournal } from '@flint/store/journal/open';

/** The real clock, disk and ids. Its commands gather in `commands`. */
export function realWorld(root: string, commands: Command[]): World {
  return {
    root,
    host: hostname(),
    system,
    clock: { monotonic: () => performance.now(), wall: () => Date.now(), zone: timeZone },
    disk: realDisk(root),
    journal: (ask) => askJournal(root, ask),
    approval: () => approvalOf(root),
    newId: randomUUID,
    send: (command) => void commands.push(command),
  };
}

// Should the path turn into a FIFO or a symlink after the check, the open still neither blocks nor follows it.
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW;

function realDisk(root: string): Disk {
  const absolute = (path: string): string => (path === '' ? root : isAbsolute(path) ? path : `${root}/${path}`);
  return {
    stat: (path) => attempt(() => statSync(absolute(path), { throwIfNoEntry: false })),
    lstat: (path) => lstatSync(absolute(path), { throwIfNoEntry: false }),
    list: (folder) => listFolder(absolute(folder)),
    read: (path, size) => readExpecting(absolute(path), size),
    readText: (path) => readText(absolute(path))?.text,
    gitFolderOf: (folder) => attempt(() => gitFolderOf(absolute(folder))),
    ...(system.realpathHasTrueCase && { trueCase: (path) => withSlashes(realpathSync.native(absolute(path))) }),
  };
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
  for (let folder = realpathSync.native(start); ; folder = dirname(folder)) {
    const dotGit = join(folder, '.git');
    const stats = attempt(() => statSync(dotGit));
    if (stats?.isDirectory()) return dotGit;
    // A worktree or submodule has a file that names the folder.
    if (stats?.isFile()) return resolve(folder, readFileSync(dotGit, 'utf8').replace('gitdir:', '').trim());
    if (folder === dirname(folder)) return undefined;
  }
}
