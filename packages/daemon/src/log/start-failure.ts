// A start at login fails unseen, and often before the log is open. So its cause is kept until a start succeeds.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '@flint/engine/problems';
import { writeAtomic } from '@flint/files/atomic-write';
import { toFailure } from '@flint/files/error';
import { explainError } from '@flint/platform/explain-error';
import { stateFolder } from '@flint/store/state-folder';

const fileOf = (root: string): string => join(stateFolder(root), 'start-failure.json');

export function keepStartFailure(root: string, error: unknown): void {
  try {
    const failure = { version: 1, at: new Date().toISOString(), ...toFailure(explainError(error)) };
    // Without the folder, this path is no Flint that has run or was set to start at login.
    if (existsSync(stateFolder(root))) writeAtomic(fileOf(root), `${JSON.stringify(failure)}\n`);
  } catch {
    // The caller reports the failure itself, which matters more.
  }
}

export function forgetStartFailure(root: string): void {
  rmSync(fileOf(root), { force: true });
}

export function lastStartFailure(root: string): Problem[] {
  try {
    const { version, at, message, fix } = JSON.parse(readFileSync(fileOf(root), 'utf8'));
    return version === 1
      ? [{ kind: 'runtime', message: `The start at ${at} failed: ${message}`, fix: String(fix) }]
      : [];
  } catch {
    return [];
  }
}
