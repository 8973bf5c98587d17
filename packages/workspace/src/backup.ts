import { join, posix } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { entryAt, moveFile } from '@flint/files/move';
import { relativePath } from '@flint/files/paths';

const SHARED_FOR_MS = 60_000;

let startedAt = 0;

/** A free place for the backup of `path`. Both start at the root. A process's backups of one minute share a folder. */
export function backupPlace(root: string, path: string): string {
  if (Date.now() - startedAt > SHARED_FOR_MS) startedAt = Date.now();
  const stamp = `${new Date(startedAt).toISOString().slice(0, 19).replaceAll(':', '-')}-${process.pid}`;
  for (let attempt = 1; ; attempt++) {
    const place = posix.join('.flint', 'backups', attempt === 1 ? stamp : `${stamp}-${attempt}`, path);
    if (!entryAt(join(root, place))) return place;
  }
}

/** Moves a file or folder of the Flint under .flint/backups/, and returns where it is now, relative to the root. */
export function moveToBackup(root: string, absolute: string): string {
  const place = backupPlace(root, relativePath(root, absolute));
  moveFile(absolute, join(root, place));
  return place;
}

/** The same for the bytes that `path` held. */
export function copyToBackup(root: string, path: string, bytes: Buffer): string {
  const place = backupPlace(root, path);
  writeAtomic(join(root, place), bytes);
  return place;
}
