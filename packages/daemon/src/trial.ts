// Before a daemon hands over to another install, it checks that the other can run: `daemon.cjs <root> --trial`.
import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { FlintError, messageOf } from '@flint/files/error';
import type { Install } from '@flint/platform/build';
import { withHistory } from '@flint/store/history';
import { loadConfig } from '@flint/vault/config-file';
import { readConfig } from '@flint/workspace/config';

export const TRIAL = '--trial';
const TRIAL_MS = 60_000;

export async function tryOut({ node, dist }: Install, root: string): Promise<void> {
  try {
    const options = { timeout: TRIAL_MS, killSignal: 'SIGKILL', windowsHide: true } as const;
    await promisify(execFile)(node, [join(dist, 'daemon.cjs'), root, TRIAL], options);
  } catch (error) {
    const { stdout = '', stderr = '' } = error as { stdout?: string; stderr?: string };
    const cause = stdout.trim() || /^\w*Error.*/m.exec(stderr)?.[0] || stderr.trim() || messageOf(error);
    throw new FlintError(
      `${dist} does not start on ${node}. ${cause.slice(0, 1000)}`,
      'Correct that, or install Flint again. The runtime then restarts by itself.',
    );
  }
}

/** What the other install runs. It changes nothing, and fails if that install could not run the Flint. */
export function trial(root: string): void {
  try {
    checkConfiguration(root);
    // Loads SQLite, and refuses the database of a newer version.
    withHistory(root, () => {});
    createRequire(import.meta.url).resolve('tsx');
  } catch (error) {
    console.log(messageOf(error));
    process.exitCode = 1;
  }
}

/** Throws if the configuration is broken. The running daemon has the last good one, but a new daemon would not. */
export function checkConfiguration(root: string): void {
  readConfig(root);
  loadConfig(root);
}
