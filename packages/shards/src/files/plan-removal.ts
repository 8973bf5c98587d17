import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isSameEntry } from '@flint/files/move';
import { isInside } from '@flint/files/paths';
import { STANDARD_FOLDERS } from '@flint/workspace/layout';
import { sameName } from '@flint/workspace/names';
import type { Locked } from '../lock-file.ts';
import { isDev, type Member } from '../survey.ts';
import { bytesAt, type FileChange, uneditedTest, writtenFiles } from './changes.ts';

/** Takes away what a package once installed and none of the `staying` records has. Edited files are kept. */
export function planRemoval(root: string, member: Member, staying: Locked[]): FileChange[] {
  const isUnedited = uneditedTest(member);
  const records = [member.locked, member.applied];
  const wanted = new Set(
    staying.flatMap((record) => [...writtenFiles(record).keys(), ...Object.keys(record.installed)]),
  );
  // An installed package becomes a dev one where it stands when flint.toml points at its folder.
  const devFolders = [isDev(member) && member.folder, ...staying.map(({ dev, folder }) => dev && folder)];
  const isStale = (path: string): boolean => !wanted.has(path) && !devFolders.some((dev) => dev && isInside(dev, path));
  const stale = new Set(records.flatMap((record) => [...writtenFiles(record).keys()]).filter(isStale));
  const changes: FileChange[] = [];
  for (const path of stale) {
    if (!existsSync(join(root, path)) || isRespelled(root, path, wanted)) continue;
    const bytes = statSync(join(root, path)).isFile() && bytesAt(root, path);
    changes.push(
      bytes && isUnedited(path, bytes)
        ? { type: 'remove', path }
        : { type: 'keep', path, reason: 'you have edited it' },
    );
  }

  const needed = [...STANDARD_FOLDERS, ...staying.flatMap(({ folders }) => folders)];
  const declared = records.flatMap((record) => record?.folders ?? []).filter((folder) => !needed.includes(folder));
  const emptied = new Set([...[...stale].map(posix.dirname), ...declared].flatMap(withParents));
  const deepestFirst = [...emptied].filter((folder) => !needed.includes(folder)).sort((a, b) => b.length - a.length);
  return [...changes, ...deepestFirst.map((path) => ({ type: 'remove-if-empty' as const, path }))];
}

/** On a disk that ignores letter case, a file renamed from a.md to A.md is its own successor. */
function isRespelled(root: string, path: string, wanted: Set<string>): boolean {
  return [...wanted].some(
    (other) =>
      other.length === path.length && sameName(other, path) && isSameEntry(join(root, other), join(root, path)),
  );
}

function withParents(folder: string): string[] {
  return folder === posix.dirname(folder) ? [] : [folder, ...withParents(posix.dirname(folder))];
}
