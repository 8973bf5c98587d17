import { statSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { jsonText, readJson, StateFile } from '@flint/workspace/state-file';
import { validate } from '@flint/workspace/validate';
import * as z from 'zod/mini';

const VERSION = 1;

const texts = z.array(z.string());
const textsByName = z.record(z.string(), z.string());
const optionalText = z.optional(z.string());
const commit = z.string().check(z.regex(/^[\da-f]{40,64}$/));
const installedFile = z.object({
  mode: z.enum(['once', 'force']),
  /** The hash of what Flint wrote. It is null when the user had a file there already, which then stays the user's. */
  hash: z.nullable(z.string()),
  template: z.string(),
  /** What was filled into the template, so that it comes out the same on every machine. */
  filled: z.optional(z.object({ uuid: z.optional(texts), date: optionalText, now: optionalText })),
});
const locked = z.object({
  name: z.string(),
  version: z.string(),
  source: z.string(),
  commit: z.optional(commit),
  dev: z.optional(z.boolean()),
  folder: z.string(),
  /** For each source that the package depends on, the key of the shard that provides it. */
  requires: textsByName,
  /** The hash of each of the package's own files, by its path in `folder`. */
  contents: textsByName,
  /** The files that the package put elsewhere, by their paths from the root. */
  installed: z.record(z.string(), installedFile),
  folders: texts,
  repos: texts,
});
const byKey = z._default(z.record(z.string(), locked), () => ({}));
const lockedRepo = z.object({ url: z.string(), branch: optionalText, commit });
/** Repos are listed by name, apart from the shards, because several shards may share one. */
const schema = z.object({ shards: byKey, mods: byKey, repos: z.optional(z.record(z.string(), lockedRepo)) });

export type InstalledFile = z.infer<typeof installedFile>;
/** The record of one package as it was installed. */
export type Locked = z.infer<typeof locked>;
export type LockedRepo = z.infer<typeof lockedRepo>;
type Lock = z.infer<typeof schema>;

export const LOCK_FILE = 'flint.lock';

let last: { stamp: string; lock: Lock } | undefined;

/** Every package's plan asks for it, so it is parsed again only when it has changed. Do not edit the result. */
export function readLock(root: string): Lock {
  const file = join(root, LOCK_FILE);
  const fix = 'Restore it from git; after a merge conflict, take either side and run `flint sync`.';
  const stats = statSync(file, { bigint: true, throwIfNoEntry: false });
  const stamp = [file, stats?.ino, stats?.size, stats?.ctimeNs].join();
  if (last?.stamp !== stamp) {
    last = { stamp, lock: validate(schema, readJson(file, fix, (version) => version > VERSION) ?? {}, file) };
  }
  return last.lock;
}

/** The keys are sorted, so that git can merge two people's installs. A repo that no shard has any more is left out. */
export function lockText(lock: Lock): string {
  const sorted = (all: object): object => Object.fromEntries(Object.entries(all).sort(([a], [b]) => (a < b ? -1 : 1)));
  const inUse = Object.values(lock.shards).flatMap(({ repos }) => repos);
  const kept = Object.entries(lock.repos ?? {}).filter(([name]) => inUse.includes(name));
  const repos = kept.length > 0 ? sorted(Object.fromEntries(kept)) : undefined;
  return jsonText({ version: VERSION, shards: sorted(lock.shards), mods: sorted(lock.mods), repos });
}

export const APPLIED_FILE = '.flint/packages.json';

/** The lock as this machine last applied it. After a pull it tells the files of an old version from edited ones. */
export function appliedFile(root: string): StateFile<Lock> {
  return new StateFile(join(root, APPLIED_FILE), schema, '`flint sync` rebuilds it.');
}

export function sameRecord(a: Locked | undefined, b: Locked | undefined): boolean {
  // The records are compared as JSON, which drops the keys that are undefined.
  const stored = (record?: Locked): unknown => record && JSON.parse(JSON.stringify(record));
  return a === b || (a?.folder === b?.folder && isDeepStrictEqual(stored(a), stored(b)));
}

/** The lock's records of all packages, shards and mods alike, except `own`. */
export function otherRecords(root: string, own: Locked | undefined): Locked[] {
  const { shards, mods } = readLock(root);
  return [...Object.values(shards), ...Object.values(mods)].filter((record) => !sameRecord(record, own));
}
