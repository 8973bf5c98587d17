import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { isMissing } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { flintHome } from '@flint/files/locations';

/** runtime.json: whose state a folder holds, and the process that last ran on it. */
export interface KnownRuntime {
  version: 1;
  path: string;
  pid?: number;
  /** Tells that process from a later one with the same pid. */
  processStart?: string;
}

/** `root` is a real path. Stored state is found by this id, so the formula must not change. */
export function runtimeId(root: string): string {
  return hashOf(root).slice(0, 12);
}

let last: { root: string; home: string | undefined; folder: string } | undefined;

export function stateFolder(root: string): string {
  // The daemon asks for every file that it reads, so the hash and the path are kept.
  const home = process.env.FLINT_HOME;
  if (last?.root !== root || last.home !== home)
    last = { root, home, folder: join(flintHome(), 'runtimes', runtimeId(root)) };
  return last.folder;
}

/** Only the owner may enter: the folder holds the control socket, and notes' frontmatter. */
export function makeStateFolder(root: string): string {
  mkdirSync(stateFolder(root), { recursive: true, mode: 0o700 });
  return stateFolder(root);
}

export function recordFile(folder: string): string {
  return join(folder, 'runtime.json');
}

/** A missing or damaged record does no harm, since every start writes it anew. */
export function readRecord(folder: string): KnownRuntime | undefined {
  const record = attempt(() => JSON.parse(readFileSync(recordFile(folder), 'utf8')));
  return typeof record?.path === 'string' ? record : undefined;
}

/** Every Flint whose runtime has run on this machine, whether or not its folder is still there. */
export function knownRuntimes(): KnownRuntime[] {
  const folder = join(flintHome(), 'runtimes');
  try {
    return readdirSync(folder).flatMap((id) => readRecord(join(folder, id)) ?? []);
  } catch (error) {
    if (isMissing(error)) return [];
    throw error;
  }
}
