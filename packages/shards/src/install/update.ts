import { isDeepStrictEqual } from 'node:util';
import type { Session } from '../session.ts';
import { findMember, isDev, isOnDiskOnly, type Member, nameOf } from '../survey.ts';
import { fetchJob } from './make-job.ts';
import { repairNames } from './old-names.ts';
import { declarationOf } from './repair.ts';
import { runJob } from './run-job.ts';

/** Moves the named packages, or all, to what their sources hold now. Nothing else moves a version. */
export async function updatePackages(
  session: Session,
  { names, reinstall }: { names: string[]; reinstall: boolean },
): Promise<void> {
  const { root, kind, reporter } = session;
  const members = await session.members();
  const declared = members.filter(({ declaration }) => declaration);
  const chosen = names.length === 0 ? declared : names.map((name) => findMember(members, name, root, kind));
  if (chosen.length === 0) reporter.say('note', `No ${kind.noun} is declared in flint.toml.`);
  session.fetcher.startAll(chosen.flatMap(({ declaration }) => (declaration && !declaration.dev ? [declaration] : [])));
  for (const member of chosen) {
    if (isDev(member)) reporter.say('note', `Skipped ${nameOf(member)}, a dev ${kind.noun}`);
    else if (isOnDiskOnly(member)) reporter.say('note', `Skipped ${nameOf(member)}, which exists only on disk`);
    else await updateOne(session, member, reinstall).catch(reporter.fail);
  }
}

async function updateOne(
  session: Session,
  { key, locked: old, declaration }: Member,
  reinstall: boolean,
): Promise<void> {
  const { root, kind, reporter } = session;
  const { record } = await session.change(async (members, transaction) => {
    const member = await repairNames(session, transaction, findMember(members, key, root, kind));
    const policy = { latest: true, reset: reinstall, rerun: reinstall };
    const job = await fetchJob(session, member, declarationOf(member, session), policy);
    return runJob(session, members, transaction, job, { mayUpdate: true });
  });
  const { name, version, commit } = record;
  if (!old) reporter.say('done', `Installed ${name} ${version}`);
  else if (old.version !== version) reporter.say('done', `Updated ${name} from ${old.version} to ${version}`);
  else if (old.commit !== commit || !isDeepStrictEqual(old.contents, record.contents)) {
    reporter.say('done', `Updated ${name} ${version}${commit ? ` to commit ${commit.slice(0, 7)}` : ''}`);
  } else if (declaration?.version && !reinstall) reporter.say('done', `${name} is pinned at ${declaration.version}`);
  else reporter.say('done', reinstall ? `Reinstalled ${name} ${version}` : `${name} ${version} is up to date`);
}
