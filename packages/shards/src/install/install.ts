import { FlintError } from '@flint/files/error';
import type { Session } from '../session.ts';
import { sameSource, storedSource, withoutVersion } from '../source.ts';
import { isDev, type Member, nameOf, sourceOf, versionOf } from '../survey.ts';
import type { Job, Policy } from './job.ts';
import { fetchJob, isLockedAs, newJob } from './make-job.ts';
import { repairNames } from './old-names.ts';
import { runJob } from './run-job.ts';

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

function memberFrom(members: Member[], source: string, root: string): Member | undefined {
  return members.find((member) => sameSource(sourceOf(member) ?? '', source, root));
}

async function installOne(session: Session, source: string, force: boolean): Promise<void> {
  const { root, kind, reporter } = session;
  const said = await session.change(async (members, transaction) => {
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
      job = await fetchJob(session, await repairNames(session, transaction, known), declaration, policy);
    } else {
      job = await newJob(session, members, source, policy);
      refuseNamesake(job, force, kind.noun);
    }
    const { record } = await runJob(session, members, transaction, job);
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
