import { isDeepStrictEqual } from 'node:util';
import { FlintError } from '@flint/files/error';
import type { Session } from '../session.ts';
import { sameSource, storedSource, withoutVersion } from '../source.ts';
import {
  declarationOf,
  findMember,
  isDev,
  isOnDiskOnly,
  type Member,
  memberFrom,
  nameOf,
  sourceOf,
  versionOf,
} from '../survey.ts';
import { fetchJob, isLockedAs, type Job, newJob, type Policy } from './job.ts';
import { changePackage, runJob } from './run.ts';

const FORCED: Policy = { overwrite: true, reset: true, rerun: true, restore: 'anew' };

/** Installs and declares packages from sources as typed. One that fails does not stop the next. */
export async function installPackages(
  session: Session,
  { sources: typedSources, force }: { sources: string[]; force: boolean },
): Promise<void> {
  const { root, reporter } = session;
  const sources = typedSources.map((typed) => storedSource(typed, root));
  const members = await session.members();
  const isNew = (source: string): boolean => !source.startsWith('path:') && !memberFrom(members, source, root);
  session.fetcher.startAll(sources.filter(isNew).map((source) => ({ source })));
  for (const source of sources) await installOne(session, source, force).catch(reporter.fail);
}

async function installOne(session: Session, source: string, force: boolean): Promise<void> {
  const { root, kind, reporter } = session;
  const said = await session.change(async (transaction) => {
    const { members } = transaction;
    const known = memberFrom(members, source, root);
    const policy = force ? FORCED : {};
    let job: Job;
    if (known) {
      // A source without a version does not lift a pin.
      const declared = known.declaration?.source ?? '';
      const isAsDeclared = [declared, withoutVersion(declared, root)].some((each) =>
        sameSource(each, source, root, { exactly: true }),
      );
      const declaration = (isAsDeclared && known.declaration) || { source, dev: isDev(known) };
      if (!force && isAsDeclared && known.manifest && isLockedAs(known, declaration, root)) {
        return `${nameOf(known)} ${versionOf(known)} is already installed. \`flint ${kind.noun} update\` looks for a newer one.`;
      }
      job = await fetchJob(session, known, declaration, policy);
    } else {
      job = await newJob(session, members, source, policy);
      refuseNamesake(job, force, kind.noun);
    }
    const { record } = await runJob(transaction, job);
    return `Installed ${record.name} ${record.version} in ${record.folder}`;
  });
  reporter.say('done', said);
}

function refuseNamesake({ member }: Job, force: boolean, noun: string): void {
  const source = sourceOf(member);
  if (source === undefined || (force && !isDev(member))) return;
  throw new FlintError(
    `There is already a ${isDev(member) ? 'dev ' : ''}${noun} named ${nameOf(member)}, from ${source}.`,
    isDev(member) ? 'A dev package is never overwritten: uninstall it first.' : 'Pass --force to replace it.',
    { code: 'conflict' },
  );
}

/** Moves the named packages, or all, to what their sources hold now. Nothing else moves a version. */
export async function updatePackages(
  session: Session,
  { names, reinstall }: { names: string[]; reinstall: boolean },
): Promise<void> {
  const { kind, reporter } = session;
  const members = await session.members();
  const declared = members.filter(({ declaration }) => declaration);
  const chosen = names.length === 0 ? declared : names.map((name) => findMember(session, members, name));
  if (chosen.length === 0) reporter.say('note', `No ${kind.noun} is declared in flint.toml.`);
  session.fetcher.startAll(chosen.flatMap(({ declaration }) => (declaration && !declaration.dev ? [declaration] : [])));
  for (const member of chosen) {
    if (isDev(member)) reporter.say('note', `Skipped ${nameOf(member)}, a dev ${kind.noun}`);
    else if (isOnDiskOnly(member)) reporter.say('note', `Skipped ${nameOf(member)}, which exists only on disk`);
    else await updateOne(session, member, reinstall).catch(reporter.fail);
  }
}

async function updateOne(session: Session, { key, locked: old, declaration }: Member, reinstall: boolean) {
  const { reporter } = session;
  const policy = { latest: true, updatesDependencies: true, reset: reinstall, rerun: reinstall };
  const { record } = await changePackage(session, key, (member) =>
    fetchJob(session, member, declarationOf(member, session), policy),
  );
  const { name, version, commit } = record;
  if (!old) reporter.say('done', `Installed ${name} ${version}`);
  else if (old.version !== version) reporter.say('done', `Updated ${name} from ${old.version} to ${version}`);
  else if (old.commit !== commit || !isDeepStrictEqual(old.contents, record.contents)) {
    reporter.say('done', `Updated ${name} ${version}${commit ? ` to commit ${commit.slice(0, 7)}` : ''}`);
  } else if (declaration?.version && !reinstall) reporter.say('done', `${name} is pinned at ${declaration.version}`);
  else reporter.say('done', reinstall ? `Reinstalled ${name} ${version}` : `${name} ${version} is up to date`);
}
