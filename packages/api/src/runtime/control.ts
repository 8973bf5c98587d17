import { refuseInOwnHook } from '@flint/daemon/client/requests';
import { stopRuntime } from '@flint/daemon/client/stop';
import { ask, type Patience } from '@flint/daemon/control/ask';
import type { Answers, ControlRequest } from '@flint/daemon/control/protocol';
import { followLog, type LogEntry, readLog } from '@flint/daemon/log/read-log';
import { FlintError } from '@flint/files/error';
import { knownRuntimes } from '@flint/store/state-folder';
import * as z from 'zod/mini';
import { flag } from '../notes/inputs.ts';
import { operation } from '../operation.ts';
import { rootOf, runtime } from './status.ts';

/** Gives the paths of the Flints whose runtime was running. */
export const stop = operation({ runtime, all: flag }, async (input, context) => {
  const roots = input.all ? knownRuntimes().map(({ path }) => path) : [rootOf(input.runtime, context)];
  return (await Promise.all(roots.map(async (root) => ((await stopRuntime(root)) ? [root] : [])))).flat();
});

/** Settles once every change made before the call has been seen and its hooks have ended. `timeout` is in seconds. */
export const wait = operation(
  { runtime, timeout: z.optional(z.number().check(z.positive('should be above 0'))) },
  ({ runtime: named, timeout }, context) => {
    const root = rootOf(named, context);
    refuseInOwnHook(root, 'wait for');
    const failure = new FlintError(
      `Timed out after ${timeout} s: hooks are still queued or running.`,
      'Allow more time with --timeout, or see `flint runtime status`.',
      { code: 'busy' },
    );
    return askRunning(root, { op: 'wait' }, timeout === undefined ? undefined : { ms: timeout * 1000, failure });
  },
);

export const pause = operation({ runtime }, (input, context) =>
  askRunning(rootOf(input.runtime, context), { op: 'pause' }),
);

export const resume = operation({ runtime, discard: flag }, (input, context) =>
  askRunning(rootOf(input.runtime, context), { op: 'resume', discard: input.discard ?? false }),
);

export const logs = operation({ runtime, follow: flag }, (input, context): LogEntry[] | AsyncIterable<LogEntry> => {
  const root = rootOf(input.runtime, context);
  return input.follow ? followLog(root, context.signal) : readLog(root);
});

async function askRunning<R extends ControlRequest>(
  root: string,
  request: R,
  patience?: Patience,
): Promise<Answers[R['op']]> {
  const answer = await ask(root, request, patience);
  if (answer) return answer;
  throw new FlintError(`The runtime of ${root} is not running.`, 'Start it with `flint runtime start`.');
}
