import { isMissing } from '@flint/files/error';
import type { Overwrite } from '@flint/store/journal/model';
import type { Clock, OpenFile, World } from './world.ts';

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

export function readAll(file: OpenFile): Buffer {
  for (;;) {
    const room = file.stat().size + 256;
    const bytes = file.read(0, room);
    if (bytes.length < room) return bytes;
  }
}

/** A note's file, open for changes that keep it the same file. */
export class OpenNote {
  private constructor(
    private readonly disk: World['disk'],
    readonly clock: Clock,
    private readonly path: string,
    readonly file: OpenFile,
  ) {}

  /** Undefined when there is no such file. */
  static async use<T>(
    { disk, clock }: Pick<World, 'disk' | 'clock'>,
    path: string,
    work: (note: OpenNote) => Promise<T>,
  ): Promise<T | undefined> {
    let file: OpenFile | undefined;
    try {
      file = disk.open(path, 'edit');
      return await work(new OpenNote(disk, clock, path, file));
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    } finally {
      file?.close();
    }
  }

  ageMs(): number {
    return Math.abs(this.clock.wall() - this.file.stat().mtimeMs);
  }

  /** False once another file has been renamed over it, or it has been moved. */
  isAtItsPath(): boolean {
    return this.disk.lstat(this.path)?.ino === this.file.stat().ino;
  }

  read(): Buffer {
    return readAll(this.file);
  }

  /** Does nothing unless the file still holds `before`. All else is worked out first, to keep look and write close. */
  overwrite({ position, before, after }: Overwrite): boolean {
    const { start, end } = differingSpan(before, after);
    const changed = after.subarray(start, end);
    if (!this.file.read(position, before.length).equals(before)) return false;
    this.file.write(changed, position + start);
    return true;
  }

  /** Does nothing unless `ending` is all that the file holds from `position` on. */
  cutOff(position: number, ending: Buffer): boolean {
    if (!this.file.read(position, ending.length + 1).equals(ending)) return false;
    this.file.truncate(position);
    return true;
  }
}

/** For two runs of bytes of one length. */
export function differingSpan(a: Buffer, b: Buffer): { start: number; end: number } {
  let [start, end] = [0, a.length];
  while (start < end && a[start] === b[start]) start++;
  while (end > start && a[end - 1] === b[end - 1]) end--;
  return { start, end };
}
