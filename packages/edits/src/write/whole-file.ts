// Creating, moving and deleting a note, without a temporary file, and never over another file.

import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  fsyncSync,
  futimesSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import { errorCode, isMissing } from '@flint/files/error';
import { renameWhenFree, whenFree } from '@flint/files/held';
import { entryAt, wouldOverwrite } from '@flint/files/move';
import { system } from '@flint/platform/system';
import { flushFolder } from './flush-folder.ts';
import { startsWith } from './open-note.ts';

/** The disk keeps whole sectors of a write that a crash cuts off. */
const SECTOR_BYTES = 512;
/** A file that was last written this soon after an operation began is taken to be that operation's. */
const OWN_WRITE_MS = 2000;

export function readIfThere(file: string): Buffer | undefined {
  try {
    return whenFree(() => readFileSync(file));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** False when something is already there. */
export async function createFile(file: string, bytes: Buffer, mode?: number): Promise<boolean> {
  makeFolderFor(file);
  const fd = claim(file, mode);
  if (fd === undefined) return false;
  try {
    writeFileSync(fd, bytes);
    fsyncSync(fd);
  } finally {
    closeSync(fd);
  }
  await flushFolder(file);
  return true;
}

/** False when the target is taken. */
export async function moveNoteFile(from: string, to: string): Promise<boolean> {
  if (entryAt(to) && !wouldOverwrite(from, to)) renameWhenFree(from, to);
  else {
    makeFolderFor(to);
    if (!(await (system.moveIfFree ?? renameOverClaim)(from, to))) return false;
  }
  await Promise.all([from, to].map(flushFolder));
  return true;
}

/** False when the file no longer holds these bytes. */
export async function deleteFile(file: string, bytes: Buffer): Promise<boolean> {
  const [fd, { mode }] = [whenFree(() => openSync(file, 'r')), statSync(file)];
  try {
    if (!readFileSync(fd).equals(bytes) || entryAt(file)?.ino !== fstatSync(fd).ino) return false;
    whenFree(() => unlinkSync(file));
    // The open file still takes, and shows, what is appended in that instant.
    const late = readFileSync(fd);
    if (late.length > 0) await createFile(file, Buffer.concat([bytes, late]), mode);
    await flushFolder(file);
    return late.length === 0;
  } finally {
    closeSync(fd);
  }
}

/** After a crash: says whether the note was created, and takes away one that was only begun. */
export async function mendCreation(file: string, bytes: Buffer, beganAt: number): Promise<boolean> {
  const found = readIfThere(file);
  if (!found) return false;
  return found.equals(bytes) || !(isCutOffCopy(file, found, bytes, beganAt) && (await deleteFile(file, found)));
}

/** The same for a move. `isSameFile` tells whether a file is the one that was to move. */
export async function mendMove(
  { from, to, bytes }: { from: string; to: string; bytes: Buffer },
  beganAt: number,
  isSameFile: (file: string) => boolean,
): Promise<boolean> {
  const found = readIfThere(to);
  if (!found) return false;
  const isOnlyClaimed = found.length === 0 && bytes.length > 0 && !isSameFile(to);
  if (!entryAt(from) && !isOnlyClaimed) return true;
  if (!wouldOverwrite(from, to)) return basename(realpathSync.native(to)) === basename(to);
  if (isSameFile(to)) return true;
  const isCopy = found.equals(bytes) && readIfThere(from)?.equals(bytes);
  if (isCopy || isCutOffCopy(to, found, bytes, beganAt)) await deleteFile(to, found);
  return false;
}

/** The topmost folder that a file at `path` needs and that is not there. */
export function missingFolder(root: string, path: string): string | undefined {
  const folder = posix.dirname(path);
  return folder === '.' || entryAt(join(root, folder)) ? undefined : (missingFolder(root, folder) ?? folder);
}

/** Removes the folders of `path` up to `topmost`, as far as they are empty. */
export function removeEmptyFolders(root: string, path: string, topmost: string | undefined): void {
  if (topmost === undefined) return;
  try {
    for (let folder = posix.dirname(path); `${folder}/`.startsWith(`${topmost}/`); folder = posix.dirname(folder))
      rmdirSync(join(root, folder));
  } catch {
    // It holds something, or is gone.
  }
}

function isCutOffCopy(file: string, found: Buffer, bytes: Buffer, beganAt: number): boolean {
  const isOwn = found.length % SECTOR_BYTES === 0 || statSync(file).mtimeMs - beganAt < OWN_WRITE_MS;
  return isOwn && (startsWith(bytes, found) || found.every((byte) => byte === 0));
}

/** Asking first is several times quicker where it is there. */
function makeFolderFor(file: string): void {
  if (!existsSync(dirname(file))) mkdirSync(dirname(file), { recursive: true });
}

function claim(file: string, mode?: number): number | undefined {
  try {
    return openSync(file, constants.O_RDWR | constants.O_APPEND | constants.O_CREAT | constants.O_EXCL, mode);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return undefined;
    throw error;
  }
}

/** A rename would replace the target, so its name is first claimed with an empty file. */
async function renameOverClaim(from: string, to: string): Promise<boolean> {
  const { mode, atime, mtime } = statSync(from);
  const fd = claim(to, mode);
  if (fd === undefined) return false;
  try {
    const there = entryAt(to);
    if (there?.size !== 0 || there.ino !== fstatSync(fd).ino) return false;
    renameSync(from, to);
    if (fstatSync(fd).size === 0) return true;
    // Another program wrote to the claimed name in that instant. Both notes go back to where they were.
    renameSync(to, from);
    await createFile(to, readFileSync(fd));
    return false;
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
    const bytes = readFileSync(from);
    writeFileSync(fd, bytes);
    futimesSync(fd, atime, mtime);
    fsyncSync(fd);
    await flushFolder(to);
    if (await deleteFile(from, bytes)) return true;
    await deleteFile(to, bytes);
    return false;
  } finally {
    closeSync(fd);
  }
}
