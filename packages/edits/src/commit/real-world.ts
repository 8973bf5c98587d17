import * as fs from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { errorCode, isMissing } from '@flint/files/error';
import { renameWhenFree, whenFree } from '@flint/files/held';
import { diskAt } from '@flint/files/real-disk';
import { writerFromLsof, writersFromProc } from '@flint/platform/open-writers';
import { system } from '@flint/platform/system';
import { readJournal, withJournal } from '@flint/store/journal/open';
import type { Clock, OpenFile, World, WritableDisk } from './world.ts';

export const realClock: Clock = {
  monotonic: () => performance.now(),
  wall: () => Date.now(),
  bootedAt: () => Date.now() - uptime() * 1000,
  sleep: (ms) => (ms > 0 ? setTimeout(ms) : setImmediate()),
  random: Math.random,
};

const worlds = new Map<string, World>();

/** A thread has one world for each Flint, so that all its writes to that Flint wait in one queue. */
export function realWorld(root: string): World {
  const world = worlds.get(root) ?? {
    disk: writableDiskAt(root),
    clock: realClock,
    readJournal: () => readJournal(root),
    withJournal: (warn, work) => withJournal(root, warn, work),
  };
  worlds.set(root, world);
  return world;
}

function writableDiskAt(root: string): WritableDisk {
  const { O_RDONLY, O_RDWR, O_WRONLY, O_APPEND, O_CREAT, O_EXCL, W_OK } = fs.constants;
  const at = (path: string): string => join(root, path);
  const open = (path: string, flags: number): number => whenFree(() => fs.openSync(at(path), flags));
  const { moveIfFree } = system;
  return {
    ...diskAt(root),
    open(path, purpose) {
      const fd = open(path, purpose === 'read' ? O_RDONLY : O_RDWR);
      const fds = [fd];
      try {
        if (purpose === 'edit') fds.push(open(path, O_WRONLY | O_APPEND));
        if (new Set(fds.map((each) => fs.fstatSync(each).ino)).size === 1) return openFile(fd, fds[1]);
        throw Object.assign(new Error(`${path} was replaced as it was opened.`), { code: 'ENOENT' });
      } catch (error) {
        for (const each of fds) fs.closeSync(each);
        throw error;
      }
    },
    create(path, mode) {
      try {
        return openFile(fs.openSync(at(path), O_RDWR | O_APPEND | O_CREAT | O_EXCL, mode));
      } catch (error) {
        if (errorCode(error) === 'EEXIST') return undefined;
        throw error;
      }
    },
    rename: (from, to) => renameWhenFree(at(from), at(to)),
    moveIfFree: moveIfFree && ((from, to) => moveIfFree(at(from), at(to))),
    remove: (path) => whenFree(() => fs.unlinkSync(at(path))),
    makeFolder: (path) => void fs.mkdirSync(at(path), { recursive: true }),
    removeFolder: (path) => fs.rmdirSync(at(path)),
    flushFolder: (path) => flushFolder(at(path)),
    checkWritable(path) {
      try {
        fs.accessSync(at(path), W_OK);
        return true;
      } catch (error) {
        if (isMissing(error)) return false;
        throw error;
      }
    },
    writersOf: (paths) => writersFromProc(root, paths),
    askWriterOf: (path) => writerFromLsof(at(path)),
  };
}

/** A file that is open for appending cannot be written anywhere else, so an edit needs two descriptors. */
function openFile(fd: number, appendFd: number = fd): OpenFile {
  return {
    stat: () => fs.fstatSync(fd),
    read(position, length) {
      const room = Buffer.allocUnsafe(length);
      return room.subarray(0, fs.readSync(fd, room, 0, length, position));
    },
    write(bytes, position) {
      for (let done = 0; done < bytes.length; )
        done += fs.writeSync(fd, bytes, done, bytes.length - done, position + done);
    },
    append(bytes) {
      for (let done = 0; done < bytes.length; ) done += fs.writeSync(appendFd, bytes, done);
    },
    truncate: (length) => fs.ftruncateSync(fd, length),
    setModified: (mtimeMs) => fs.futimesSync(fd, new Date(), new Date(mtimeMs)),
    flush: () => new Promise((resolve, reject) => fs.fdatasync(fd, (error) => (error ? reject(error) : resolve()))),
    close() {
      for (const each of new Set([fd, appendFd])) fs.closeSync(each);
    },
  };
}

/** By folder, the flushes that have not begun yet. Each covers whatever is done in its folder until it begins. */
const dueFlushes = new Map<string, Promise<void>>();

function flushFolder(folder: string): Promise<void> {
  const flush =
    dueFlushes.get(folder) ??
    Promise.resolve().then(async () => {
      dueFlushes.delete(folder);
      try {
        const fd = fs.openSync(folder, 'r');
        await new Promise((resolve) => fs.fsync(fd, resolve));
        fs.closeSync(fd);
      } catch {
        // Windows and some network drives cannot flush a folder, and do not need to.
      }
    });
  dueFlushes.set(folder, flush);
  return flush;
}
