import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { FlintError, messageOf } from '@flint/files/error';
import { isInside, resolveTypedPath, whereItLeads } from '@flint/files/paths';
import { listFolder } from '@flint/files/real-disk';
import { readConfig } from './config.ts';
import { GENERATED_FOLDERS } from './layout.ts';
import { sameName } from './names.ts';
import { entryFor, findFlint, isPresent, listFlints, type RegisteredFlint, registryFile } from './registry.ts';

/** The entry that a person means by a name or a path. Its folder may be gone. */
export async function findEntry(nameOrPath: string, base?: string): Promise<RegisteredFlint> {
  const flints = await listFlints();
  const typed = resolveTypedPath(nameOrPath, base);
  const atPath = flints.find(({ path }) => path === typed) ?? flints.find(({ path }) => path === whereItLeads(typed));
  const [named, ...namesakes] = flints.filter(({ name }) => sameName(name, nameOrPath));
  if (atPath) return atPath;
  if (named && namesakes.length === 0) return named;
  if (!named && nameOrPath.includes('/')) {
    throw new FlintError(`${typed} is not registered.`, 'Run `flint list` to see what is.', { code: 'not_found' });
  }
  if (!named) return findFlint(nameOrPath);
  const paths = [named, ...namesakes].map(({ path }) => path);
  throw new FlintError(`Several Flints are named "${nameOrPath}": ${paths.join(', ')}.`, 'Give the path of one.', {
    code: 'ambiguous',
  });
}

export interface EntryCheck {
  name: string;
  path: string;
  status: 'valid' | 'outdated' | 'duplicate' | 'missing' | 'unreadable';
  /** Why it is unreadable. */
  problem: string | null;
}

/** Drops entries that lead to no Flint or repeat another, and refreshes the rest. A broken flint.toml keeps its entry. */
export async function validateRegistry(options: { under?: string; dryRun?: boolean }): Promise<EntryCheck[]> {
  const under = options.under === undefined ? undefined : whereItLeads(resolveTypedPath(options.under));
  return registryFile().update((registry) => {
    const kept: RegisteredFlint[] = [];
    const checks: EntryCheck[] = [];
    for (const entry of registry.flints) {
      const isChecked = under === undefined || isInside(under, entry.path);
      const { status, problem = null, keep } = isChecked ? checkEntry(entry, kept) : { status: undefined, keep: entry };
      if (keep) kept.push(keep);
      if (status) checks.push({ name: (keep ?? entry).name, path: entry.path, status, problem });
    }
    if (!options.dryRun) registry.flints = kept;
    return checks;
  });
}

function checkEntry(
  entry: RegisteredFlint,
  earlier: RegisteredFlint[],
): { status: EntryCheck['status']; problem?: string; keep?: RegisteredFlint } {
  if (!isPresent(entry)) return { status: 'missing' };
  const root = whereItLeads(entry.path);
  if (earlier.some(({ path }) => path === root)) return { status: 'duplicate' };
  try {
    const keep = entryFor(readConfig(root), entry);
    return { status: sameEntry(keep, entry) ? 'valid' : 'outdated', keep };
  } catch (error) {
    return { status: 'unreadable', problem: messageOf(error), keep: entry };
  }
}

export function sameEntry(a: RegisteredFlint, b: RegisteredFlint): boolean {
  const text = (entry: RegisteredFlint): string => JSON.stringify(entry, Object.keys({ ...a, ...b }));
  return text(a) === text(b);
}

/** The real paths of the Flints in and below a folder. Hidden folders, symlinks and a Flint's copies are passed by. */
export function* scanForFlints(folder: string, onFolder: (path: string) => void): Generator<string> {
  onFolder(folder);
  // Other tools have a flint.toml too. A broken one counts, so that registering it says what is wrong.
  const isFlint = isPresent({ path: folder }) && attempt(() => 'flint' in readConfig(folder).tables) !== false;
  if (isFlint) yield realpathSync.native(folder);
  // A home folder always has some subfolders that cannot be read.
  for (const { name } of attempt(() => listFolder(folder))?.filter((entry) => entry.isDirectory()) ?? []) {
    const isPassed = name.startsWith('.') || name === 'node_modules' || (isFlint && GENERATED_FOLDERS.includes(name));
    if (!isPassed) yield* scanForFlints(join(folder, name), onFolder);
  }
}
