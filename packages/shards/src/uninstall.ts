import { existsSync, lstatSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { FlintError } from '@flint/files/error';
import { markSetup } from './agents/setup.ts';
import { hasDisplaced } from './displaced/originals.ts';
import { planRemoval } from './files/plan-removal.ts';
import type { Transaction } from './files/transaction.ts';
import { commitPackage } from './install/run.ts';
import { otherRecords } from './lock-file.ts';
import { planCloneRemoval, removeRepos } from './repos.ts';
import type { Session } from './session.ts';
import { dependentsOf, findMember, isDev, type Member, nameOf, sourceOf } from './survey.ts';

/** Removes the packages in one transaction, so that two which need each other can be removed. */
export async function uninstallPackages(session: Session, { names }: { names: string[] }): Promise<void> {
  const { root, reporter } = session;
  const removed = await session.change(async (transaction) => {
    const { members } = transaction;
    const chosen = [...new Set(names.map((name) => findMember(session, members, name)))];
    const staying = members.filter((member) => !chosen.includes(member));
    for (const member of chosen) await refuseToRemove(member, members, staying, root);
    for (const member of chosen) await remove(transaction, member, { mayDeleteDev: true });
    return chosen;
  });
  for (const member of removed) {
    if (member.manifest) await markSetup(root, member.manifest, false);
    reporter.say('done', `Uninstalled ${nameOf(member)}`);
  }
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

/** Takes a package away. Its dev folder goes too only with `mayDeleteDev`, and only if all of it is pushed. */
export async function remove(transaction: Transaction, member: Member, { mayDeleteDev = false } = {}): Promise<void> {
  const { root, kind } = transaction.session;
  const others = otherRecords(root, member.locked);
  await removeRepos(transaction, member, []);
  const makePlan = () => ({ changes: planRemoval(root, member, others), displaced: [] });
  await commitPackage(transaction, member, undefined, makePlan);

  const { folder: path } = member;
  if (path === undefined || !existsSync(resolve(root, path))) return;
  const keep = (reason: string): void => transaction.apply({ type: 'keep', path, reason });
  if (!isDev(member)) {
    keep(member.locked || member.applied ? 'it holds files of yours' : 'flint.lock does not say what in it is yours');
  } else if (mayDeleteDev && posix.dirname(path) === kind.folder && lstatSync(join(root, path)).isDirectory()) {
    transaction.apply(await planCloneRemoval(root, path));
  } else keep(`it is a dev ${kind.noun}`);
}
