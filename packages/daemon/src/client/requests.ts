import { FlintError } from '@flint/files/error';
import { withSlashes } from '@flint/files/slashes';
import { ask, type Patience } from '../control/ask.ts';
import type { Answers, ControlRequest } from '../control/protocol.ts';

/** Settles once every change made before the call has been seen and its hooks have ended. */
export async function waitForRuntime(root: string, timeoutSeconds?: number): Promise<void> {
  refuseInOwnHook(root, 'wait for');
  const failure = new FlintError(
    `Timed out after ${timeoutSeconds} s: hooks are still queued or running.`,
    'Allow more time with --timeout, or see `flint runtime status`.',
  );
  await askRunning(
    root,
    { op: 'wait' },
    timeoutSeconds === undefined ? undefined : { ms: timeoutSeconds * 1000, failure },
  );
}

export async function pauseRuntime(root: string): Promise<void> {
  await askRunning(root, { op: 'pause' });
}

export function resumeRuntime(root: string, discard: boolean): Promise<Answers['resume']> {
  return askRunning(root, { op: 'resume', discard });
}

async function askRunning<R extends ControlRequest>(
  root: string,
  request: R,
  patience?: Patience,
): Promise<Answers[R['op']]> {
  const answer = await ask(root, request, patience);
  if (answer) return answer;
  throw new FlintError(`The runtime of ${root} is not running.`, 'Start it with `flint runtime start`.');
}

/** Both waiting and stopping wait for running hooks, so a hook that did either would wait for itself. */
export function refuseInOwnHook(root: string, verb: string): void {
  if (!isOwnHook(root)) return;
  throw new FlintError(
    `A hook cannot ${verb} its own runtime: it would wait for itself.`,
    'Remove that call from the hook.',
  );
}

export function isOwnHook(root: string): boolean {
  return Boolean(process.env.FLINT_RUN) && process.env.FLINT_ROOT === withSlashes(root);
}
