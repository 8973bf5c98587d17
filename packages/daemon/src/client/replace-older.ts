import { setTimeout as sleep } from 'node:timers/promises';
import { toFailure } from '@flint/files/error';
import { distPath } from '@flint/files/locations';
import { readBuild } from '@flint/platform/build';
import { nodePath } from '@flint/platform/lasting-paths';
import { until } from '@flint/platform/until';
import { ask, briefly } from '../control/ask.ts';
import type { RuntimeStatus } from '../control/protocol.ts';
import { isOwnHook, runningStatus } from './requests.ts';
import { stopRuntime } from './stop.ts';

/** How long a start waits for the older runtime's hooks. */
const HOOKS_MS = 20_000;
const POLL_MS = 100;

/** Has the running runtime restart as this install, if this is newer. Gives its status if it has not been replaced. */
export async function replaceIfOlder(root: string, running: RuntimeStatus): Promise<RuntimeStatus | undefined> {
  const own = readBuild(distPath());
  if (!own || own.id === running.build || isOwnHook(root)) return running;
  if (!running.build) return stopUnversioned(root, running);

  const install = { node: nodePath(), dist: distPath() };
  const answer = await ask(root, { op: 'upgrade', install }, briefly(root)).catch(() => undefined);
  if (answer?.isAccepted === false) return runningStatus(root);
  // The old runtime starts the new one itself, so the environment and the service manager stay the same.
  let status: RuntimeStatus | undefined;
  for (const deadline = performance.now() + HOOKS_MS; performance.now() < deadline; await sleep(POLL_MS)) {
    status = await runningStatus(root).catch(() => undefined);
    if (status && status.startedAt !== running.startedAt) return undefined;
  }
  return status;
}

/** A runtime of version 0.1.0 cannot restart itself, so it is stopped from here once no hook is running. */
async function stopUnversioned(root: string, running: RuntimeStatus): Promise<RuntimeStatus | undefined> {
  const keep = (cause: string, fix: string): RuntimeStatus => {
    const problem = { kind: 'upgrade', message: `The older runtime goes on: ${cause}`, fix } as const;
    return { ...running, version: null, build: null, problems: [problem, ...running.problems] };
  };
  const [{ checkConfiguration }, { withHistory }] = await Promise.all([
    import('../trial.ts'),
    import('@flint/store/history'),
  ]);
  try {
    checkConfiguration(root);
    if (!(await until(() => withHistory(root, ({ queue }) => queue.running().length === 0), HOOKS_MS))) {
      return keep('a hook is still running.', 'Run `flint runtime start` again when it has ended.');
    }
  } catch (error) {
    const { message, fix } = toFailure(error);
    return keep(message, fix);
  }
  await stopRuntime(root);
  return undefined;
}
