import { join } from 'node:path';
import { entryAt } from '@flint/files/move';
import { entriesOf } from '@flint/workspace/disk';
import type { Locked } from '../lock-file.ts';
import { contentAt, type Original } from './originals.ts';

const BACKUPS = '.flint/backups';
const INSTALL_TAKES_MS = 60_000;
/** Some disks round times. */
const ROUNDING_MS = 2000;

/** What a package displaced before Flint kept originals: the backups from the time of its install. */
export function originalsInBackups(root: string, applied: Locked): Original[] {
  const installedAt = installTime(root, applied.folder);
  return Object.entries(applied.installed).flatMap(([path, { hash }]): Original[] => {
    // A later backup is of an edit to the package's own file.
    const near = backupsOf(root, path).filter(
      ({ time }) => time > installedAt - ROUNDING_MS && time < installedAt + INSTALL_TAKES_MS,
    );
    const backup = near.find(({ time }) => time >= installedAt) ?? near.at(-1);
    const content = backup && contentAt(join(root, backup.place));
    return hash && content ? [{ path, owner: applied.folder, content, replacedWith: hash }] : [];
  });
}

/** Oldest first. */
export function backupsOf(root: string, path: string): { place: string; time: number }[] {
  return entriesOf(join(root, BACKUPS))
    .flatMap(({ name }) => {
      const place = `${BACKUPS}/${name}/${path}`;
      const entry = entryAt(join(root, place));
      return entry?.isFile() ? { place, time: entry.mtimeMs } : [];
    })
    .sort((a, b) => a.time - b.time);
}

/** A copy of a Flint has new birth times, and may keep the others. */
function installTime(root: string, folder: string): number {
  const inside = entriesOf(join(root, folder)).map(({ name }) => entryAt(join(root, folder, name))?.mtimeMs);
  return Math.min(...[entryAt(join(root, folder))?.birthtimeMs, ...inside].map((time) => time || Infinity));
}
