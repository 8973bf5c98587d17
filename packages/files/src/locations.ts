import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FlintError } from './error.ts';
import { resolveTypedPath } from './paths.ts';

/** The folder of this machine's state: registry, presets and runtimes. */
export function flintHome(): string {
  return process.env.FLINT_HOME ? resolveTypedPath(process.env.FLINT_HOME) : join(homedir(), '.flint');
}

let dist: string | undefined;

/** A path in our own built install, whether this code runs from the bundle or, in tests, from source. */
export function distPath(...parts: string[]): string {
  for (let folder = dirname(fileURLToPath(import.meta.url)); dist === undefined; folder = dirname(folder)) {
    if (existsSync(join(folder, 'dist', 'flint.cjs'))) dist = join(folder, 'dist');
    else if (folder === dirname(folder)) throw new FlintError("Flint's own files are missing.", 'Install Flint again.');
  }
  return join(dist, ...parts);
}

/** Where in a Flint `flint hooks test` puts the copy of a note that it gives to a hook. */
export const TEST_COPIES = '.flint/hook-test';
