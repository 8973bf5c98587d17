import { existsSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '@flint/files/read-text';
import { gitAddress, gitClone, gitIn, WITHOUT_HOOKS } from '@flint/workspace/git';
import { checkName } from '@flint/workspace/names';
import { jsonText } from '@flint/workspace/state-file';
import type { FileChange } from './files/changes.ts';
import type { Transaction } from './files/transaction.ts';
import type { Job } from './install/job.ts';
import { REPOS_FOLDER } from './kinds.ts';
import { LOCK_FILE, type LockedRepo, lockText, otherRecords, readLock } from './lock-file.ts';
import type { Repo } from './manifest.ts';
import type { Session } from './session.ts';
import type { Member } from './survey.ts';

/** This file in a clone holds the entry of flint.lock that the clone last followed. HEAD cannot tell, as people may work there. */
const FOLLOWED = '.git/flint.json';
/** `--unshallow` fails on a clone of a plain folder, which is whole already. */
const ALL_HISTORY = '--depth=2147483647';

/** A repo to clone. Without a `commit`, the latest one of its branch is wanted. */
export interface WantedRepo extends Repo {
  commit?: string | undefined;
}

export function repoFolder(name: string): string {
  return `${REPOS_FOLDER}/${checkName(name, 'The repo')}`;
}

/** A package's repos as the lock has them, unless the manifest has come to name others. A shared one stays on its branch. */
export function lockedRepos(root: string, member: Member, repos: Repo[]): WantedRepo[] {
  return repos.map((repo) => {
    const locked = readLock(root).repos?.[repo.name];
    const isShared = otherRecords(root, member.locked).some((other) => other.repos.includes(repo.name));
    const isLocked = locked?.url === repo.url && (isShared || locked.branch === repo.branch);
    return isLocked ? { ...repo, branch: undefined, ...locked } : repo;
  });
}

export function reposToClone(root: string, { member, pkg, policy }: Job): WantedRepo[] {
  const needsCloning = ({ name, url, branch, commit }: WantedRepo): boolean => {
    const folder = join(root, repoFolder(name));
    if (!existsSync(join(folder, '.git', 'HEAD'))) return !existsSync(folder);
    return readText(join(folder, FOLLOWED))?.text !== jsonText({ url, branch, commit });
  };
  const repos = lockedRepos(root, member, pkg.manifest.repos).filter(needsCloning);
  return policy.latest ? repos.map((repo) => ({ ...repo, commit: undefined })) : repos;
}

/** Clones a repo into the scratch folder. The function that it returns moves the clone in, unless the old one holds work, and locks it. */
export async function prepareRepo(transaction: Transaction, repo: WantedRepo): Promise<() => void> {
  const { root, reporter } = transaction.session;
  const { name, url, branch, commit } = repo;
  const cwd = mkdtempSync(join(transaction.scratch, 'repo-'));
  const onProgress = (line: string): void => reporter.progress(`${name}: ${line}`);
  const fix = "`flint shard update` moves on to the repo's latest commit.";
  const git = gitIn(cwd, `Could not check out ${commit ?? 'HEAD'} of ${url}`, { fix, onProgress });
  await gitClone(gitAddress(url, root), cwd, ['--depth=1', ...(branch ? [`--branch=${branch}`] : [])], { onProgress });
  const latest = await git('rev-parse', 'HEAD');
  if (commit && commit !== latest) {
    await git(...WITHOUT_HOOKS, 'fetch', '--progress', ALL_HISTORY, 'origin');
    // A reset keeps the clone on its branch, so that it can be pulled.
    await git(...WITHOUT_HOOKS, 'reset', '--hard', commit, '--');
  }
  const path = repoFolder(name);
  const old = existsSync(join(root, path)) ? await planCloneRemoval(root, path) : undefined;
  return () => {
    if (old) transaction.apply(old);
    if (old?.type !== 'keep') transaction.moveIn(cwd, path);
    lockRepo(root, transaction, name, { url, branch, commit: commit ?? latest });
  };
}

/** Locks a clone at the commit that it last fetched, which unlike its HEAD is one that others can have. */
export async function lockPulledRepo(session: Session, { name, url, branch }: Repo): Promise<void> {
  const { root } = session;
  const git = gitIn(join(root, repoFolder(name)), `Could not lock ${name}`, { fix: 'Move it away, then pull again.' });
  if ((await git('config', 'remote.origin.url')) !== gitAddress(url, root)) return;
  const commit = await git('rev-parse', '--verify', `refs/remotes/origin/${branch ?? 'HEAD'}`);
  await session.change(async (transaction) => lockRepo(root, transaction, name, { url, branch, commit }));
}

function lockRepo(root: string, transaction: Transaction, name: string, locked: LockedRepo): void {
  const lock = readLock(root);
  const text = lockText({ ...lock, repos: { ...lock.repos, [name]: locked } });
  if (text !== lockText(lock)) transaction.write(join(root, LOCK_FILE), text);
  transaction.write(join(root, repoFolder(name), FOLLOWED), jsonText(locked));
}

/** Takes away the repos that a shard had, except the `kept` ones, those of other shards, and those that hold work. */
export async function removeRepos(transaction: Transaction, member: Member, kept: Repo[]): Promise<void> {
  const { root } = transaction.session;
  const staying = [...kept.map(({ name }) => name), ...otherRecords(root, member.locked).flatMap(({ repos }) => repos)];
  for (const name of new Set([member.locked, member.applied].flatMap((record) => record?.repos ?? []))) {
    if (staying.includes(name) || !existsSync(join(root, repoFolder(name)))) continue;
    transaction.apply(await planCloneRemoval(root, repoFolder(name)));
    transaction.apply({ type: 'remove-if-empty', path: REPOS_FOLDER });
  }
}

/** Removes a clone, unless that would lose work. */
export async function planCloneRemoval(root: string, path: string): Promise<FileChange> {
  const reason = await unpushedWork(join(root, path));
  return reason ? { type: 'keep', path, reason } : { type: 'remove', path };
}

/** Without a .git of its own, git would act on the repository of the Flint around it. */
export function isWorkingCopy(folder: string): boolean {
  return existsSync(join(folder, '.git'));
}

/** Why deleting the folder would lose something. It is undefined if the folder's remote has everything. */
async function unpushedWork(folder: string): Promise<string | undefined> {
  if (!isWorkingCopy(folder)) return 'it is in no git repository of its own, so this may be the only copy';
  const git = gitIn(folder, 'Could not inspect it');
  try {
    const changes = (await git('status', '--porcelain', '--ignored', '--untracked-files=normal')).split('\n');
    if (changes.some((line) => line && !/^!! (?:.*\/)?(?:\.DS_Store|node_modules\/)$/.test(line))) {
      return 'it has changes that are not committed';
    }
    // Tags are left out, since a clone brings some that no branch leads to.
    const commit = await git('rev-list', '--max-count=1', '--exclude=refs/tags/*', '--all', '--not', '--remotes');
    return commit ? 'it has commits that are not pushed' : undefined;
  } catch {
    return 'git cannot tell whether all of it is pushed';
  }
}
