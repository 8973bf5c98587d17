// A start at login fails unseen, and often before the log is open. So its cause is kept until a start succeeds.

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '@flint/engine/problems';
import { writeAtomic } from '@flint/files/atomic-write';
import { attempt } from '@flint/files/attempt';
import { toFailure } from '@flint/files/error';
import { explainError } from '@flint/platform/explain-error';
import { stateFolder } from '@flint/store/state-folder';

const fileOf = (root: string): string => join(stateFolder(root), 'start-failure.json');

/** A failure to write is ignored, since the caller reports the first one, which matters more. */
export function keepStartFailure(root: string, error: unknown): void {
  const failure = { version: 1, at: new Date().toISOString(), ...toFailure(explainError(error)) };
  // Without the folder, this path is no Flint that has run or was set to start at login.
  if (existsSync(stateFolder(root))) attempt(() => writeAtomic(fileOf(root), `${JSON.stringify(failure)}\n`));
}

export function forgetStartFailure(root: string): void {
  rmSync(fileOf(root), { force: true });
}

export function lastStartFailure(root: string): Problem[] {
  const { version, at, message, fix } = attempt(() => JSON.parse(readFileSync(fileOf(root), 'utf8'))) ?? {};
  if (version !== 1) return [];
  return [{ kind: 'runtime', message: `The start at ${at} failed: ${message}`, fix: String(fix) }];
}
