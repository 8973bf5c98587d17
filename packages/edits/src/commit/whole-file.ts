// Creating, moving and deleting a note, without a temporary file, and never over another file.
import { basename } from 'node:path';
import type { Disk } from '@flint/files/disk';
import { errorCode, isMissing } from '@flint/files/error';
import { isWithin, splitPath } from '@flint/files/walk';
import { readAll, startsWith } from './open-note.ts';
import type { WritableDisk } from './world.ts';

/** After a power cut, each run of this many bytes on the disk is old or new by itself. */
export const SECTOR_BYTES = 512;
/** A file that was last written this soon after an operation began is taken to be that operation's. */
const OWN_WRITE_MS = 2000;

const folderOf = (path: string): string => splitPath(path)[0];

export function readIfThere(disk: Disk, path: string): Buffer | undefined {
  try {
    return disk.read(path);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** False when something is already there. */
export async function createFile(disk: WritableDisk, path: string, bytes: Buffer, mode?: number): Promise<boolean> {
  disk.makeFolder(folderOf(path));
  const file = disk.create(path, mode);
  if (!file) return false;
  try {
    file.append(bytes);
    await file.flush();
  } finally {
    file.close();
  }
  await disk.flushFolder(folderOf(path));
  return true;
}

/** False when the target is taken. */
export async function moveFile(disk: WritableDisk, from: string, to: string): Promise<boolean> {
  // On a disk that ignores letter case, a change of case finds the note itself at the target.
  if (disk.lstat(to) && !disk.wouldOverwrite(from, to)) disk.rename(from, to);
  else {
    disk.makeFolder(folderOf(to));
    if (!(disk.moveIfFree ? disk.moveIfFree(from, to) : await renameOverClaim(disk, from, to))) return false;
  }
  await Promise.all([from, to].map((path) => disk.flushFolder(folderOf(path))));
  return true;
}

/** False when the file no longer holds these bytes. */
export async function deleteFile(disk: WritableDisk, path: string, bytes: Buffer): Promise<boolean> {
  const file = disk.open(path, 'read');
  try {
    const { ino, mode } = file.stat();
    if (!readAll(file).equals(bytes) || disk.lstat(path)?.ino !== ino) return false;
    disk.remove(path);
    // The open file still takes, and shows, what another program appended in that instant.
    const late = readAll(file);
    if (late.length > bytes.length) await createFile(disk, path, late, mode);
    await disk.flushFolder(folderOf(path));
    return late.length <= bytes.length;
  } finally {
    file.close();
  }
}

/** After a crash: says whether the note was created, and takes away one that was only begun. */
export async function mendCreation(disk: WritableDisk, path: string, bytes: Buffer, beganAt: number): Promise<boolean> {
  const found = readIfThere(disk, path);
  if (!found) return false;
  if (found.equals(bytes) || !isCutOffCopy(disk, path, found, bytes, beganAt)) return true;
  return !(await deleteFile(disk, path, found));
}

/** The same for a move. `isSameFile` says whether the file at `to` is the one that was to move. */
export async function mendMove(
  disk: WritableDisk,
  { from, to, bytes, isSameFile }: { from: string; to: string; bytes: Buffer; isSameFile: boolean },
  beganAt: number,
): Promise<boolean> {
  const found = readIfThere(disk, to);
  if (!found) return false;
  const isOnlyClaimed = found.length === 0 && bytes.length > 0 && !isSameFile;
  if (!disk.lstat(from) && !isOnlyClaimed) return true;
  if (!disk.wouldOverwrite(from, to)) return basename(disk.realPath(to)) === basename(to);
  if (isSameFile) return true;
  const isCopy = found.equals(bytes) && readIfThere(disk, from)?.equals(bytes);
  if (isCopy || isCutOffCopy(disk, to, found, bytes, beganAt)) await deleteFile(disk, to, found);
  return false;
}

/** The topmost folder that a file at `path` needs and that is not there. */
export function missingFolder(disk: Disk, path: string): string | undefined {
  const folder = folderOf(path);
  return folder === '' || disk.lstat(folder) ? undefined : (missingFolder(disk, folder) ?? folder);
}

/** Removes the folders of `path` up to `topmost`, as far as they are empty. */
export function removeEmptyFolders(disk: WritableDisk, path: string, topmost: string | undefined): void {
  try {
    for (let folder = folderOf(path); topmost && isWithin(topmost, folder); folder = folderOf(folder))
      disk.removeFolder(folder);
  } catch {
    // The folder holds something, or is gone.
  }
}

function isCutOffCopy(disk: Disk, path: string, found: Buffer, bytes: Buffer, beganAt: number): boolean {
  const isOwn = found.length % SECTOR_BYTES === 0 || (disk.stat(path)?.mtimeMs ?? 0) - beganAt < OWN_WRITE_MS;
  return isOwn && (startsWith(bytes, found) || found.every((byte) => byte === 0));
}

/** A rename would replace a file at the target, so the target's name is first claimed with an empty file. */
async function renameOverClaim(disk: WritableDisk, from: string, to: string): Promise<boolean> {
  const source = disk.stat(from);
  const claim = source && disk.create(to, source.mode);
  if (!claim) return false;
  try {
    const there = disk.lstat(to);
    if (there?.size !== 0 || there.ino !== claim.stat().ino) return false;
    disk.rename(from, to);
    if (claim.stat().size === 0) return true;
    // Another program wrote to the claimed name in that instant. Both notes go back to where they were.
    disk.rename(to, from);
    await createFile(disk, to, readAll(claim));
    return false;
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    // The target is on another drive, so the note is copied there and then deleted.
    const bytes = disk.read(from);
    claim.append(bytes);
    claim.setModified(source.mtimeMs);
    await claim.flush();
    await disk.flushFolder(folderOf(to));
    if (await deleteFile(disk, from, bytes)) return true;
    await deleteFile(disk, to, bytes);
    return false;
  } finally {
    claim.close();
  }
}
