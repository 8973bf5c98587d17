import { mkdirSync, mkdtempSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { removeWhenFree } from '@flint/files/held';
import { entriesOf } from './disk.ts';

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
