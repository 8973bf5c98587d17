import { FlintError } from '@flint/files/error';
import { isAlive, signalIfThere } from '@flint/platform/processes';
import { system } from '@flint/platform/system';
import { until } from '@flint/platform/until';
import { readRecord, stateFolder } from '@flint/store/state-folder';
import { ask, briefly } from '../control/ask.ts';
import { refuseInOwnHook } from './requests.ts';

const ANSWER_MS = 2000;
/** A stopping runtime gives its hooks 10 s of this time. */
const EXIT_MS = 15_000;

/** Stops a Flint's runtime and settles when its process is gone. Says whether one was running. */
export async function stopRuntime(root: string): Promise<boolean> {
  refuseInOwnHook(root, 'stop');
  const answer = await ask(root, { op: 'stop' }, briefly(root, ANSWER_MS)).catch(() => undefined);
  const record = readRecord(stateFolder(root));
  const pid = answer?.pid ?? record?.pid;
  if (pid === undefined) return false;
  // A pid in a file may since have been given to another process, which has another start time.
  const started = answer ? system.processStart(pid) : record?.processStart;
  const isGone = (): boolean => !isAlive({ pid, processStart: started });
  if (isGone()) return answer !== undefined;

  if (!answer) for (const signal of ['SIGTERM', 'SIGCONT']) signalIfThere(pid, signal);
  if (await until(isGone, EXIT_MS)) return true;
  signalIfThere(pid, 'SIGKILL');
  if (await until(isGone, EXIT_MS)) return true;
  throw new FlintError(
    `The runtime (pid ${pid}) cannot be ended.`,
    'It is probably waiting for a drive that does not answer.',
  );
}
