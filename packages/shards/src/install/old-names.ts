import { byInstalledPath, hasOldNames, installedPath } from '../file-names.ts';
import { bytesAt, inFlint, uneditedTest } from '../files/changes.ts';
import type { Transaction } from '../files/transaction.ts';
import type { Locked } from '../lock-file.ts';
import type { Session } from '../session.ts';
import { isDev, type Member, nameOf } from '../survey.ts';

export function needsRenaming({ kind }: Session, member: Member): boolean {
  return kind.noun === 'shard' && !isDev(member) && [member.locked, member.applied].some(hasOldNames);
}

export function describeRenaming(member: Member): string {
  return `take the dev- prefix off the files of ${nameOf(member)}`;
}

/** Takes `dev-` off the names of an installed shard's files, offline, and gives the member as it is then. */
export async function repairNames(transaction: Transaction, member: Member): Promise<Member> {
  if (!needsRenaming(transaction.session, member)) return member;
  renameFiles(transaction, member);
  await transaction.session.record(transaction, member, withNewNames);
  return { ...member, locked: withNewNames(member.locked), applied: withNewNames(member.applied) };
}

function withNewNames(record: Locked | undefined): Locked | undefined {
  if (!record || !hasOldNames(record)) return record;
  return { ...record, contents: Object.fromEntries(byInstalledPath(Object.entries(record.contents))) };
}

/** An edited file keeps its edit under its new name. */
export function renameFiles(transaction: Transaction, member: Member): void {
  const { root } = transaction.session;
  const isUnedited = uneditedTest(member);
  const records = [member.locked, member.applied].flatMap((record) => (record && hasOldNames(record) ? record : []));
  const moves = new Map(
    records.flatMap(({ folder, contents }) =>
      Object.keys(contents).map((inner) => [`${folder}/${inner}`, `${folder}/${installedPath(inner)}`] as const),
    ),
  );
  // Shortest first, so that dev-x has made room for dev-dev-x.
  for (const [from, to] of [...moves].sort(([a], [b]) => a.length - b.length)) {
    const [old, there] = [bytesAt(root, from), bytesAt(root, to)];
    if (!old || from === to) continue;
    if (!there || isUnedited(to, there)) {
      if (there) transaction.remove(inFlint(root, to));
      transaction.moveIn(inFlint(root, from), to);
    } else if (old.equals(there) || isUnedited(from, old)) transaction.remove(inFlint(root, from));
    else transaction.apply({ type: 'keep', path: from, reason: `you have edited both it and ${to}` });
  }
}
