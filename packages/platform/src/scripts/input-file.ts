import { randomUUID } from 'node:crypto';
import { closeSync, openSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OS } from '@flint/files/os';

/** Uses a folder in memory where the system has one, so that a full disk does not keep a script from starting. */
export function inScratchFolder<T>(use: (folder: string) => T): T {
  if (OS === 'linux') {
    try {
      return use('/dev/shm');
    } catch {
      // /dev/shm is missing, full or read-only, and the ordinary temporary folder may still work.
    }
  }
  return use(tmpdir());
}

/**
 * A nameless file that holds a script's input. Unlike Node's pipes, which are sockets, it can be opened as
 * /dev/stdin, and a script that never reads it blocks nobody.
 */
export function openInputFile(input: string): number {
  return inScratchFolder((folder) => {
    const path = join(folder, `flint-${randomUUID()}`);
    const fd = openSync(path, 'wx+', 0o600);
    try {
      unlinkSync(path);
      writeFromStart(fd, input);
      return fd;
    } catch (error) {
      closeSync(fd);
      throw error;
    }
  });
}

/** Writing at a position leaves the offset, which a script inherits, at the start. Gives the number of bytes. */
export function writeFromStart(fd: number, text: string): number {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, done);
  return bytes.length;
}
