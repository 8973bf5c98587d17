import { withGiveBack } from '../displaced/give-back.ts';
import { withDisplaced, writeOriginals } from '../displaced/originals.ts';
import { originalsWith } from '../displaced/recover.ts';
import type { Transaction } from '../files/transaction.ts';
import { reasonToSkip, runModCommand } from '../lifecycle.ts';
import { prepareRepo, removeRepos, reposToClone } from '../repos.ts';
import type { Session } from '../session.ts';
import { type Declaration, findMember, type Member } from '../survey.ts';
import { checkJob } from './check.ts';
import type { Job } from './job.ts';
import { repairNames } from './old-names.ts';
import { type FilePlan, type JobPlan, planJob } from './plan.ts';
import { withDependencies } from './resolve.ts';

/** The plan that was applied for a job, with those of its dependencies before it in `all`. */
type Outcome = JobPlan & { all: JobPlan[] };

/** Runs, in a transaction of its own, the job that `makeJob` gives for the package of this name. */
export function changePackage(
  session: Session,
  name: string,
  makeJob: (member: Member, members: Member[]) => Job | Promise<Job>,
): Promise<Outcome> {
  return session.change(async (transaction) => {
    const { members } = transaction;
    return runJob(transaction, await makeJob(findMember(session, members, name), members));
  });
}

/** Carries out a job and those of its dependencies. All are fetched and checked before the first is applied. */
export async function runJob(transaction: Transaction, main: Job): Promise<Outcome> {
  const { session, members } = transaction;
  // A dev package keeps the `dev-` names of its repository.
  const member = main.declaration.dev ? main.member : await repairNames(transaction, main.member);
  const jobs = await withDependencies(session, members, { ...main, member });
  for (const job of jobs) checkJob(session, job);
  const all: JobPlan[] = [];
  for (const job of jobs) all.push(await applyJob(transaction, job));
  for (const { neededBy, pkg } of jobs) {
    const { name, version } = pkg.manifest;
    if (neededBy) session.reporter.say('done', `Installed ${name} ${version}, which ${neededBy} needs`);
  }
  return { ...(all.at(-1) as JobPlan), all };
}

export async function applyJob(transaction: Transaction, job: Job): Promise<JobPlan> {
  const { session } = transaction;
  const { root, reporter } = session;
  const { member, folder } = job;
  const { name, notices, dependencies, repos } = job.pkg.manifest;
  // Cloning takes long, and the user may edit files meanwhile, so it comes before the files are planned.
  const clones: (() => void)[] = [];
  for (const repo of reposToClone(root, job)) clones.push(await prepareRepo(transaction, repo));
  await removeRepos(transaction, member, repos);
  if (job.prepared) transaction.moveIn(job.prepared, folder);
  const plan = await commitPackage(transaction, member, job.declaration, () => planJob(session, job));
  for (const moveIn of clones) moveIn();

  if (plan.isNewVersion) {
    for (const notice of notices) reporter.say('note', notice);
    for (const { source } of dependencies.filter(({ source }) => !plan.record.requires[source])) {
      transaction.warn(`${name} needs ${source}, and does not say where that is. Install it yourself.`);
    }
    for (const path of plan.skipped) {
      transaction.warn(`${name}: left out ${path}. It can hold commands, so only a mod may install it.`);
    }
  }
  const skip = reasonToSkip(root, session.scripts);
  for (const command of plan.commands) {
    if (skip) reporter.say('note', `${name} onInstall skipped (${skip}): ${command}`);
    else await runModCommand(session, { key: member.key, name, folder }, 'onInstall', command);
  }
  return plan;
}

/** Writes a package's files, declaration and record, or takes them away. Every install and uninstall ends here. */
export async function commitPackage<Plan extends FilePlan>(
  transaction: Transaction,
  member: Member,
  declaration: Declaration | undefined,
  makePlan: () => Plan,
): Promise<Plan> {
  const { session } = transaction;
  const { root } = session;
  const known = await originalsWith(root, member);
  const { plan, remaining } = await transaction.applyPlan(() => {
    const plan = makePlan();
    const originals = withDisplaced(root, known, member, plan);
    // The displaced files are stored before the first write, so that a crash loses none.
    writeOriginals(root, transaction, originals);
    return { plan, ...withGiveBack(root, originals, member, plan) };
  });
  await session.declare(transaction, member, declaration);
  await session.record(transaction, member, () => plan.record);
  writeOriginals(root, transaction, remaining);
  return plan;
}
