import { FlintError } from '@flint/files/error';
import { damagedContents } from '../health.ts';
import type { Session } from '../session.ts';
import { type Declaration, findMember, isOnDiskOnly, type Member, nameOf } from '../survey.ts';
import type { Job } from './job.ts';
import { fetchJob, isLockedAs, jobInPlace } from './make-job.ts';
import { describeRenaming, needsRenaming, repairNames } from './old-names.ts';
import { planJob } from './plan-job.ts';
import { withDependencies } from './resolve.ts';
import { describePlan, runJob } from './run-job.ts';

export function declarationOf(member: Member, { kind }: Session): Declaration {
  if (member.declaration) return member.declaration;
  throw new FlintError(
    `${nameOf(member)} is not declared in flint.toml.`,
    `Declare it with \`flint ${kind.noun} install <source>\`, or uninstall it.`,
  );
}

/** Puts back whatever one package, or every one, lacks, at the locked version. */
export async function healPackages(
  session: Session,
  { name, dryRun }: { name?: string; dryRun: boolean },
): Promise<void> {
  const { root, kind, reporter } = session;
  const all = await session.members();
  const chosen =
    name === undefined ? all.filter(({ declaration }) => declaration) : [findMember(all, name, root, kind)];
  const stepsOf = async (members: Member[], job: Job): Promise<string[]> =>
    (await withDependencies(session, members, job, false)).flatMap((each) => describePlan(planJob(session, each)));
  for (const member of chosen) {
    const healOne = async (): Promise<string[]> => {
      if (isOnDiskOnly(member)) return [];
      if (dryRun) return stepsOf(all, await healingJob(session, member));
      return session.change(async (members, transaction) => {
        const found = findMember(members, member.key, root, kind);
        const job = await healingJob(session, await repairNames(session, transaction, found));
        const steps = await stepsOf(members, job);
        await runJob(session, members, transaction, job);
        return steps;
      });
    };
    const renaming = needsRenaming(session, member) ? [describeRenaming(member)] : [];
    await healOne().then((rest) => {
      const steps = [...renaming, ...rest];
      for (const step of steps) reporter.say(dryRun ? 'todo' : 'done', dryRun ? `would ${step}` : step);
      if (steps.length === 0) reporter.say('done', `${nameOf(member)} needs no healing`);
    }, reporter.fail);
  }
}

async function healingJob(session: Session, member: Member): Promise<Job> {
  const declaration = declarationOf(member, session);
  const isWhole = isLockedAs(member, declaration, session.root) && damagedContents(session.root, member).length === 0;
  const policy = { restore: 'anew', reset: true } as const;
  return isWhole ? jobInPlace(session, member, declaration, policy) : fetchJob(session, member, declaration, policy);
}

/** Places a package's `install` entries again, from the folder in which it stands. */
export async function reinstallPackage(
  session: Session,
  { name, force }: { name: string; force: boolean },
): Promise<void> {
  const { root, kind, reporter } = session;
  const plan = await session.change(async (members, transaction) => {
    const member = findMember(members, name, root, kind);
    const declaration = declarationOf(member, session);
    const policy = { restore: 'anew', overwrite: force, rerun: true } as const;
    const isThere = isLockedAs(member, declaration, root);
    const job = await (isThere ? jobInPlace : fetchJob)(session, member, declaration, policy);
    return runJob(session, members, transaction, job);
  });
  for (const step of describePlan({ ...plan, commands: [] })) reporter.say('note', step);
  reporter.say('done', `Reinstalled ${plan.record.name} ${plan.record.version}`);
}
