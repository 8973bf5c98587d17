import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readConfig } from '@flint/workspace/config';
import { readIdentity } from '@flint/workspace/identity';
import type { FileChange } from '../files/changes.ts';
import { hashesOf, planContents } from '../files/plan-contents.ts';
import { planEntries } from '../files/plan-entries.ts';
import { planRemoval } from '../files/plan-removal.ts';
import { KINDS } from '../kinds.ts';
import { type Locked, readLock, sameRecord } from '../lock-file.ts';
import type { Manifest } from '../manifest.ts';
import { asLockedRepo, needsCloning, type WantedRepo } from '../repos.ts';
import type { Session } from '../session.ts';
import type { Member } from '../survey.ts';
import { checkJob } from './check-job.ts';
import type { Job } from './job.ts';

export interface JobPlan {
  changes: FileChange[];
  /** The repos that are not cloned yet, or not as the lock has them. */
  repos: WantedRepo[];
  /** The onInstall commands that are due. */
  commands: string[];
  /** Whether this version is new to this machine. */
  isNewVersion: boolean;
  /** The destinations that are left out, because a shard must not write there. */
  skipped: string[];
  /** The paths at which the package replaces a file or symlink that is not its own. */
  displaced: string[];
  record: Locked;
}

/** The lock's records of every package but this one. */
export function otherRecords(root: string, member: Member): Locked[] {
  const lock = readLock(root);
  return Object.values(KINDS)
    .flatMap(({ table }) => Object.values(lock[table]))
    .filter((record) => !sameRecord(record, member.locked));
}

/** Works out what a job would change. It reads the disk, and writes nothing. */
export function planJob(session: Session, job: Job): JobPlan {
  const { root, kind } = session;
  const { member, declaration, pkg, folder, policy } = job;
  const { manifest, contents } = pkg;
  const others = otherRecords(root, member);
  const { entries, folders, skipped } = checkJob(session, job, others);
  const placed = planEntries(
    root,
    member,
    entries,
    kind.noun === 'mod' ? modVariables(root, manifest) : undefined,
    policy,
  );
  // A package that is read where it stands is still the version in the lock.
  const kept = contents || declaration.dev ? undefined : member.locked;
  const record: Locked = {
    name: kept?.name ?? manifest.name,
    version: kept?.version ?? manifest.version,
    source: kept?.source ?? declaration.source,
    commit: kept?.commit ?? pkg.commit,
    dev: declaration.dev || undefined,
    folder,
    requires: job.requires ?? member.locked?.requires ?? {},
    contents: contents ? hashesOf(contents) : (kept?.contents ?? {}),
    installed: placed.installed,
    folders,
    repos: manifest.repos.map(({ name }) => name),
  };
  const isAbsent = (path: string): boolean => !existsSync(join(root, path));
  const { applied } = member;
  const isNewVersion = !applied || applied.folder !== folder || !isDeepStrictEqual(applied.contents, record.contents);
  return {
    changes: [
      ...planRemoval(root, member, [record, ...others]),
      ...(contents ? planContents(root, member, folder, contents, policy.reset ?? false) : []),
      ...folders.filter(isAbsent).map((path) => ({ type: 'create-folder' as const, path })),
      ...placed.changes,
    ],
    repos: manifest.repos
      .map((repo) => asLockedRepo(root, repo, others))
      .filter((repo) => needsCloning(root, repo))
      .map((repo) => (policy.latest ? { ...repo, commit: undefined } : repo)),
    commands: isNewVersion || policy.rerun ? manifest.onInstall : [],
    isNewVersion,
    skipped,
    displaced: placed.displaced,
    record,
  };
}

function modVariables(root: string, manifest: Manifest): Record<string, string> {
  return {
    'flint.name': readConfig(root).name,
    'flint.created': readIdentity(root)?.created ?? '',
    'mod.name': manifest.name,
    'mod.shorthand': manifest.shorthand ?? '',
  };
}
