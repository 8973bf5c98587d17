import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { matchesHash } from '@flint/files/hash';
import { entryAt } from '@flint/files/move';
import { entriesOf } from '@flint/workspace/disk';
import { gitIn } from '@flint/workspace/git';
import { LOCK_FILE, type Locked } from '../lock-file.ts';
import type { Member } from '../survey.ts';
import { type Content, contentAt, type Original, type Originals, ownersOf, readOriginals } from './originals.ts';

const BACKUPS = '.flint/backups';
const INSTALL_TAKES_MS = 60_000;
/** Some disks round the times of files to two seconds. */
const ROUNDING_MS = 2000;
const SYMLINK_MODE = '120000';

/** The stored originals, and those of `member` if it was installed on another machine or before Flint stored any. */
export async function originalsWith(root: string, member: Member): Promise<Originals> {
  const originals = await readOriginals(root);
  const { applied, locked } = member;
  const record = applied ?? locked;
  if (!record || ownersOf(member).some((owner) => originals.tracked.includes(owner))) return originals;
  const found = applied ? originalsInBackups(root, applied) : await originalsInGit(root, record);
  return { tracked: [...originals.tracked, record.folder], files: [...found, ...originals.files] };
}

/** What a package displaced before Flint kept originals: the backups from the time of its install. */
function originalsInBackups(root: string, applied: Locked): Original[] {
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

/** The backups of one file, oldest first. */
export function backupsOf(root: string, path: string): { place: string; time: number }[] {
  return entriesOf(join(root, BACKUPS))
    .flatMap(({ name }) => {
      const place = `${BACKUPS}/${name}/${path}`;
      const entry = entryAt(join(root, place));
      return entry?.isFile() ? { place, time: entry.mtimeMs } : [];
    })
    .sort((a, b) => a.time - b.time);
}

/** The earliest time on the package's folder. A copy of a Flint has new birth times, but may keep modification times. */
function installTime(root: string, folder: string): number {
  const inside = entriesOf(join(root, folder)).map(({ name }) => entryAt(join(root, folder, name))?.mtimeMs);
  return Math.min(...[entryAt(join(root, folder))?.birthtimeMs, ...inside].map((time) => time || Infinity));
}

/** What a package displaced on another machine: the files as git has them just before the lock gained it. */
async function originalsInGit(root: string, { folder, installed }: Locked): Promise<Original[]> {
  const paths = Object.keys(installed).filter((path) => installed[path]?.hash);
  if (paths.length === 0) return [];
  const git = gitIn(root, 'Could not read the history');
  const gitAsBase64 = gitIn(root, 'Could not read the history', { encoding: 'base64' });
  const line = `"folder": ${JSON.stringify(folder)}`;
  try {
    const commit = await git('log', '-1', '--no-show-signature', '--format=%H', `-S${line}`, '--', LOCK_FILE);
    if (!commit || !(await git('cat-file', 'blob', `${commit}:./${LOCK_FILE}`)).includes(line)) return [];
    const listing = await git('--literal-pathspecs', 'ls-tree', '-z', `${commit}^`, '--', ...paths);
    const found: Original[] = [];
    for (const [, mode = '', blob = '', path = ''] of listing.matchAll(/(\d+) blob (\w+)\t([^\0]+)/g)) {
      const replacedWith = installed[path]?.hash ?? '';
      const content: Content =
        mode === SYMLINK_MODE
          ? { link: await git('cat-file', 'blob', blob) }
          : {
              base64: await gitAsBase64('cat-file', '--filters', `${commit}^:./${path}`),
              mode: Number.parseInt(mode, 8) & 0o777,
            };
      const isOurs = 'base64' in content && matchesHash(Buffer.from(content.base64, 'base64'), replacedWith);
      if (!isOurs) found.push({ path, owner: folder, content, replacedWith });
    }
    return found;
  } catch (error) {
    // The Flint is not in git, or its history does not go back that far.
    if (error instanceof FlintError) return [];
    throw error;
  }
}
