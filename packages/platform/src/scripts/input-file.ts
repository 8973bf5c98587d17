import { randomUUID } from 'node:crypto';
import { closeSync, openSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { OS } from '@flint/files/os';

const spares: number[] = [];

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
  const fill = (fd: number): number => closingOnError(fd, () => writeFromStart(fd, input));
  const [spare] = spares.splice(0);
  const filled = spare === undefined ? undefined : attempt(() => fill(spare));
  return filled ?? inScratchFolder((folder) => fill(openNameless(folder)));
}

/** Opens the file for the next `openInputFile`. */
export function prepareInputFile(): void {
  if (spares.length === 0) spares.push(inScratchFolder(openNameless));
}

function openNameless(folder: string): number {
  const path = join(folder, `flint-${randomUUID()}`);
  return closingOnError(openSync(path, 'wx+', 0o600), () => unlinkSync(path));
}

function closingOnError(fd: number, work: () => unknown): number {
  try {
    work();
    return fd;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

/** Writing at a position leaves the offset, which a script inherits, at the start. Gives the number of bytes. */
export function writeFromStart(fd: number, text: string): number {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, done);
  return bytes.length;
}
