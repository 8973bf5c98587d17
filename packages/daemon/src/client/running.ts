import { knownRuntimes } from '@flint/store/state-folder';
import { ask, briefly } from '../control/ask.ts';
import type { RuntimeStatus } from '../control/protocol.ts';

/** Undefined when it is stopped. */
export async function runningStatus(root: string): Promise<RuntimeStatus | undefined> {
  const status = await ask(root, { op: 'status' }, briefly(root));
  // 0.1.0 gives neither.
  return status && { ...status, version: status.version ?? null, build: status.build ?? null };
}

/** The runtimes that are running. One that does not answer is passed to `onSilent` and left out. */
export async function listRuntimes(onSilent: (error: unknown) => void): Promise<RuntimeStatus[]> {
  const asked = knownRuntimes().map(({ path }) => runningStatus(path).catch(onSilent));
  return (await Promise.all(asked)).flatMap((status) => status ?? []).sort((a, b) => a.path.localeCompare(b.path));
}
