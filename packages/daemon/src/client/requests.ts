import type { AskRuntime } from '@flint/edits/search/indexed-vault';
import { FlintError } from '@flint/files/error';
import { withSlashes } from '@flint/files/slashes';
import { ask, briefly } from '../control/ask.ts';
import type { RuntimeStatus } from '../control/protocol.ts';

/** Enough for a scan of a large vault. A runtime that takes longer is frozen, or no quicker than reading the notes here. */
const INDEX_PATIENCE_MS = 2500;

/** Undefined when the runtime is stopped. */
export async function runningStatus(root: string, withinMs?: number): Promise<RuntimeStatus | undefined> {
  const status = await ask(root, { op: 'status' }, briefly(root, withinMs));
  // A runtime of version 0.1.0 gives neither its version nor its build.
  return status && { ...status, version: status.version ?? null, build: status.build ?? null };
}

/** Has the runtime look at what a command has stored. One that is stopped or frozen finds that at its next start. */
export async function wakeRuntime(root: string): Promise<void> {
  await ask(root, { op: 'wake' }, briefly(root)).catch(() => {});
}

/** Both waiting and stopping wait for running hooks, so a hook that did either would wait for itself. */
export function refuseInOwnHook(root: string, verb: string): void {
  if (!isOwnHook(root)) return;
  const message = `A hook cannot ${verb} its own runtime: it would wait for itself.`;
  throw new FlintError(message, 'Remove that call from the hook.', { code: 'blocked' });
}

export function isOwnHook(root: string): boolean {
  return Boolean(process.env.FLINT_RUN) && process.env.FLINT_ROOT === withSlashes(root);
}

/** A runtime that is stopped, busy or of the first release has no index to offer. */
export function askForIndex(root: string): AskRuntime {
  return async () => {
    const answer = await ask(root, { op: 'index' }, briefly(root, INDEX_PATIENCE_MS)).catch(() => undefined);
    return answer?.state;
  };
}
