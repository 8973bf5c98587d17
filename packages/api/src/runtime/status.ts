import { runningStatus } from '@flint/daemon/client/requests';
import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { FlintError, toFailure } from '@flint/files/error';
import { resolveTypedPath } from '@flint/files/paths';
import { isAlive } from '@flint/platform/processes';
import { knownRuntimes, runtimeId } from '@flint/store/state-folder';
import { findRoot } from '@flint/workspace/root';
import { flag, optionalText } from '../notes/inputs.ts';
import { type Context, operation } from '../operation.ts';

const BRIEF_WAIT_MS = 2000;

/** The id of a runtime or the path of its Flint. Without it, an operation is about the caller's Flint. */
export const runtime = optionalText;

/** A runtime can be named even after its Flint's folder has gone. */
export function rootOf(named: string | undefined, context: Context): string {
  if (named === undefined) return context.root;
  const known = knownRuntimes().find(({ path }) => runtimeId(path) === named || path === resolveTypedPath(named));
  return known?.path ?? findRoot(named);
}

/** A runtime that does not answer is a failure or, with `orDegraded`, is shown as it is in the list. */
export const status = operation({ runtime, orDegraded: flag }, (input, context) =>
  (input.orDegraded ? statusOrDegraded : runtimeStatus)(rootOf(input.runtime, context)),
);

/** The runtimes that are running, and with `all` the stopped ones of registered Flints too. */
export const list = operation({ all: flag }, async ({ all }) => {
  const asked = all ? (await listedRoots()).map(statusOrDegraded) : knownRuntimes().map(({ path }) => askBriefly(path));
  return (await Promise.all(asked)).flatMap((status) => status ?? []).sort((a, b) => a.path.localeCompare(b.path));
});

export const count = operation({}, () => runningRoots().length);

/** The Flint that has this id in the list of all runtimes. Without an id, the caller's Flint, which may not be listed. */
export const find = operation({ id: optionalText }, async ({ id }, context) => {
  const roots = await listedRoots();
  const root = id === undefined ? context.root : roots.find((path) => runtimeId(path) === id);
  if (root !== undefined) return { id: runtimeId(root), root, isListed: roots.includes(root) };
  const fix = 'GET /runtimes?all=true lists them.';
  throw new FlintError(`No Flint on this machine has the id "${id}".`, fix, { code: 'not_found' });
});

export async function runtimeStatus(root: string): Promise<RuntimeStatus> {
  return (await runningStatus(root)) ?? stoppedStatus(root);
}

/** For a caller that a frozen runtime must neither hold up nor fail. */
export async function statusOrDegraded(root: string): Promise<RuntimeStatus> {
  return (await askBriefly(root)) ?? stoppedStatus(root);
}

/** Undefined for a runtime that is stopped. One that does not answer is `degraded`. */
async function askBriefly(root: string): Promise<RuntimeStatus | undefined> {
  try {
    return await runningStatus(root, BRIEF_WAIT_MS);
  } catch (error) {
    return { ...(await stoppedStatus(root)), status: 'degraded', problems: [{ kind: 'runtime', ...toFailure(error) }] };
  }
}

/** It loads SQLite and the configuration's parser, which the status of a running runtime does without. */
async function stoppedStatus(root: string): Promise<RuntimeStatus> {
  return (await import('./stopped-status.ts')).readStoppedStatus(root);
}

function runningRoots(): string[] {
  return knownRuntimes().flatMap((known) => (isAlive(known) ? known.path : []));
}

async function listedRoots(): Promise<string[]> {
  const { isPresent, listFlints } = await import('@flint/workspace/registry');
  const registered = (await listFlints()).filter(isPresent).map(({ path }) => path);
  return [...new Set([...registered, ...runningRoots()])];
}
