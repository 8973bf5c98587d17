import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import type { TomlTable } from '@flint/files/toml-parse';
import { readConfig } from '@flint/workspace/config';
import type { Change, Plan } from '@flint/workspace/plan';
import { typoInsteadOfRemoval } from '@flint/workspace/typos';
import { hasDisplaced } from './displaced/originals.ts';
import type { Wanted } from './fetch.ts';
import type { Transaction } from './files/transaction.ts';
import { damagedContents } from './health.ts';
import { adopt, isAdoptable } from './install/adopt.ts';
import { asLocked, fetchJob, isLockedAs, jobInPlace, refuseUnmetPin } from './install/job.ts';
import { describeRenaming, needsRenaming, repairNames } from './install/old-names.ts';
import { describePlan, planJob } from './install/plan.ts';
import { applyJob, runJob } from './install/run.ts';
import { reasonToSkip, runModCommand } from './lifecycle.ts';
import { readLock, sameRecord } from './lock-file.ts';
import type { Session } from './session.ts';
import { isFetchable } from './source.ts';
import { type Declaration, isOnDiskOnly, type Member, nameOf, providerOf, sourceOf } from './survey.ts';
import { remove } from './uninstall.ts';

/** What would make the packages match flint.toml and the lock. Making the plan needs no network. */
export async function planSync(session: Session): Promise<Plan> {
  const members = await session.members();
  const wanted: Wanted[] = [];
  // Removals come first, since a newly declared package may need the folder of a mod that goes.
  const plan: Plan = [];
  for (const member of members) if (!member.declaration) plan.push(...(await planUndeclared(session, member)));
  for (const member of members) {
    if (!member.declaration) continue;
    if (needsRenaming(session, member)) plan.push(step(session, member, describeRenaming(member), repairNames));
    try {
      plan.push(...planDeclared(session, members, member, member.declaration, wanted));
    } catch (error) {
      plan.push({ failure: error });
    }
  }
  return plan;
}

/** A step that runs `work` in a transaction, on the package as it is by then. */
function step(
  session: Session,
  member: Member,
  change: string,
  work: (transaction: Transaction, now: Member) => Promise<unknown>,
): Change {
  const { key } = member;
  const now = ({ members }: Transaction): Member => members.find((each) => each.key === key) ?? { key };
  return { change, apply: () => session.change((transaction) => work(transaction, now(transaction))) };
}

async function planUndeclared(session: Session, member: Member): Promise<Plan> {
  const { noun } = session.kind;
  const name = nameOf(member);
  const wasUninstalledElsewhere = member.applied && !member.locked;
  if (wasUninstalledElsewhere || (noun === 'mod' && member.locked)) {
    const failure = typoBehind(session, member);
    if (failure) return [{ failure }];
    const change = `remove ${name}, which flint.toml no longer declares`;
    return [step(session, member, change, (transaction) => remove(transaction, member))];
  }
  if (!sourceOf(member) && (await hasDisplaced(session.root, member))) {
    const text = `The install of ${name} was cut short. Install it again, or \`flint ${noun} uninstall ${member.key}\` gives back what it replaced`;
    return [{ level: 'warning', text }];
  }
  const way = sourceOf(member) ? `\`flint ${noun} uninstall ${member.key}\` removes it` : `it is in ${member.folder}`;
  return [{ level: 'warning', text: `${name} is not declared in flint.toml; ${way}` }];
}

function typoBehind({ root, kind }: Session, member: Member): FlintError | undefined {
  const config = readConfig(root);
  const source = sourceOf(member) ?? '';
  // Without its own heading, an entry falls under the one above, and fails to install as the other kind.
  const other = kind.table === 'mods' ? 'shards' : 'mods';
  const entry = (config.tables[other] as TomlTable | undefined)?.[member.key];
  if (entry !== undefined && !readLock(root)[other][member.key] && JSON.stringify(entry).includes(source)) {
    return new FlintError(
      `${nameOf(member)} was not removed, since flint.toml has "${member.key}" under [${other}].`,
      `It is a ${kind.noun}: move that line under [${kind.table}], or delete it.`,
    );
  }
  return typoInsteadOfRemoval(config, kind.table, nameOf(member), (text) => text === member.key || text === source);
}

function planDeclared(
  session: Session,
  members: Member[],
  member: Member,
  declaration: Declaration,
  wanted: Wanted[],
): Plan {
  const { root } = session;
  const name = nameOf(member);
  if (declaration.dev || isOnDiskOnly(member)) {
    if (member.problem) throw member.problem;
    if (member.manifest) refuseUnmetPin(declaration, member.manifest, root);
    const text = `${name} is a dev package, and ${member.folder ?? 'its folder'} is missing or empty`;
    return member.manifest ? [] : [{ level: 'warning', text }];
  }
  if (!isInPlace(root, member, declaration)) {
    wanted.push(asLocked(member, declaration, root));
    const isLocked = isLockedAs(member, declaration, root);
    const change = isLocked
      ? `restore ${name} ${member.locked?.version}`
      : isAdoptable(member, declaration)
        ? `adopt ${name} from ${member.folder}`
        : `install ${name} from ${declaration.source}`;
    return [step(session, member, change, (transaction, now) => fetchAndInstall(transaction, now, wanted))];
  }

  const job = jobInPlace(session, member, declaration, {});
  const plan = planJob(session, job);
  const lacking = job.pkg.manifest.dependencies
    .map(({ source }) => source)
    .filter((source) => isFetchable(source) && !providerOf(members, member, source, root));
  const steps = [...lacking.map((source) => `install ${source}`), ...describePlan(plan)];
  const isRecorded = sameRecord(plan.record, member.locked) && sameRecord(plan.record, member.applied);
  if (steps.length === 0 && isRecorded) return [];
  const change = `set up ${name}${steps.length > 0 ? `: ${steps.join(', ')}` : ' on this machine'}`;
  const run = lacking.length > 0 ? runJob : applyJob;
  return [
    step(session, member, change, (transaction, now) => run(transaction, jobInPlace(session, now, declaration, {}))),
  ];
}

/** Whether the package's folder has the locked version, so that nothing needs fetching. */
function isInPlace(root: string, member: Member, declaration: Declaration): boolean {
  const { locked, applied } = member;
  if (!locked || !isLockedAs(member, declaration, root)) return false;
  // Reading every file is needed only after a pull has changed the lock.
  if (applied && !sameRecord(applied, locked))
    return damagedContents(root, member).every(({ state }) => state === 'edited');
  return Object.keys(locked.contents).every((path) => existsSync(join(root, locked.folder, path)));
}

/** `wanted` is all that this sync has to fetch, which is started together. */
async function fetchAndInstall(transaction: Transaction, member: Member, wanted: Wanted[]): Promise<void> {
  const { session } = transaction;
  const { declaration } = member;
  session.fetcher.startAll(wanted);
  // The package may have been installed by now, as a dependency of another.
  if (!declaration || isInPlace(session.root, member, declaration)) return;
  if (isAdoptable(member, declaration) && (await adopt(transaction, member, declaration))) return;
  await runJob(transaction, await fetchJob(session, member, declaration, {}));
}

/** The onSync commands of the declared mods. */
export async function planOnSync(session: Session): Promise<Plan> {
  const skip = reasonToSkip(session.root, session.scripts);
  return (await session.members()).flatMap(({ key, declaration, manifest, folder }): Plan => {
    if (!declaration || !manifest || folder === undefined || manifest.onSync.length === 0) return [];
    const { name, onSync } = manifest;
    if (skip) return onSync.map((command) => ({ level: 'note', text: `${name} onSync skipped (${skip}): ${command}` }));
    const apply = async (): Promise<void> => {
      for (const command of onSync) await runModCommand(session, { key, name, folder }, 'onSync', command);
    };
    return [{ change: `run the onSync of ${name} (${onSync.join('; ')})`, apply }];
  });
}
