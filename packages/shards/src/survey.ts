import { existsSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { relativePath } from '@flint/files/paths';
import { readConfig, readTable } from '@flint/workspace/config';
import { entriesOf } from '@flint/workspace/disk';
import { sameName, slugOf } from '@flint/workspace/names';
import { someText, table, tableOrText } from '@flint/workspace/validate';
import * as z from 'zod/mini';
import { isSourceFolder, type Kind } from './kinds.ts';
import { appliedFile, type Locked, readLock } from './lock-file.ts';
import { type Manifest, readManifest } from './manifest.ts';
import type { Session } from './session.ts';
import { folderInPlace, isFetchable, likelyKey, parseSource, sameSource, versionIn, withVersion } from './source.ts';

export interface Declaration {
  /** With the pin in it, as in `owner/repo@1.2.0`, where that can be fetched. */
  source: string;
  dev: boolean;
  /** The version that it is pinned to. */
  version?: string | undefined;
}

/** All that flint.toml, the lock and the disk say about one package. Any part may be absent. */
export interface Member {
  key: string;
  declaration?: Declaration | undefined;
  /** Its record in flint.lock. */
  locked?: Locked | undefined;
  /** Its record as this machine last applied it. */
  applied?: Locked | undefined;
  /** Where it is or should be, relative to the root. */
  folder?: string | undefined;
  /** Absent when the folder is, or when `problem` says why it cannot be read. */
  manifest?: Manifest | undefined;
  problem?: unknown;
}

const declaration = tableOrText(
  'source',
  table({
    source: z.optional(someText),
    git: z.optional(someText),
    dev: z.optional(z.boolean()),
    version: z.optional(z.coerce.string()),
  }).check(z.refine(({ source, git }) => Boolean(source ?? git), 'needs a source, as in { source = "owner/repo" }')),
);

function declaredMembers(root: string, kind: Kind): Member[] {
  const declared = readTable(readConfig(root), kind.table, z.record(z.string(), declaration));
  return Object.entries(declared).map(([key, { source: written = '', git, dev = false, version: pin }]) => {
    const source = dev && written.startsWith('path:') ? written : (git ?? written);
    const version = pin?.trim() || versionIn(source, root) || versionIn(written, root);
    const isInPlace = dev || folderInPlace(root, kind, source) !== undefined;
    return {
      key,
      declaration: { source: version ? withVersion(source, version, root) : source, dev: isInPlace, version },
    };
  });
}

/** The lock does not know a dev package that was declared by hand. */
export function declaredDevFolders(root: string, kind: Kind): string[] {
  return declaredMembers(root, kind).flatMap((member) => folderOf(member, root) ?? []);
}

export async function survey(root: string, kind: Kind): Promise<Member[]> {
  const members = declaredMembers(root, kind);
  const records = { locked: readLock(root)[kind.table], applied: (await appliedFile(root).read())[kind.table] };
  for (const which of ['locked', 'applied'] as const) {
    for (const [key, record] of Object.entries(records[which])) {
      // A key that was renamed in flint.toml is still the same package.
      const isRenamed = (member: Member): boolean =>
        !Object.hasOwn(records[which], member.key) && sameSource(member.declaration?.source ?? '', record.source, root);
      const member = members.find((each) => each.key === key) ?? members.find(isRenamed);
      if (member) member[which] = record;
      else members.push({ key, [which]: record });
    }
  }
  for (const member of members) member.folder = folderOf(member, root);
  addUnrecorded(members, root, kind);
  for (const member of members) Object.assign(member, manifestIn(member.folder, root, kind));
  return members;
}

function folderOf({ declaration, locked, applied }: Member, root: string): string | undefined {
  const source = declaration?.dev && declaration.source.startsWith('path:') && parseSource(declaration.source, root);
  return source && source.type === 'path' ? relativePath(root, source.folder) : (locked ?? applied)?.folder;
}

/** The folders in Shards/ or Mods/ that hold a manifest, but for those that are `known`. Sources come last. */
export function packageFolders(
  root: string,
  kind: Kind,
  known: string[] = [],
): { folder: string; manifest?: Manifest | undefined }[] {
  return entriesOf(join(root, kind.folder))
    .map(({ name }) => `${kind.folder}/${name}`)
    .filter(
      (folder) => !known.some((each) => sameName(each, folder)) && existsSync(join(root, folder, kind.manifestFile)),
    )
    .sort((a, b) => Number(isSourceFolder(a)) - Number(isSourceFolder(b)))
    .map((folder) => ({ folder, ...manifestIn(folder, root, kind) }));
}

/** Folders that were copied in by hand, or installed by another tool or before there was a lock. */
function addUnrecorded(members: Member[], root: string, kind: Kind): void {
  const known = members.flatMap(({ folder }) => folder ?? []);
  for (const { folder, manifest } of packageFolders(root, kind, known)) {
    const name = posix.basename(folder);
    const isSource = isSourceFolder(folder);
    const plain = slugOf(isSource ? name.replace(/^\([^)]*\)/, '') : name);
    const names = [plain, slugOf(manifest?.name ?? name), manifest?.shorthand];
    const isNamed = ({ key, declaration }: Member): boolean =>
      declaration !== undefined && [slugOf(key), likelyKey(declaration.source)].some((each) => names.includes(each));
    // A source folder stands in only for what cannot be fetched, since it must never be written over.
    const mayTake = (each: Member): boolean =>
      !each.folder && (isSource ? !isFetchable(sourceOf(each) ?? '') : !isDev(each));
    const member =
      members.find((each) => each.key === (isDev(each) ? plain : slugOf(name))) ??
      members.find((each) => mayTake(each) && isNamed(each));
    // NUU's tool keeps a shard's source beside the copy that it builds from it.
    const isBesideItsBuild = isSource && !name.startsWith('(Dev)') && members.some(isNamed);
    if (member) member.folder ??= folder;
    else if (!isBesideItsBuild) members.push({ key: slugOf(name), folder });
  }
}

function manifestIn(folder: string | undefined, root: string, kind: Kind): Pick<Member, 'manifest' | 'problem'> {
  if (folder === undefined || !existsSync(resolve(root, folder, kind.manifestFile))) return {};
  try {
    return { manifest: readManifest(kind, resolve(root, folder), folder) };
  } catch (problem) {
    return { problem };
  }
}

export function nameOf(member: Member): string {
  return member.manifest?.name ?? (member.locked ?? member.applied)?.name ?? member.key;
}

export function versionOf(member: Member): string | undefined {
  return (isDev(member) ? undefined : member.locked?.version) ?? member.manifest?.version;
}

export function isDev({ declaration, locked, applied }: Member): boolean {
  return (declaration ?? locked ?? applied)?.dev ?? false;
}

/** Whether it is declared as `@org/name` and never was fetched, so that its folder is all there is of it. */
export function isOnDiskOnly({ declaration, locked, folder }: Member): boolean {
  return declaration !== undefined && !isFetchable(declaration.source) && !locked && folder !== undefined;
}

export function sourceOf({ declaration, locked, applied }: Member): string | undefined {
  return (declaration ?? locked ?? applied)?.source;
}

/** The one package that a person means by a key, name, shorthand or source, which are tried in that order. */
export function findMember({ root, kind }: Session, members: Member[], typed: string): Member {
  const ways: ((member: Member) => boolean)[] = [
    ({ key }) => sameName(key, typed),
    (member) => sameName(nameOf(member), typed) || member.key === slugOf(typed),
    ({ manifest }) => manifest?.shorthand !== undefined && sameName(manifest.shorthand, typed),
    (member) => sourceOf(member) !== undefined && sameSource(sourceOf(member) ?? '', typed, root),
  ];
  const [found, ...others] = ways.map((way) => members.filter(way)).find((all) => all.length > 0) ?? [];
  if (found && others.length === 0) return found;
  const keys = (found ? [found, ...others] : members).map(({ key }) => key);
  if (found)
    throw new FlintError(`"${typed}" could mean ${keys.join(' or ')}.`, 'Give one of those.', { code: 'ambiguous' });
  throw new FlintError(
    `No ${kind.noun} named "${typed}" is installed.`,
    `${didYouMean(typed, keys)} \`flint ${kind.noun} list\` shows what is.`.trim(),
    { code: 'not_found' },
  );
}

export function memberFrom(members: Member[], source: string, root: string): Member | undefined {
  return members.find((member) => sameSource(sourceOf(member) ?? '', source, root));
}

/** The member that a dependency names. A dev copy stands in for the package that it was made from. */
export function providerOf(members: Member[], dependent: Member, source: string, root: string): Member | undefined {
  const standsIn = (member: Member): boolean =>
    member.key === dependent.locked?.requires[source] ||
    (member.key === likelyKey(source) && (isDev(member) || !isFetchable(source)));
  return memberFrom(members, source, root) ?? members.find(standsIn);
}

export function dependentsOf(member: Member, members: Member[], root: string): Member[] {
  const needsIt = (other: Member): boolean => {
    const sources =
      other.manifest?.dependencies.map(({ source }) => source) ?? Object.keys(other.locked?.requires ?? {});
    return sources.some((source) => providerOf(members, other, source, root) === member);
  };
  return members.filter((other) => other !== member && sourceOf(other) !== undefined && needsIt(other));
}

export function declarationOf(member: Member, { kind }: Session): Declaration {
  if (member.declaration) return member.declaration;
  throw new FlintError(
    `${nameOf(member)} is not declared in flint.toml.`,
    `Declare it with \`flint ${kind.noun} install <source>\`, or uninstall it.`,
  );
}

export function notInstalled(member: Member): FlintError {
  const fix = 'Run `flint sync` to install it.';
  return new FlintError(`${nameOf(member)} is declared, but not installed.`, fix, { code: 'not_found' });
}
