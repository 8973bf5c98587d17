import type { Disk } from '@flint/files/disk';
import { readNoteFile } from '@flint/vault/note-files';
import type { NoteLocation, Read } from '../plan/plan.ts';
import { findMidSave, isMovedAside } from './mid-save.ts';
import { startsWith } from './open-note.ts';
import { isObstacle, type Obstacle, stale, type Tries } from './retry.ts';
import { readIfThere } from './whole-file.ts';
import type { Writing } from './world.ts';

/** A file's time is taken from a clock that may be this far behind. */
const CLOCK_TICK_MS = 20;

/**
 * Gives the first obstacle among the files that a plan read. A file that was only searched for links stops a plan until
 * its last try; then the plan goes ahead, and such files are given as `unchecked`.
 */
export async function checkReads(
  writing: Writing,
  reads: Read[],
  tries: Tries,
): Promise<Obstacle | { unchecked: Obstacle[] }> {
  const contents = reads.filter(({ of }) => of === 'bytes' || of === 'links');
  const needed = new Set(contents.flatMap((read) => (read.of === 'links' && !read.isEdited ? [] : read.path)));
  const busy = await findMidSave(writing, [...new Set(contents.map(({ path }) => path))], tries);
  const blocking = busy.find(({ path }) => !tries.isLast || needed.has(path));
  return blocking ?? reads.map((read) => obstacleOf(writing, read, tries)).find(isObstacle) ?? { unchecked: busy };
}

export function isStillThere(disk: Disk, { path, ino, birthtimeMs }: NoteLocation): boolean {
  const stats = disk.lstat(path);
  return stats?.ino === ino && stats.birthtimeMs === birthtimeMs;
}

function obstacleOf(writing: Writing, read: Read, tries: Tries): Obstacle | undefined {
  const [{ disk }, { path }] = [writing, read];
  if (read.of === 'absence') return disk.lstat(path) || isMovedAside(writing, path) ? stale(path) : undefined;
  if (read.of === 'location')
    return isStillThere(disk, read) ? undefined : stale(path, 'keeps being moved or replaced');
  if (read.of === 'links') {
    if (read.isEdited || (disk.lstat(path)?.mtimeMs ?? 0) < read.searchedAt - CLOCK_TICK_MS) return undefined;
    try {
      return read.hasLink(readNoteFile(disk, path)) ? stale(path) : undefined;
    } catch {
      // A file that is gone, or cannot be read, has no link that we could update.
      return undefined;
    }
  }
  return isAsRead(readIfThere(disk, path), read.bytes, tries) ? undefined : stale(path);
}

/** Compares what a file holds now with what was read of it. Undefined stands for a missing file. */
export function isAsRead(now: Buffer | undefined, read: Buffer | undefined, { allowsAppends }: Tries): boolean {
  if (!now || !read) return now === read;
  return allowsAppends && read.length > 0 ? startsWith(now, read) : now.equals(read);
}
