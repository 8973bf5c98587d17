import { pauseRuntime, resumeRuntime, waitForRuntime } from '@flint/daemon/client/requests';
import { runningStatus } from '@flint/daemon/client/running';
import type { FlintOptions } from '../../commands/declare.ts';
import { print } from '../../output.ts';
import { withProgress } from '../../progress.ts';
import { counted } from '../hooks/run-text.ts';
import { targetRoot } from './target.ts';

const STATUS_EVERY_MS = 500;

export function wait(target: string | undefined, options: FlintOptions & { timeout?: number }): Promise<void> {
  const root = targetRoot(target, options);
  if (!process.stderr.isTTY) return waitForRuntime(root, options.timeout);
  return withProgress(async (update) => {
    let isWaiting = true;
    const timer = setInterval(async () => {
      const status = await runningStatus(root).catch(() => undefined);
      if (status && isWaiting) update(`Waiting for the runtime: ${counted(status.queued, 'run')} queued`);
    }, STATUS_EVERY_MS);
    await waitForRuntime(root, options.timeout).finally(() => {
      isWaiting = false;
      clearInterval(timer);
    });
  });
}

export async function pause(target: string | undefined, options: FlintOptions): Promise<void> {
  await pauseRuntime(targetRoot(target, options));
  print('Paused. Changes are recorded; their hooks wait for `flint runtime resume`.');
}

export async function resume(target: string | undefined, options: FlintOptions & { discard?: boolean }): Promise<void> {
  const { wasPaused, discarded } = await resumeRuntime(targetRoot(target, options), options.discard ?? false);
  if (!wasPaused) print('The runtime was not paused.');
  else print(options.discard ? `Resumed. Runs discarded: ${discarded}.` : 'Resumed.');
}
