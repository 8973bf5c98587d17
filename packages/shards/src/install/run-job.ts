import { planGiveBack } from '../displaced/give-back.ts';
import { writeOriginals } from '../displaced/originals.ts';
import { originalsWith, withDisplaced } from '../displaced/set-aside.ts';
import { describeChange } from '../files/changes.ts';
import type { Transaction } from '../files/transaction.ts';
import { reasonToSkip, runModCommand } from '../lifecycle.ts';
import { planRepoRemoval, prepareRepo, repoFolder } from '../repos.ts';
import type { Session } from '../session.ts';
import type { Member } from '../survey.ts';
import { checkJob } from './check-job.ts';
import type { Job } from './job.ts';
import { type JobPlan, otherRecords, planJob } from './plan-job.ts';
import { withDependencies } from './resolve.ts';

/** Carries out a job and those of its dependencies. All are fetched and checked before the first is applied. */
export async function runJob(
  session: Session,
  members: Member[],
  transaction: Transaction,
  main: Job,
  { mayUpdate = false } = {},
): Promise<JobPlan> {
  const { root, reporter } = session;
  const jobs = await withDependencies(session, members, main, mayUpdate);
  for (const job of jobs) checkJob(session, job, otherRecords(root, job.member));
  const plans: JobPlan[] = [];
  for (const job of jobs) plans.push(await applyJob(session, transaction, job));
  for (const { neededBy, pkg } of jobs) {
    if (neededBy)
      reporter.say('done', `Installed ${pkg.manifest.name} ${pkg.manifest.version}, which ${neededBy} needs`);
  }
  return plans.at(-1) as JobPlan;
}

export async function applyJob(session: Session, transaction: Transaction, job: Job): Promise<JobPlan> {
  const { root, reporter } = session;
  const { member, folder } = job;
  const { name, notices, dependencies } = job.pkg.manifest;
  // Cloning takes long, and the user may edit files meanwhile, so the job is planned again afterwards.
  const clones: (() => void)[] = [];
  const draft = planJob(session, job);
  for (const repo of draft.repos) clones.push(await prepareRepo(session, transaction, repo));
  const staleRepos = await planRepoRemoval(root, member, [draft.record, ...otherRecords(root, member)]);
  const known = await originalsWith(root, member);

  for (const change of staleRepos) transaction.apply(change);
  const { plan, remaining } = await transaction.applyPlan(() => {
    const plan = planJob(session, job);
    const originals = withDisplaced(root, known, member, plan);
    // The displaced files are stored before the first write, so that a crash loses none.
    writeOriginals(root, transaction, originals);
    return { plan, ...planGiveBack(root, originals, member, plan.record, plan.changes) };
  });
  if (job.prepared) transaction.moveIn(job.prepared, folder);
  await session.declare(transaction, member, job.declaration);
  await session.record(transaction, member, plan.record);
  writeOriginals(root, transaction, remaining);
  for (const moveIn of clones) moveIn();

  if (plan.isNewVersion) {
    for (const notice of notices) reporter.say('note', notice);
    for (const { source } of dependencies.filter(({ source }) => !plan.record.requires[source])) {
      transaction.warnings.push(`${name} needs ${source}, and does not say where that is. Install it yourself.`);
    }
    for (const path of plan.skipped) {
      transaction.warnings.push(`${name}: left out ${path}. It can hold commands, so only a mod may install it.`);
    }
  }
  const skip = reasonToSkip(root, session.scripts);
  for (const command of plan.commands) {
    if (skip) reporter.say('note', `${name} onInstall skipped (${skip}): ${command}`);
    else await runModCommand(session, { key: member.key, name, folder }, 'onInstall', command);
  }
  return plan;
}

/** What a plan does, one step to a line, in the imperative. */
export function describePlan({ changes, repos, commands }: JobPlan): string[] {
  return [
    ...changes.filter(({ type }) => type !== 'remove-if-empty').map(describeChange),
    ...repos.map(({ url, name }) => `clone ${url} into ${repoFolder(name)}`),
    ...commands.map((command) => `run onInstall (${command})`),
  ];
}
