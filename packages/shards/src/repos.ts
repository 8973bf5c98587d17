import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkName, gitAddress, gitClone } from '@flint/workspace';
import { unpushedWork } from './dev/working-copy.ts';
import type { FileChange } from './files/changes.ts';
import { REPOS_FOLDER } from './kinds.ts';
import type { Locked } from './lock.ts';
import type { Repo } from './manifest.ts';
import type { Session } from './session.ts';
import type { Member } from './survey.ts';

export function repoFolder(name: string): string {
  return `${REPOS_FOLDER}/${checkName(name, 'The repo')}`;
}

/** Returns `folder`. */
export async function cloneRepo({ root, reporter }: Session, repo: Repo, folder: string): Promise<string> {
  const flags = ['--depth=1', ...(repo.branch ? [`--branch=${repo.branch}`] : [])];
  await gitClone(gitAddress(repo.url, root), folder, flags, {
    onProgress: (line) => reporter.progress(`${repo.name}: ${line}`),
  });
  return folder;
}

/** Takes away the repos that a shard had and none of the `staying` records has, unless someone has worked in them. */
export async function planRepoRemoval(root: string, member: Member, staying: Locked[]): Promise<FileChange[]> {
  const names = Object.keys({ ...member.locked?.repos, ...member.applied?.repos });
  const changes: FileChange[] = [];
  for (const name of names) {
    const path = repoFolder(name);
    if (staying.some(({ repos }) => Object.hasOwn(repos, name)) || !existsSync(join(root, path))) continue;
    const reason = await unpushedWork(join(root, path));
    changes.push(reason ? { type: 'keep', path, reason } : { type: 'remove', path });
  }
  return changes.length > 0 ? [...changes, { type: 'remove-if-empty', path: REPOS_FOLDER }] : [];
}
