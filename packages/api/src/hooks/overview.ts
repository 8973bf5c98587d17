import { stoppedStatus } from '@flint/daemon/client/status';
import { ask, briefly } from '@flint/daemon/control/ask';
import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { toFailure } from '@flint/files/error';
import { isAlive } from '@flint/platform/processes';
import { knownRuntimes } from '@flint/store/state-folder';
import { isPresent, listFlints } from '@flint/workspace/registry';

const ANSWER_MS = 2000;

/** The roots of the Flints that are registered and still there, or whose runtime is running. */
export async function flintsOnThisMachine(): Promise<string[]> {
  const flints = [...(await listFlints()).filter(isPresent), ...knownRuntimes().filter(isAlive)];
  return [...new Set(flints.map(({ path }) => path))].sort();
}

/** For a view of many Flints, which one frozen runtime must not hold up: that one is `degraded`. */
export async function statusWithoutFail(root: string): Promise<RuntimeStatus> {
  try {
    return (await ask(root, { op: 'status' }, { ...briefly(root), ms: ANSWER_MS })) ?? stoppedStatus(root);
  } catch (error) {
    return { ...stoppedStatus(root), status: 'degraded', problems: [{ kind: 'runtime', ...toFailure(error) }] };
  }
}
