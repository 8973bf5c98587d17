import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { FlintError } from '@flint/files';
import { readConfig, registerFlint } from '@flint/workspace';
import type { RunOptions } from '../daemon/run.ts';
import { makeStateFolder } from '../state-folder.ts';
import { ask, briefly } from './client.ts';
import { spawnDetached } from './detached.ts';
import type { RuntimeStatus, StartMessage } from './protocol.ts';

/** Long enough for a runtime that is stopping to give its hooks their time. */
const WAIT_FOR_LOCK_MS = 20_000;
const START_PATIENCE_MS = 60_000;

export interface Started {
  status: RuntimeStatus;
  wasRunning: boolean;
}

/** Starts a Flint's runtime in the background and registers the Flint. Settles once changes are being seen. */
export function startRuntime(root: string, onProgress: RunOptions['onProgress'] = () => {}): Promise<Started> {
  return startOnce(root, (name) => spawnDaemon(root, name, onProgress));
}

/** The same in this process. Settles when the runtime has stopped, or at once if another is running. */
export function runInForeground(options: Omit<RunOptions, 'name'>): Promise<Started> {
  return startOnce(options.root, async (name) => {
    const { runDaemon } = await import('../daemon/run.ts');
    let started: RuntimeStatus | undefined;
    await runDaemon({
      ...options,
      name,
      onReady(status) {
        started = status;
        options.onReady(status);
      },
    });
    return started;
  });
}

/** `launch` gives undefined when another process has the lock: one that is starting, or stopping. */
async function startOnce(root: string, launch: (name: string) => Promise<RuntimeStatus | undefined>): Promise<Started> {
  const { name } = readConfig(root);
  await registerFlint(root);
  const patience = { ...briefly(root), ms: START_PATIENCE_MS };
  for (const deadline = performance.now() + WAIT_FOR_LOCK_MS; performance.now() < deadline; await setTimeout(100)) {
    const running = await ask(root, { op: 'ready' }, patience).catch((error: unknown) => {
      if (error === patience.failure) throw error;
    });
    const status = running ?? (await launch(name));
    if (status) return { status, wasRunning: status === running };
  }
  throw patience.failure;
}

function spawnDaemon(
  root: string,
  name: string,
  onProgress: RunOptions['onProgress'],
): Promise<RuntimeStatus | undefined> {
  const crashFile = join(makeStateFolder(root), 'stderr.log');
  const daemon = spawnDetached('daemon.cjs', [root, name], crashFile);
  return new Promise((resolve, reject) => {
    daemon.on('error', reject).on('message', (message: StartMessage) => {
      if (message.is === 'progress') onProgress(message.notesLeft);
      else if (message.is === 'failed') reject(new FlintError(message.message, message.fix));
      else if (message.is === 'taken') resolve(undefined);
      else {
        daemon.removeAllListeners('close').disconnect();
        daemon.unref();
        resolve(message.status);
      }
    });
    daemon.on('close', (code, signal) => {
      const said = /^\w*Error.*/m.exec(readFileSync(crashFile, 'utf8'))?.[0] ?? '';
      reject(
        new FlintError(
          `The runtime ended while starting (${signal ?? `exit ${code}`}). ${said}`.trim(),
          `See ${crashFile}.`,
        ),
      );
    });
  });
}
