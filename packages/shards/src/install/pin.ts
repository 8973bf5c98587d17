import { FlintError } from '@flint/files/error';
import type { Session } from '../session.ts';
import { isFetchable, parseSource, VERSION, withoutVersion } from '../source.ts';
import {
  type Declaration,
  declarationOf,
  dependentsOf,
  findMember,
  type Member,
  nameOf,
  providerOf,
  versionOf,
} from '../survey.ts';
import { type Release, releasesAt } from '../versions.ts';
import { fetchJob, isLockedAs } from './job.ts';
import { isAtLeast } from './resolve.ts';
import { changePackage } from './run.ts';

function repositoryOf(session: Session, member: Member): string {
  const { source, dev } = declarationOf(member, session);
  const parsed = !dev && isFetchable(source) && parseSource(source, session.root);
  if (parsed && parsed.type === 'git') return parsed.url;
  throw new FlintError(
    `${nameOf(member)} does not come from a git repository, so it has no versions.`,
    'A version is a git tag. Install it from its repository first.',
  );
}

export function versionsOf(session: Session, member: Member): Promise<Release[]> {
  return releasesAt(repositoryOf(session, member), session.root);
}

/** Moves a package to a version, and keeps it there. */
export async function pinPackage(session: Session, input: { name: string; version: string }): Promise<void> {
  const { root, kind, reporter } = session;
  const { name, version: typed } = input;
  if (!VERSION.test(typed)) {
    throw new FlintError(`"${typed}" is not a version.`, `\`flint ${kind.noun} versions ${name}\` lists them.`, {
      code: 'invalid_input',
    });
  }
  const version = typed.replace(/^v/, '');
  const { record } = await changePackage(session, name, async (member, members) => {
    repositoryOf(session, member);
    const address = withoutVersion(declarationOf(member, session).source, root).replace(/#.*/, '');
    const declaration = { source: `${address}@${version}`, dev: false, version };
    const job = await fetchJob(session, member, declaration, { updatesDependencies: true });
    refuseTooOld(root, members, member, job.pkg.manifest.version);
    return job;
  });
  reporter.say('done', `Pinned ${record.name} at ${version}`);
}

function refuseTooOld(root: string, members: Member[], member: Member, version: string): void {
  for (const dependent of dependentsOf(member, members, root)) {
    const unmet = dependent.manifest?.dependencies.find(
      (need) => providerOf(members, dependent, need.source, root) === member && !isAtLeast(version, need.version),
    );
    if (!unmet) continue;
    throw new FlintError(
      `${nameOf(dependent)} needs ${nameOf(member)} ${unmet.version} or later.`,
      `Pin a later version, or first pin an earlier ${nameOf(dependent)}.`,
    );
  }
}

/** The package stays at its commit until it is updated. */
export async function unpinPackage(session: Session, { name }: { name: string }): Promise<void> {
  const { root, kind, reporter } = session;
  const said = await session.change(async (transaction) => {
    const member = findMember(session, transaction.members, name);
    const old = declarationOf(member, session);
    if (old.version === undefined) return `${nameOf(member)} is not pinned`;
    const declaration: Declaration = { source: withoutVersion(old.source, root), dev: old.dev };
    await session.declare(transaction, member, declaration);
    if (isLockedAs(member, old, root)) {
      await session.record(transaction, member, (record) => record && { ...record, source: declaration.source });
    }
    return `Unpinned ${nameOf(member)}. It stays at ${versionOf(member) ?? 'no version'} until \`flint ${kind.noun} update\``;
  });
  reporter.say('done', said);
}
