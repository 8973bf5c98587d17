import { damagedContents } from '../health.ts';
import type { Session } from '../session.ts';
import { declarationOf, findMember, isOnDiskOnly, type Member, nameOf } from '../survey.ts';
import { fetchJob, isLockedAs, type Job, jobInPlace } from './job.ts';
import { describeRenaming, needsRenaming } from './old-names.ts';
import { describePlan, type JobPlan, planJob } from './plan.ts';
import { withDependencies } from './resolve.ts';
import { changePackage } from './run.ts';

/** Puts back whatever one package, or every one, lacks, at the locked version. */
export async function healPackages(session: Session, input: { name?: string; dryRun: boolean }): Promise<void> {
  const { name, dryRun } = input;
  const { reporter } = session;
  const all = await session.members();
  const chosen = name === undefined ? all.filter(({ declaration }) => declaration) : [findMember(session, all, name)];
  const plansFor = async (member: Member): Promise<JobPlan[]> => {
    if (isOnDiskOnly(member)) return [];
    if (!dryRun) return (await changePackage(session, member.key, (now) => healingJob(session, now))).all;
    const jobs = await withDependencies(session, all, await healingJob(session, member));
    return jobs.map((job) => planJob(session, job));
  };
  for (const member of chosen) {
    const renaming = needsRenaming(session, member) ? [describeRenaming(member)] : [];
    await plansFor(member).then((plans) => {
      const steps = [...renaming, ...plans.flatMap(describePlan)];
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
export async function reinstallPackage(session: Session, input: { name: string; force: boolean }): Promise<void> {
  const { root, reporter } = session;
  const plan = await changePackage(session, input.name, (member) => {
    const declaration = declarationOf(member, session);
    const makeJob = isLockedAs(member, declaration, root) ? jobInPlace : fetchJob;
    return makeJob(session, member, declaration, { restore: 'anew', overwrite: input.force, rerun: true });
  });
  for (const step of describePlan({ ...plan, commands: [] })) reporter.say('note', step);
  reporter.say('done', `Reinstalled ${plan.record.name} ${plan.record.version}`);
}
