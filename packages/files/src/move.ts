import { cpSync, lstatSync, mkdirSync, readdirSync, type Stats } from 'node:fs';
import { basename, dirname, posix } from 'node:path';
import type { Disk } from './disk.ts';
import { errorCode, FlintError, isMissing } from './error.ts';
import { removeWhenFree, renameWhenFree } from './held.ts';
import { TRASH } from './trash.ts';

/** What is at a path, without following a symlink; undefined for nothing. */
export function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Whether moving `from` to `to` would overwrite something. On a Mac's disk, a change of letter case does not. */
export function wouldOverwrite(from: string, to: string): boolean {
  const there = entryAt(to);
  return there !== undefined && !(there.nlink === 1 && isSameEntry(from, to)) && !isRecased(from, to);
}

/** Some drives give each spelling of a name its own inode number, so the folder is asked how many files there are. */
function isRecased(from: string, to: string): boolean {
  const name = basename(to).toLowerCase();
  if (dirname(from) !== dirname(to) || basename(from).toLowerCase() !== name || !entryAt(from)) return false;
  return readdirSync(dirname(to)).filter((entry) => entry.toLowerCase() === name).length === 1;
}

/** Whether two paths name one file. NTFS numbers its files past 2^53, where neighbours round to the same `number`. */
export function isSameEntry(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => entryAt(path) && lstatSync(path, { bigint: true }));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

/** Moves a file or folder, across drives too, and makes the folders that it needs. Never overwrites. */
export function moveFile(from: string, to: string): void {
  if (wouldOverwrite(from, to)) throw new FlintError(`${to} already exists.`, 'Move it away, or use another name.');
  mkdirSync(dirname(to), { recursive: true });
  try {
    renameWhenFree(from, to);
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    const asItIs = { preserveTimestamps: true, verbatimSymlinks: true };
    cpSync(from, to, { recursive: true, force: false, errorOnExist: true, ...asItIs });
    removeWhenFree(from, { recursive: true });
  }
}

/** A free place in the trash for what stood at `path`, which tells where it came from. Both start at the root. */
export function placeInTrash(disk: Disk, path: string): string {
  const { dir, name, ext } = posix.parse(path);
  for (let count = 1; ; count++) {
    const place = posix.join(TRASH, dir, `${name}${count === 1 ? '' : ` (deleted ${count})`}${ext}`);
    if (!disk.lstat(place)) return place;
  }
}

/** The reverse of `placeInTrash`. */
export function placeBeforeTrash(place: string): string {
  return place.slice(TRASH.length + 1).replace(/ \(deleted \d+\)(?=(?:\.[^./]*)?$)/, '');
}
