import { closeSync, constants, fdatasync, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import { isMissing } from '@flint/files/error';
import { whenFree } from '@flint/files/held';
import { entryAt } from '@flint/files/move';
import type { Overwrite } from '@flint/store/journal/model';

/**
 * Holds the room that a note gains or loses while it is rewritten. A vertical tab is white space, so the note still
 * parses, and nobody types it, so what a crash leaves can be told from what a person wrote.
 */
export const FILLER = 0x0b;

export function filler(length: number): Buffer {
  return Buffer.alloc(Math.max(length, 0), FILLER);
}

export function startsWith(bytes: Buffer, start: Buffer): boolean {
  return bytes.subarray(0, start.length).equals(start);
}

/** A note's file, open for changes that keep it the same file. */
export class OpenNote {
  private constructor(
    private readonly file: string,
    private readonly fd: number,
    private readonly appendFd: number,
  ) {}

  /** Undefined when there is no such file. */
  static async use<T>(file: string, work: (note: OpenNote) => Promise<T>): Promise<T | undefined> {
    const fds: number[] = [];
    const open = (flags: number): number => fds[fds.push(whenFree(() => openSync(file, flags))) - 1] as number;
    try {
      const note = new OpenNote(file, open(constants.O_RDWR), open(constants.O_WRONLY | constants.O_APPEND));
      return fstatSync(note.fd).ino === fstatSync(note.appendFd).ino ? await work(note) : undefined;
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    } finally {
      for (const fd of fds) closeSync(fd);
    }
  }

  size(): number {
    return fstatSync(this.fd).size;
  }

  ageMs(): number {
    return Math.abs(Date.now() - fstatSync(this.fd).mtimeMs);
  }

  /** False once another file has been renamed over it, or it has been moved. */
  isAtItsPath(): boolean {
    return entryAt(this.file)?.ino === fstatSync(this.fd).ino;
  }

  read(): Buffer {
    for (;;) {
      const room = Buffer.allocUnsafe(this.size() + 256);
      const length = readSync(this.fd, room, 0, room.length, 0);
      if (length < room.length) return room.subarray(0, length);
    }
  }

  /** The system puts these after whatever others have appended. */
  append(bytes: Buffer): void {
    for (let done = 0; done < bytes.length; ) done += writeSync(this.appendFd, bytes, done);
  }

  /** Does nothing unless the file still holds `before`. All else is worked out first, to keep look and write close. */
  overwrite({ position, before, after }: Overwrite): boolean {
    const { start, end } = differingSpan(before, after);
    const found = Buffer.allocUnsafe(before.length);
    if (readSync(this.fd, found, 0, found.length, position) !== found.length || !found.equals(before)) return false;
    for (let at = start; at < end; ) at += writeSync(this.fd, after, at, end - at, position + at);
    return true;
  }

  /** Does nothing unless `ending` is all that the file holds from `position` on. */
  cutOff(position: number, ending: Buffer): boolean {
    const found = Buffer.allocUnsafe(ending.length + 1);
    const length = readSync(this.fd, found, 0, found.length, position);
    if (length !== ending.length || ending.compare(found, 0, length) !== 0) return false;
    ftruncateSync(this.fd, position);
    return true;
  }

  flush(): Promise<void> {
    return new Promise((resolve, reject) => fdatasync(this.fd, (error) => (error ? reject(error) : resolve())));
  }
}

/** For two runs of bytes of one length. */
export function differingSpan(a: Buffer, b: Buffer): { start: number; end: number } {
  let [start, end] = [0, a.length];
  while (start < end && a[start] === b[start]) start++;
  while (end > start && a[end - 1] === b[end - 1]) end--;
  return { start, end };
}
