import { basename, resolve } from 'node:path';
import { FlintError } from '@flint/files/error';
import { hashOf } from '@flint/files/hash';
import { withSlashes } from '@flint/files/slashes';
import { runScript } from '@flint/platform/scripts/run-script';
import { bytesAt } from './files/changes.ts';
import type { Kind } from './kinds.ts';
import { appliedFile } from './lock-file.ts';
import type { Session } from './session.ts';

const TIMEOUT_SECONDS = 30;
/** All of the mods' commands share this, so that after Ctrl-C no further one starts. */
const interruption = new AbortController();

export type LifecycleEvent = 'onInstall' | 'onSync';

/** What a package's scripts and commands are told about it. `folder` is relative to the root. */
export function packageVariables(root: string, kind: Kind, folder: string): Record<string, string> {
  const name = `FLINT_${kind.noun.toUpperCase()}`;
  return { [name]: basename(folder), [`${name}_PATH`]: withSlashes(resolve(root, folder)) };
}

/** The event whose command started this process, if a mod of this Flint did. */
export function callingEvent(root: string): string | undefined {
  return process.env.FLINT_ROOT === withSlashes(root) ? process.env.FLINT_MOD_EVENT : undefined;
}

/** Why a mod's commands are not to run, if they are not. */
export function reasonToSkip(root: string, scripts: boolean): string | undefined {
  if (!scripts) return '--no-scripts';
  // An onSync that calls `flint sync` would never end.
  return callingEvent(root) ? 'called by a mod' : undefined;
}

/** Prints one command of a mod, runs it in the root, and shows its output. Throws if it fails. */
export async function runModCommand(
  { root, kind, reporter }: Session,
  { key, name, folder }: Record<'key' | 'name' | 'folder', string>,
  event: LifecycleEvent,
  command: string,
): Promise<void> {
  if (interruption.signal.aborted) {
    throw new FlintError(`The ${event} command of ${name} was not started, after the interruption.`, 'Try again.');
  }
  reporter.say('note', `${name} ${event}: $ ${command}`);
  const adoptChanges = await watchForcedFiles(root, key);
  // The command has a process group of its own, which Ctrl-C would not reach.
  const interrupt = (): void => interruption.abort();
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  const env = { ...packageVariables(root, kind, folder), FLINT_MOD_EVENT: event };
  const result = await runScript({ command, root, env, timeout: TIMEOUT_SECONDS, signal: interruption.signal });
  process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  for (const line of `${result.stdout}\n${result.stderr}`.split(/\r?\n/)) if (line) reporter.say('note', `  ${line}`);
  await adoptChanges();
  if (result.outcome === 'ok') return;
  throw new FlintError(
    `The ${event} command of ${name} ${result.summary}`.replace(/\.?$/, '.'),
    "See to its cause, or pass --no-scripts to go on without mods' commands.",
  );
}

/** What a command does to its own mod's `force` files is no edit of the user's, and needs no backup at every sync. */
async function watchForcedFiles(root: string, key: string): Promise<() => Promise<void>> {
  const hashAt = (path: string): string => hashOf(bytesAt(root, path) ?? '');
  const files = Object.entries((await appliedFile(root).read()).mods[key]?.installed ?? {});
  const unedited = files.filter(([path, { mode, hash }]) => mode === 'force' && hash === hashAt(path));
  return () =>
    appliedFile(root).update(({ mods }) => {
      for (const [path] of unedited) Object.assign(mods[key]?.installed[path] ?? {}, { hash: hashAt(path) });
    });
}
