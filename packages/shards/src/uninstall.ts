import { existsSync, lstatSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { FlintError } from '@flint/files/error';
import { markSetup } from './agents/setup.ts';
import { unpushedWork } from './dev/working-copy.ts';
import { planGiveBack } from './displaced/give-back.ts';
import { hasDisplaced, writeOriginals } from './displaced/originals.ts';
import { originalsWith } from './displaced/set-aside.ts';
import type { FileChange } from './files/changes.ts';
import { planRemoval } from './files/plan-removal.ts';
import type { Transaction } from './files/transaction.ts';
import { otherRecords } from './install/plan-job.ts';
import { planRepoRemoval } from './repos.ts';
import type { Session } from './session.ts';
import { findMember, isDev, type Member, nameOf, providerOf, sourceOf } from './survey.ts';

/** Removes the packages in one transaction, so that two which need each other can be removed. */
export async function uninstallPackages(session: Session, { names }: { names: string[] }): Promise<void> {
  const { root, kind, reporter } = session;
  const removed = await session.change(async (members, transaction) => {
    const chosen = [...new Set(names.map((name) => findMember(members, name, root, kind)))];
    const staying = members.filter((member) => !chosen.includes(member));
    for (const member of chosen) await refuseToRemove(member, members, staying, root);
    for (const member of chosen) await remove(session, transaction, member, { mayDeleteDev: true });
    return chosen;
  });
  for (const member of removed) {
    if (member.manifest) await markSetup(root, member.manifest, false);
    reporter.say('done', `Uninstalled ${nameOf(member)}`);
  }
}

export function dependentsOf(member: Member, members: Member[], root: string): Member[] {
  const needsIt = (other: Member): boolean => {
    const sources =
      other.manifest?.dependencies.map(({ source }) => source) ?? Object.keys(other.locked?.requires ?? {});
    return sources.some((source) => providerOf(members, other, source, root) === member);
  };
  return members.filter((other) => other !== member && sourceOf(other) !== undefined && needsIt(other));
}

async function refuseToRemove(member: Member, members: Member[], staying: Member[], root: string): Promise<void> {
  // An install that was killed has no record, but the files that it displaced must still be given back.
  if (sourceOf(member) === undefined && !(await hasDisplaced(root, member))) {
    throw new FlintError(
      `Flint did not install ${member.folder}, so it will not delete it.`,
      'Remove the folder yourself.',
    );
  }
  const dependents = dependentsOf(member, members, root).filter((other) => staying.includes(other));
  if (dependents.length === 0) return;
  const keys = [...members.filter((each) => !staying.includes(each)), ...dependents].map(({ key }) => key);
  throw new FlintError(
    `${nameOf(member)} is needed by ${dependents.map(nameOf).join(', ')}.`,
    `Uninstall them together: flint shard uninstall ${keys.join(' ')}`,
  );
}

export async function remove(
  session: Session,
  transaction: Transaction,
  member: Member,
  { mayDeleteDev }: { mayDeleteDev: boolean },
): Promise<void> {
  const { root } = session;
  const others = otherRecords(root, member);
  const repos = await planRepoRemoval(root, member, others);
  const own = isDev(member) ? await planDevFolder(session, member, mayDeleteDev) : [];
  const originals = await originalsWith(root, member);
  for (const change of [...repos, ...own]) transaction.apply(change);
  const { remaining } = await transaction.applyPlan(() =>
    planGiveBack(root, originals, member, undefined, planRemoval(root, member, others)),
  );
  const { folder } = member;
  if (!isDev(member) && folder && existsSync(join(root, folder))) {
    const reason =
      member.locked || member.applied ? 'it holds files of yours' : 'flint.lock does not say what in it is yours';
    transaction.apply({ type: 'keep', path: folder, reason });
  }
  await session.declare(transaction, member, undefined);
  await session.record(transaction, member, undefined);
  writeOriginals(root, transaction, remaining);
}

async function planDevFolder({ root, kind }: Session, { folder }: Member, mayDelete: boolean): Promise<FileChange[]> {
  if (folder === undefined || !existsSync(resolve(root, folder))) return [];
  const isOurs = mayDelete && posix.dirname(folder) === kind.folder && lstatSync(join(root, folder)).isDirectory();
  const reason = isOurs ? await unpushedWork(join(root, folder)) : `it is a dev ${kind.noun}`;
  return [reason ? { type: 'keep', path: folder, reason } : { type: 'remove', path: folder }];
}
