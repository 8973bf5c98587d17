// Both ends of starting a background process: the command waits, and the process tells it how the start goes.

import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Failure, FlintError, toFailure } from '@flint/files/error';
import { distPath, flintHome } from '@flint/files/locations';
import type { Install } from './build.ts';
import { explainError } from './explain-error.ts';
import { nodePath } from './lasting-paths.ts';
import { withoutHookVariables } from './scripts/environment.ts';

const V8_FLAGS = [
  // A burst would otherwise grow the young heap by tens of megabytes, for no gain in speed.
  '--max-semi-space-size=4',
  // The first save after an idle time would otherwise wait for its code to be compiled again.
  '--no-flush-bytecode',
];
/**
 * Without this setting, glibc keeps the memory of a burst or an ended thread. The unusual value lets us tell it from a
 * user's own.
 */
const TRIM = { name: 'MALLOC_TRIM_THRESHOLD_', value: '131071' };

type StartReport<Ready> = { progress: number } | { ready: Ready } | { failure: Failure };

export interface BackgroundStart {
  /** For messages, such as "The runtime". */
  name: string;
  bundle: string;
  /** The install to start. The default is the one that is running. */
  install?: Install;
  args: string[];
  /** Gets what Node prints when it dies. */
  crashFile: string;
  onProgress?(progress: number): void;
}

/** Starts one of our bundles so that it outlives this command, and gives what it reports as `ready`. */
export function startInBackground<Ready>({
  name,
  bundle,
  install = { node: nodePath(), dist: distPath() },
  args,
  crashFile,
  onProgress,
}: BackgroundStart): Promise<Ready> {
  const stderr = openSync(crashFile, 'w', 0o600);
  const child = spawn(install.node, [...V8_FLAGS, join(install.dist, bundle), ...args], {
    cwd: '/',
    env: {
      [TRIM.name]: TRIM.value,
      ...withoutHookVariables(process.env),
      ...(process.env.FLINT_HOME && { FLINT_HOME: flintHome() }),
    },
    stdio: ['ignore', 'ignore', stderr, 'ipc'],
    detached: true,
    windowsHide: true,
  });
  closeSync(stderr);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('message', (report: StartReport<Ready>) => {
      if ('progress' in report) return onProgress?.(report.progress);
      // The start is decided, and a caller that lives on may remove the crash file before the process has ended.
      child.removeAllListeners('close');
      if ('failure' in report) return reject(new FlintError(report.failure.message, report.failure.fix));
      child.disconnect();
      child.unref();
      resolve(report.ready);
    });
    child.on('close', (code, signal) => {
      const said = /^\w*Error.*/m.exec(readFileSync(crashFile, 'utf8'))?.[0] ?? '';
      const message = `${name} ended while starting (${signal ?? `exit ${code}`}). ${said}`.trim();
      reject(new FlintError(message, `See ${crashFile}.`));
    });
  });
}

/** For the background process to call first, so that its scripts get the user's environment. */
export function dropStartVariables(): void {
  if (process.env[TRIM.name] === TRIM.value) delete process.env[TRIM.name];
}

/** Settles once the command has been told, or at once if it is gone. */
export function reportStart<Ready>(report: StartReport<Ready>): Promise<unknown> {
  return new Promise((resolve) =>
    process.connected ? process.send?.(report, undefined, undefined, resolve) : resolve(null),
  );
}

export async function failStart(error: unknown): Promise<never> {
  await reportStart({ failure: toFailure(explainError(error)) });
  process.exit(1);
}
