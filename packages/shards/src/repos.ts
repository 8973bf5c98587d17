import { existsSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '@flint/files/read-text';
import { git, gitAddress, gitClone, WITHOUT_HOOKS } from '@flint/workspace/git';
import { checkName } from '@flint/workspace/names';
import { jsonText } from '@flint/workspace/state-file';
import { unpushedWork } from './dev/working-copy.ts';
import type { FileChange } from './files/changes.ts';
import type { Transaction } from './files/transaction.ts';
import { REPOS_FOLDER } from './kinds.ts';
import { LOCK_FILE, type Locked, type LockedRepo, lockText, readLock } from './lock-file.ts';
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

/** The repo as the lock has it, unless the manifest has come to name another. A shared one stays on its branch. */
export function asLockedRepo(root: string, repo: Repo, others: Locked[]): WantedRepo {
  const locked = readLock(root).repos?.[repo.name];
  const isShared = others.some(({ repos }) => repos.includes(repo.name));
  return locked?.url === repo.url && (isShared || locked.branch === repo.branch)
    ? { ...repo, branch: undefined, ...locked }
    : repo;
}

export function needsCloning(root: string, { name, url, branch, commit }: WantedRepo): boolean {
  const folder = join(root, repoFolder(name));
  if (!existsSync(join(folder, '.git', 'HEAD'))) return !existsSync(folder);
  return readText(join(folder, FOLLOWED))?.text !== jsonText({ url, branch, commit });
}

/** Clones a repo into the scratch folder. The function that it returns moves the clone in, unless the old one holds work, and locks it. */
export async function prepareRepo(
  { root, reporter }: Session,
  transaction: Transaction,
  { name, url, branch, commit }: WantedRepo,
): Promise<() => void> {
  const cwd = mkdtempSync(join(transaction.scratch, 'repo-'));
  const onProgress = (line: string): void => reporter.progress(`${name}: ${line}`);
  const fix = "`flint shard update` moves on to the repo's latest commit.";
  const run = (...args: string[]): Promise<string> =>
    git([...WITHOUT_HOOKS, ...args], {
      cwd,
      failure: `Could not check out ${commit ?? 'HEAD'} of ${url}`,
      fix,
      onProgress,
    });
  await gitClone(gitAddress(url, root), cwd, ['--depth=1', ...(branch ? [`--branch=${branch}`] : [])], { onProgress });
  const latest = await run('rev-parse', 'HEAD');
  if (commit && commit !== latest) {
    await run('fetch', '--progress', ALL_HISTORY, 'origin');
    // It stays on its branch, so that it can be pulled.
    await run('reset', '--hard', commit, '--');
  }
  const path = repoFolder(name);
  const old = await planCloneRemoval(root, path);
  return () => {
    if (old) transaction.apply(old);
    if (old?.type !== 'keep') transaction.moveIn(cwd, path);
    lockRepo(root, transaction, name, { url, branch, commit: commit ?? latest });
  };
}

/** Locks a clone at the commit that it last fetched, which unlike its HEAD is one that others can have. */
export async function lockPulledRepo(session: Session, { name, url, branch }: Repo): Promise<void> {
  const { root } = session;
  const ask = (...args: string[]): Promise<string> =>
    git(args, {
      cwd: join(root, repoFolder(name)),
      failure: `Could not lock ${name}`,
      fix: 'Move it away, then pull again.',
    });
  if ((await ask('config', 'remote.origin.url')) !== gitAddress(url, root)) return;
  const commit = await ask('rev-parse', '--verify', `refs/remotes/origin/${branch ?? 'HEAD'}`);
  await session.change(async (_, transaction) => lockRepo(root, transaction, name, { url, branch, commit }));
}

function lockRepo(root: string, transaction: Transaction, name: string, locked: LockedRepo): void {
  const lock = readLock(root);
  const text = lockText({ ...lock, repos: { ...lock.repos, [name]: locked } });
  if (text !== lockText(lock)) transaction.write(join(root, LOCK_FILE), text);
  transaction.write(join(root, repoFolder(name), FOLLOWED), jsonText(locked));
}

/** Takes away the repos that a shard had and none of the `staying` records has, unless someone has worked in them. */
export async function planRepoRemoval(root: string, member: Member, staying: Locked[]): Promise<FileChange[]> {
  const changes: FileChange[] = [];
  for (const name of new Set([member.locked, member.applied].flatMap((record) => record?.repos ?? []))) {
    const change =
      !staying.some(({ repos }) => repos.includes(name)) && (await planCloneRemoval(root, repoFolder(name)));
    if (change) changes.push(change);
  }
  return changes.length > 0 ? [...changes, { type: 'remove-if-empty', path: REPOS_FOLDER }] : [];
}

async function planCloneRemoval(root: string, path: string): Promise<FileChange | undefined> {
  if (!existsSync(join(root, path))) return undefined;
  const reason = await unpushedWork(join(root, path));
  return reason ? { type: 'keep', path, reason } : { type: 'remove', path };
}
