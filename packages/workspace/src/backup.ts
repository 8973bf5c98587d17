import { join, posix } from 'node:path';
import { entryAt, moveFile } from '@flint/files/move';
import { relativePath } from '@flint/files/paths';

let stamp: string | undefined;

/** A free place for the backup of `path`. Both are relative to the root; one command's backups share a folder. */
export function backupPlace(root: string, path: string): string {
  stamp ??= `${new Date().toISOString().slice(0, 19).replaceAll(':', '-')}-${process.pid}`;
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
