import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { FlintError } from '@flint/files/error';
import { gitAddress, gitIn, WITHOUT_HOOKS } from '@flint/workspace/git';
import { isWorkingCopy, lockedRepos, lockPulledRepo, prepareRepo, repoFolder } from '../repos.ts';
import type { Session } from '../session.ts';
import { parseSource } from '../source.ts';
import { isDev, type Member, nameOf } from '../survey.ts';

function devFolderOf({ root, kind }: Session, member: Member): string {
  const folder = member.folder && resolve(root, member.folder);
  if (isDev(member) && folder && existsSync(folder)) return folder;
  throw new FlintError(
    `${nameOf(member)} is not a dev ${kind.noun} in this Flint.`,
    `Make a copy to work on with \`flint ${kind.noun} dev ${member.key}\`.`,
  );
}

/** Gives a dev package a repository of its own, with all its files committed and `url` as its origin. */
export async function initRepository(session: Session, input: { name: string; url: string }): Promise<void> {
  const member = await session.find(input.name);
  const cwd = devFolderOf(session, member);
  const source = parseSource(input.url, process.cwd());
  const url = source.type === 'git' ? source.url : gitAddress(source.folder);
  const git = gitIn(cwd, `Could not set up git for ${nameOf(member)}`, { fix: 'Do as git says, then try again.' });
  const isNew = !isWorkingCopy(cwd);
  if (isNew) await git('init');
  // Removing the old origin also drops its remote branches, which would make commits seem pushed to the new one.
  if ((await git('remote')).split('\n').includes('origin')) await git('remote', 'remove', 'origin');
  await git('remote', 'add', '--', 'origin', url);
  if (isNew) await commitAll(git, `Start ${nameOf(member)}`);
  session.reporter.say('done', `${nameOf(member)} will be pushed to ${url}`);
}

export async function pushPackage(session: Session, input: { name: string; message?: string }): Promise<void> {
  const { kind, reporter } = session;
  const member = await session.find(input.name);
  const cwd = devFolderOf(session, member);
  const fix = `Do as git says in ${cwd}. If the remote is ahead, pull first.`;
  const git = gitIn(cwd, `Could not push ${nameOf(member)}`, { fix, onProgress: reporter.progress });
  if (!isWorkingCopy(cwd)) {
    throw new FlintError(
      `${nameOf(member)} has no git repository of its own.`,
      `Run \`flint ${kind.noun} gitinit ${member.key} <url>\` first.`,
    );
  }
  await commitAll(git, input.message || `Update ${nameOf(member)}`);
  await git('push', '--progress', '--set-upstream', 'origin', 'HEAD');
  reporter.say('done', `Pushed ${nameOf(member)}`);
}

async function commitAll(git: (...args: string[]) => Promise<string>, message: string): Promise<void> {
  await git('add', '--all');
  if (await git('status', '--porcelain')) await git('commit', `--message=${message}`);
}

/** Brings the repos of one package, or of all, up to date, and locks them there. A dev package that is named is pulled too. */
export async function pullPackages(session: Session, { name }: { name?: string }): Promise<void> {
  const { root, reporter } = session;
  const members = name === undefined ? await session.members() : [await session.find(name)];
  const wanted = members.flatMap((member) => lockedRepos(root, member, member.manifest?.repos ?? []));
  const repos = new Map(wanted.map((repo) => [repo.name, repo]));
  const [named] = name === undefined ? [] : members;
  const own = named && isDev(named) && isWorkingCopy(devFolderOf(session, named)) ? named : undefined;
  const pullOne = async (folder: string, label: string): Promise<void> => {
    if (!isWorkingCopy(folder))
      throw new FlintError(`${folder} is not a git repository.`, 'Move it away, then pull again.');
    const onProgress = (line: string): void => reporter.progress(`${label}: ${line}`);
    const git = gitIn(folder, `Could not pull ${label}`, { fix: `Sort it out with git in ${folder}.`, onProgress });
    const before = await git('rev-parse', 'HEAD');
    // The pull never merges, so nothing in the working copy can be lost.
    await git(...WITHOUT_HOOKS, 'pull', '--ff-only', '--no-rebase', '--no-autostash', '--progress');
    const moved = before !== (await git('rev-parse', 'HEAD'));
    reporter.say('done', moved ? `Pulled ${label}` : `${label} is up to date`);
  };
  if (own) await pullOne(devFolderOf(session, own), nameOf(own)).catch(reporter.fail);
  for (const repo of repos.values()) {
    const folder = join(root, repoFolder(repo.name));
    const clone = (): Promise<void> =>
      session.change(async (transaction) => {
        const moveIn = await prepareRepo(transaction, { ...repo, commit: undefined });
        moveIn();
        reporter.say('done', `Cloned ${repo.name}`);
      });
    const forward = (): Promise<void> => pullOne(folder, repo.name).then(() => lockPulledRepo(session, repo));
    await (existsSync(folder) ? forward() : clone()).catch(reporter.fail);
  }
  if (!own && repos.size === 0) reporter.say('note', 'There is nothing to pull.');
}
