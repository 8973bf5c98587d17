import { setTimeout } from 'node:timers/promises';
import { ask, briefly } from '../control/ask.ts';
import type { RuntimeStatus } from '../control/protocol.ts';
import { spawnDaemon } from '../hand-over.ts';
import type { RunOptions } from '../run.ts';
import { replaceIfOlder } from './replace-older.ts';

/** Long enough for a runtime that is stopping to give its hooks their time. */
const WAIT_FOR_LOCK_MS = 20_000;
const START_PATIENCE_MS = 60_000;

export interface Started {
  status: RuntimeStatus;
  wasRunning: boolean;
}

/** Starts a Flint's runtime in the background and registers the Flint. Settles once changes are being seen. */
export function startRuntime(root: string, onProgress: RunOptions['onProgress'] = () => {}): Promise<Started> {
  return startOnce(root, () => spawnDaemon(root, { onProgress }));
}

/** The same in this process. Settles when the runtime has stopped, or at once if another is running. */
export function runInForeground(options: RunOptions): Promise<Started> {
  return startOnce(options.root, async () => (await import('../run.ts')).runDaemonInForeground(options));
}

/** Gives undefined when another process has the lock: one that is starting, or stopping. */
type Launch = () => Promise<RuntimeStatus | undefined>;

async function startOnce(root: string, launch: Launch): Promise<Started> {
  // Loading the registry's code takes about as long as the daemon needs to boot, so they go side by side.
  const register = async (): Promise<unknown> => (await import('@flint/workspace/registry')).registerFlint(root);
  const [started, registered] = await Promise.allSettled([ensureCurrent(root, launch), setTimeout(10).then(register)]);
  if (started.status === 'rejected') throw started.reason;
  if (registered.status === 'rejected') throw registered.reason;
  return started.value;
}

async function ensureCurrent(root: string, launch: Launch): Promise<Started> {
  const found = await findOrLaunch(root, launch);
  if (!found.wasRunning) return found;
  const kept = await replaceIfOlder(root, found.status);
  return kept ? { status: kept, wasRunning: true } : { ...(await findOrLaunch(root, launch)), wasRunning: false };
}

async function findOrLaunch(root: string, launch: Launch): Promise<Started> {
  const patience = briefly(root, START_PATIENCE_MS);
  for (const deadline = performance.now() + WAIT_FOR_LOCK_MS; performance.now() < deadline; await setTimeout(100)) {
    const running = await ask(root, { op: 'ready' }, patience).catch((error: unknown) => {
      if (error === patience.failure) throw error;
    });
    const status = running ?? (await launch());
    if (status) return { status, wasRunning: status === running };
  }
  throw patience.failure;
}
