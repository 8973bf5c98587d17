import type { Clock, FileStats } from '../world.ts';
import type { DirtyPath } from './pending.ts';

/** A file's stamp changes when the file does. It includes the change time, which no program can set back. */
export function stampOf({ size, mtimeMs, ctimeMs, ino }: FileStats): string {
  return `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
}

/** An inode's number is reused, so its birth time goes with it. */
export function inodeOf({ ino, birthtimeMs }: FileStats): string {
  return `${ino} ${birthtimeMs}`;
}

/** Undefined on a disk that keeps none. */
export function birthTimeOf(inode: string): number | undefined {
  return Number(inode.split(' ')[1]) || undefined;
}

export function hasBirthTime(inode: string): boolean {
  return !inode.endsWith(' 0');
}

/** The resolution of the clock that gave this file time: 2 s on FAT, and otherwise one kernel tick. */
function tickOf(fileTime: number): number {
  return fileTime % 1000 === 0 ? 2000 : 12;
}

/** Says which stamps prove anything: a second write in the same tick of the disk's clock leaves a stamp as it is. */
export class Stamps {
  /** When we first saw the stamps that were too young. */
  private readonly young = new Map<string, { stamp: string; seenAt: number }>();

  constructor(private readonly clock: Clock) {}

  /**
   * The stamp to store, which is empty if it is too young to be trusted. The disk's clock may be off, so it is compared
   * with ours only for changes that are found at a start.
   */
  toStore(path: string, stats: FileStats, { catchUp, noticed }: DirtyPath): string {
    const stamp = stampOf(stats);
    const earlier = this.young.get(path);
    const seenAt = earlier?.stamp === stamp ? earlier.seenAt : undefined;
    const age = Math.max(
      this.clock.monotonic() - (seenAt ?? noticed.to),
      catchUp ? Math.abs(this.clock.wall() - stats.ctimeMs) : 0,
    );
    if (age > tickOf(stats.ctimeMs)) {
      this.young.delete(path);
      return stamp;
    }
    if (seenAt === undefined) this.young.set(path, { stamp, seenAt: this.clock.monotonic() });
    return '';
  }

  forget(path: string): void {
    this.young.delete(path);
  }
}
