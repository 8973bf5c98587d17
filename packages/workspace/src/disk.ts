import { type Dirent, mkdirSync, mkdtempSync, rmdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { isMissing } from '@flint/files/error';
import { removeWhenFree } from '@flint/files/held';
import { listFolder } from '@flint/files/real-disk';

/** Does nothing to a folder that holds something, or is gone already. */
export function removeIfEmpty(folder: string): void {
  attempt(() => rmdirSync(folder));
}

/** What a folder holds, by name; nothing when there is no such folder. */
export function entriesOf(folder: string): Dirent[] {
  try {
    return listFolder(folder).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}

const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** Lends `work` an empty folder on the Flint's own disk, so that what is built there moves into place at once. */
export async function withScratchFolder<Result>(
  root: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const parent = join(root, '.flint');
  mkdirSync(parent, { recursive: true });
  removeAbandoned(parent);
  const folder = mkdtempSync(join(parent, 'tmp-'));
  try {
    return await work(folder);
  } finally {
    removeWhenFree(folder, { recursive: true, force: true });
  }
}

/** Removes the scratch folders of commands that were killed. */
function removeAbandoned(parent: string): void {
  for (const { name } of entriesOf(parent)) {
    const stats = /^tmp-\w{6}$/.test(name) && statSync(join(parent, name), { throwIfNoEntry: false });
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS)
      removeWhenFree(join(parent, name), { recursive: true, force: true });
  }
}
