import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { FlintError } from '@flint/files/error';
import { sameName, slugOf } from '@flint/workspace/names';
import { checkedFolder, type Wanted } from '../fetch.ts';
import { byInstalledPath } from '../file-names.ts';
import type { Kind } from '../kinds.ts';
import type { Manifest } from '../manifest.ts';
import { hashesOf, type Package, readPackage } from '../package.ts';
import type { Session } from '../session.ts';
import { folderInPlace, isFetchable, sameSource, sameVersion, versionIn } from '../source.ts';
import { type Declaration, isOnDiskOnly, type Member, nameOf, sourceOf } from '../survey.ts';

/** How a job differs from a plain install. */
export interface Policy {
  /** Treats every `once` file as a `force` one. */
  overwrite?: boolean;
  /**
   * Puts back a `once` file that has gone. That is not the default, because people rename, archive and delete notes.
   * `anew` gives it new ids, since the old note may live on under another name.
   */
  restore?: 'as-locked' | 'anew' | undefined;
  /** For a package that another tool installed: a `once` note of one of these names was moved, and is not made again. */
  namesInMesh?: Set<string>;
  /** Updates an installed dependency that is too old. */
  updatesDependencies?: boolean;
  /** Takes what the sources hold now, for the package and for any repo that has to be cloned. */
  latest?: boolean;
  /** Puts the package's own files back as published, with a backup of any that were edited. */
  reset?: boolean;
  /** Runs onInstall although nothing about the package has changed. */
  rerun?: boolean;
}

/** One package to be brought into the Flint. Install, update, sync, heal and dev differ only in their jobs. */
export interface Job {
  /** What is known of the package before the job. For a new package that is only its key. */
  member: Member;
  declaration: Declaration;
  pkg: Package;
  /** Where the package will be, relative to the root. */
  folder: string;
  policy: Policy;
  /** A dev package that was made ready elsewhere, and moves to `folder` as it is. */
  prepared?: string;
  /** The key of the shard that provides each dependency, once they are resolved. */
  requires?: Record<string, string>;
  /** For a dependency, the name of the shard that needs it. */
  neededBy?: string;
}

/** Whether the lock still describes what flint.toml asks for. */
export function isLockedAs({ locked }: Member, declaration: Declaration, root: string): boolean {
  if (!locked || locked.dev || !meetsPin(declaration, locked.version, root)) return false;
  return sameSource(locked.source, declaration.source, root, { exactly: true });
}

/** A pin that selects a tag is met by that tag. Any other must be the version in the manifest. */
function meetsPin({ source, version: pin }: Declaration, version: string, root: string): boolean {
  const tag = isFetchable(source) ? versionIn(source, root) : undefined;
  return pin === undefined || sameVersion(pin, tag ?? version);
}

export function refuseUnmetPin(declaration: Declaration, { name, version }: Manifest, root: string): void {
  if (meetsPin(declaration, version, root)) return;
  throw new FlintError(
    `flint.toml pins ${name} to version "${declaration.version}", but ${declaration.source} has ${version}.`,
    'Correct the version or take it out. Only a git source without a #ref can be moved to one, and only to an exact one.',
  );
}

/** A fetched package with the names that its files get in the Flint. */
export function asInstalled({ noun }: Kind, pkg: Package): Package {
  return noun === 'shard' && pkg.contents ? { ...pkg, contents: byInstalledPath(pkg.contents) } : pkg;
}

/** What to fetch so that the version does not move. */
export function asLocked(member: Member, declaration: Declaration, root: string): Wanted {
  return {
    source: declaration.source,
    commit: isLockedAs(member, declaration, root) ? member.locked?.commit : undefined,
  };
}

/** A job that reads the package from the folder where it is installed, and so needs no network. */
export function jobInPlace({ root, kind }: Session, member: Member, declaration: Declaration, policy: Policy): Job {
  const { folder } = member;
  if (folder === undefined || !existsSync(resolve(root, folder))) {
    throw new FlintError(
      `${folder ?? `The ${kind.noun} ${member.key}`} is not there.`,
      declaration.dev ? 'Put the folder back, or correct its path in flint.toml.' : 'Run `flint sync` to install it.',
    );
  }
  const pkg = readPackage(kind, checkedFolder(resolve(root, folder), root), folder);
  refuseUnmetPin(declaration, pkg.manifest, root);
  return { member, declaration, pkg, folder, policy };
}

/** A job for a declared package, at its locked version unless `latest` is set. */
export async function fetchJob(
  session: Session,
  member: Member,
  declaration: Declaration,
  policy: Policy,
): Promise<Job> {
  const { root, kind, fetcher } = session;
  const { latest } = policy;
  if (declaration.dev) return jobInPlace(session, member, declaration, policy);
  if (isOnDiskOnly(member) && !isFetchable(declaration.source)) {
    throw new FlintError(
      `${nameOf(member)} exists only in ${member.folder}, so Flint leaves it as it is.`,
      'To have it fetched, add git = "owner/repo" to its entry in flint.toml.',
    );
  }
  const fetched = await fetcher.get(latest ? { source: declaration.source } : asLocked(member, declaration, root));
  const pkg = asInstalled(kind, fetched);
  refuseUnmetPin(declaration, pkg.manifest, root);
  const isLocked = !latest && isLockedAs(member, declaration, root);
  const isSame = ({ contents }: Package): boolean => isDeepStrictEqual(hashesOf(contents), member.locked?.contents);
  if (isLocked && !pkg.commit && ![pkg, fetched].some(isSame)) {
    throw new FlintError(
      `${declaration.source} has changed since ${nameOf(member)} was installed from it.`,
      `Run \`flint ${kind.noun} update ${member.key}\` to take it as it is now.`,
    );
  }
  // When the package's whole folder is gone, as in a clone with only flint.toml and the lock, its `once` files come back too.
  const restore = member.folder && existsSync(resolve(root, member.folder)) ? undefined : 'as-locked';
  return { member, declaration, pkg, folder: `${kind.folder}/${pkg.manifest.name}`, policy: { restore, ...policy } };
}

/** The package that a new one of this name would take the place of, or else a member for it. */
export function memberFor(members: Member[], { manifest }: Package): Member {
  const key = slugOf(manifest.name) || manifest.name;
  return (
    members.find((member) => member.key === key) ??
    members.find((member) => sourceOf(member) && sameName(nameOf(member), manifest.name)) ?? { key }
  );
}

/** A job for a source that flint.toml does not have yet. Its member may turn out to be a package of the same name. */
export async function newJob(session: Session, members: Member[], source: string, policy: Policy): Promise<Job> {
  const folder = folderInPlace(session.root, session.kind, source);
  const job = await fetchJob(session, { key: '', folder }, { source, dev: folder !== undefined }, policy);
  return { ...job, member: memberFor(members, job.pkg) };
}
