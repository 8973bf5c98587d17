import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '@flint/files/atomic-write';
import { messageOf } from '@flint/files/error';
import { flintHome } from '@flint/files/locations';
import { FileLock } from '@flint/files/lock';
import type { Install } from '@flint/platform/build';
import { withoutHookVariables } from '@flint/platform/scripts/environment';
import { system } from '@flint/platform/system';
import { type KnownRuntime, makeStateFolder, recordFile } from '@flint/store/state-folder';
import { readConfig } from '@flint/workspace/config';
import { type RuntimeStatus, SOCKET } from './control/protocol.ts';
import { serve } from './control/server.ts';
import { Daemon } from './daemon.ts';
import { handOverInForeground, STOP_SIGNALS, takeWaiterMark } from './hand-over.ts';
import { openLog } from './log/logger.ts';
import { forgetStartFailure } from './log/start-failure.ts';

export interface RunOptions {
  root: string;
  onProgress(notesLeft: number): void;
  onReady(status: RuntimeStatus): void;
  /** Gets each line of the log. */
  echo?: (json: string) => void;
  /** Asked once a second; true stops the daemon. */
  isUnwanted?(): boolean;
}

/**
 * Makes this process a Flint's daemon until it is stopped, or gives the install that is to take its place.
 * Says `taken`, at once, if another process already is.
 */
export async function runDaemon(options: RunOptions): Promise<'stopped' | 'taken' | Install> {
  const { root, onProgress, onReady, echo, isUnwanted } = options;
  const kept = withoutHookVariables(process.env);
  for (const variable of Object.keys(process.env)) if (!(variable in kept)) delete process.env[variable];
  if (process.env.FLINT_HOME) process.env.FLINT_HOME = flintHome();
  const { name } = readConfig(root);
  const folder = makeStateFolder(root);
  const lock = new FileLock(join(folder, 'lock'), 100);
  if (!lock.take()) return 'taken';
  // Working in the state folder keeps the socket's path short, and keeps no other drive from being unmounted.
  process.chdir(folder);

  const { pid } = process;
  const record: KnownRuntime = { version: 1, path: root, pid, processStart: system.processStart(pid) };
  writeAtomic(recordFile(folder), `${JSON.stringify(record)}\n`);
  // With SIGXFSZ ignored, a limit on file size is an ordinary failed write. Node ignores it by default, but
  // write-file-atomic installs a handler that would end the process.
  process.on('SIGXFSZ', () => {});
  const log = openLog(root, echo);
  process.on('uncaughtExceptionMonitor', (error) =>
    log.fatal({ err: error }, `The runtime crashed: ${messageOf(error)}`),
  );
  try {
    // A daemon whose socket was deleted stops, since no command could reach it any more.
    const isAbandoned = (): boolean => !existsSync(SOCKET) || isUnwanted?.() === true;
    const daemon = new Daemon({ root, name, log, onProgress, isAbandoned });
    for (const signal of STOP_SIGNALS) process.on(signal, () => void daemon.stop());
    const [status] = await Promise.all([daemon.status(), serve((request, signal) => daemon.answer(request, signal))]);
    log.info({ pid }, `Started: ${status.notes} note(s), ${status.hooks} hook(s)`);
    forgetStartFailure(root);
    onReady(status);
    await daemon.stopped;
    return daemon.successor ?? 'stopped';
  } catch (error) {
    log.error(`The runtime cannot run: ${messageOf(error)}`);
    throw error;
  } finally {
    rmSync(SOCKET, { force: true });
    lock.close();
  }
}

/**
 * Runs the daemon in a process that a terminal or service manager watches, and that must outlast upgrades. Gives the
 * status that it started with, if it did.
 */
export async function runDaemonInForeground(options: RunOptions): Promise<RuntimeStatus | undefined> {
  const hasWaiter = takeWaiterMark();
  let started: RuntimeStatus | undefined;
  const onReady = (status: RuntimeStatus): void => {
    started = status;
    options.onReady(status);
  };
  const ending = await runDaemon({ ...options, onReady, isUnwanted: () => hasWaiter && !process.connected });
  if (typeof ending === 'object') await handOverInForeground(options.root, ending, hasWaiter);
  return started;
}
