// Starts the daemon that takes the place of this one, which has stopped.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startInBackground } from '@flint/platform/background';
import type { Install } from '@flint/platform/build';
import { signalIfThere } from '@flint/platform/processes';
import { makeStateFolder } from '@flint/store/state-folder';
import type { RuntimeStatus } from './control/protocol.ts';
import { keepStartFailure } from './log/start-failure.ts';

export const STOP_SIGNALS: string[] = ['SIGTERM', 'SIGINT', 'SIGHUP'];
const MOST_TRIES = 3;
const RETRY_MS = 3000;
/** Tells a daemon that an earlier one waits for it. */
const HAS_WAITER = 'FLINT_HAS_WAITER';

export async function spawnDaemon(
  root: string,
  more: { onProgress?(notesLeft: number): void; install?: Install },
): Promise<RuntimeStatus | undefined> {
  const crashFile = join(makeStateFolder(root), 'stderr.log');
  const start = { name: 'The runtime', bundle: 'daemon.cjs', args: [root], crashFile, ...more };
  return (await startInBackground<RuntimeStatus | null>(start)) ?? undefined;
}

export async function handOverInBackground(root: string, install: Install): Promise<void> {
  const stop = stopSignal();
  keepNodeOnPath(install);
  for (let tries = 1; !stop.aborted; tries++) {
    try {
      const pid = (await spawnDaemon(root, { install }))?.pid;
      if (pid && stop.aborted) signalIfThere(pid, 'SIGTERM');
      return;
    } catch (error) {
      keepStartFailure(root, error);
      if (tries === MOST_TRIES) return;
      await sleep(RETRY_MS);
    }
  }
}

/** Whether an earlier daemon waits for this one. It removes the variable, so that hooks do not inherit it. */
export function takeWaiterMark(): boolean {
  const hasWaiter = process.env[HAS_WAITER] !== undefined;
  delete process.env[HAS_WAITER];
  return hasWaiter;
}

/**
 * A terminal, systemd or launchd is watching this process, so it stays, and exits when its successor does. Later
 * successors are started from here too, so that waiting processes do not pile up. Closing the channel stops the
 * successor.
 */
export async function handOverInForeground(root: string, first: Install, hasWaiter: boolean): Promise<void> {
  if (hasWaiter) return void (await new Promise((sent) => process.send?.(first, undefined, undefined, sent)));
  const stop = stopSignal();
  for (let next: Install | undefined = first; next && !stop.aborted; ) {
    keepNodeOnPath(next);
    const args: string[] = [join(next.dist, 'flint.cjs'), 'runtime', 'start', '--foreground', root];
    const env = { ...process.env, [HAS_WAITER]: '1' };
    const child: ChildProcess = spawn(next.node, args, { env, stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
    next = undefined;
    stop.onabort = () => child.connected && child.disconnect();
    child.on('message', (install: Install) => {
      next = install;
    });
    const [[code]] = await Promise.all([once(child, 'exit'), once(child, 'disconnect')]);
    process.exitCode = code ?? 1;
  }
}

function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop.abort());
  return stop.signal;
}

/** An upgrade may have deleted the Node on PATH, so hooks that call `node` get the new one's folder too. */
function keepNodeOnPath({ node }: Install): void {
  if (!existsSync(process.execPath)) process.env.PATH = [process.env.PATH, dirname(node)].join(delimiter);
}
