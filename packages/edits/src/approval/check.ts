import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Failure, FlintError } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { hooksFromFiles } from '@flint/hooks/config/operations';
import { CONFIG_FILE } from '@flint/hooks/config/parse';
import { scriptNames } from '@flint/vault/config-file';
import { type ApprovedFiles, readApproval } from './approval-file.ts';

/** A file's times may be this coarse, so a younger one can change again without a sign. */
const SETTLED_MS = 2000;
const MOST_NAMED = 5;

/** How a Flint whose hooks are locked stands. */
export interface Approval {
  /** flint-hooks.toml as it was approved. */
  configText: string;
  /** Names the files that differ from what was approved. While there is one, nothing runs. */
  failure?: Failure;
}

const hashes = new Map<string, { stamp: string; hash: string }>();

/** Undefined while the hooks are not locked. */
export function approvalOf(root: string): Approval | undefined {
  const approved = readApproval(root);
  if (!approved) return undefined;
  const changed = pathsToCheck(root, approved).filter((path) => hashAt(resolve(root, path)) !== approved[path]?.hash);
  return {
    configText: approved[CONFIG_FILE]?.text ?? '',
    failure: changed.length > 0 ? failureOf(changed) : undefined,
  };
}

/** The files that were approved, and the files that would run because of their name or place alone. */
export function pathsToCheck(root: string, approved: ApprovedFiles): string[] {
  const names = scriptNames(root);
  const found = [
    ...hooksFromFiles(names, '').map(({ name }) => name),
    ...names.filter((name) => name.startsWith('flint-')).map((name) => `hooks/${name}`),
    // This folder comes before the system's folders on a hook's PATH.
    ...namesIn(join(root, 'node_modules/.bin')).map((name) => `node_modules/.bin/${name}`),
  ];
  return [...new Set([CONFIG_FILE, ...Object.keys(approved), ...found])];
}

function failureOf(changed: string[]): Failure {
  const more = changed.length > MOST_NAMED ? ` and ${changed.length - MOST_NAMED} more` : '';
  return {
    message: `The hooks are locked, and ${changed.slice(0, MOST_NAMED).join(', ')}${more} changed. No hook runs until you approve that.`,
    fix: 'Read the difference with `flint hooks approve`. If the change is not yours, take it back.',
  };
}

export function requireApproval(root: string): void {
  const failure = approvalOf(root)?.failure;
  if (failure) throw new FlintError(failure.message, failure.fix, { code: 'blocked' });
}

/** Undefined for a file that is missing or cannot be read, and so cannot be run. */
function hashAt(file: string): string | undefined {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile()) return undefined;
    const stamp = [stats.ino, stats.ctimeMs, stats.mtimeMs, stats.size].join();
    const known = hashes.get(file);
    if (known?.stamp === stamp) return known.hash;
    const hash = hashOf(readFileSync(file));
    if (Date.now() - stats.ctimeMs > SETTLED_MS) hashes.set(file, { stamp, hash });
    return hash;
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): string[] {
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
}
