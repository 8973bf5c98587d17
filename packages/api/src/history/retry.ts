// What can be done about runs that have ended.

import { wakeRuntime } from '@flint/daemon/client/requests';
import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { approvalOf } from '@flint/edits/approval/check';
import { operationsOfRun } from '@flint/edits/undo/history';
import { type Failure, FlintError } from '@flint/files/error';
import type { EventHook } from '@flint/hooks/config/model';
import { withHistory } from '@flint/store/history';
import { askJournal } from '@flint/store/journal/open';
import type { RecordedRun, RunHistory } from '@flint/store/run-history';
import { loadConfig } from '@flint/vault/config-file';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';
import { flag, optionalText } from '../notes/inputs.ts';
import { type Checked, type Context, operation } from '../operation.ts';
import { statusOrDegraded } from '../runtime/status.ts';
import { requireKnownHook } from './runs.ts';

/** What can still be done about a run. */
export interface RunStanding {
  /** Null if the journal has no edit of the run. */
  edits: 'standing' | 'undone' | null;
  /** Null unless the run failed and has not been retried. */
  failure: 'open' | 'dismissed' | null;
}

/** One run, or every run that failed and has not been tried or dismissed since. */
const whichRuns = { run: z.optional(z.number()), failed: flag, hook: optionalText };

/** Gives the new attempts, and as `skipped` the failed runs that cannot be tried again. */
export const retry = operation(whichRuns, async (which, context) => {
  const { root } = checked('retry', which, context);
  const hooks = loadConfig(root).eventHooks;
  const skipped: { id: number; hook: string; reason: string }[] = [];
  const runs = withHistory(root, ({ runs: history }) =>
    history.repeat(() => {
      if (which.run !== undefined) return [lastAttempt(history, which.run, hooks)];
      const failed = history.failed().filter(({ hook }) => hook === (which.hook ?? hook));
      return failed.flatMap(({ id, hook, type }) => {
        const obstacle = obstacleTo(hook, type, hooks);
        if (obstacle) skipped.push({ id, hook, reason: obstacle.message });
        return obstacle ? [] : id;
      });
    }),
  );
  return { runs, skipped, runtime: await startQueuedRuns(context, runs.length) };
});

/** Failed runs stop being problems. They stay in the history, and can still be retried by number. */
export const dismiss = operation(whichRuns, (which, context) =>
  withHistory(checked('dismiss', which, context).root, ({ runs: history }) => {
    const named = which.run === undefined ? undefined : history.existing(which.run);
    if (named && !hasFailed(named))
      throw conflict(`Run ${named.id} has not failed.`, '`flint hooks runs --failed` shows those that have.');
    if (named?.retriedAs)
      throw conflict(`Run ${named.id} was tried again.`, `See \`flint hooks runs ${named.retriedAs}\`.`);
    const runs = history.failed().filter(({ id, hook }) => (named ? id === named.id : hook === (which.hook ?? hook)));
    history.dismiss(runs.map(({ id }) => id));
    return { runs: runs.map(({ id, hook }) => ({ id, hook })) };
  }),
);

export const standings = operation({ runs: z.array(z.number()) }, (input, { root }) => {
  const runs = withHistory(root, (history) => history.runs.withIds(input.runs));
  const open = new Set(withHistory(root, (store) => store.runs.failed()).map(({ id }) => id));
  const standingOf = (run: RecordedRun): RunStanding => {
    const edits = askJournal(root, (journal) => operationsOfRun(root, journal, run.id)) ?? [];
    return {
      edits: edits.length === 0 ? null : edits.some(({ undoneBy }) => undoneBy === undefined) ? 'standing' : 'undone',
      failure: !hasFailed(run) || run.retriedAs !== null ? null : open.has(run.id) ? 'open' : 'dismissed',
    };
  };
  return Object.fromEntries(runs.map((run) => [run.id, standingOf(run)]));
});

/** Wakes the runtime for so many runs that were just queued, warns if they must wait, and gives its status. */
export async function startQueuedRuns({ root, tell }: Context, count: number): Promise<RuntimeStatus['status']> {
  await wakeRuntime(root);
  const { status } = await statusOrDegraded(root);
  const warn = (why: string, command: string): void => {
    if (count > 0) tell({ level: 'warn', text: `${why}. What is queued runs after \`flint ${command}\`.` });
  };
  if (approvalOf(root)?.failure) warn('The hooks are locked and have changed', 'hooks approve');
  if (status === 'stopped') warn('The runtime is stopped', 'runtime start');
  if (status === 'paused') warn('The runtime is paused', 'runtime resume');
  return status;
}

function checked(verb: string, { run, failed, hook }: Checked<typeof whichRuns>, context: Context): Context {
  if (run === undefined ? !failed : failed || hook !== undefined) {
    const fix = 'Give either the number of a run, or --failed.';
    throw invalidInput(`Say what to ${verb}.`, fix);
  }
  requireKnownHook(context.root, hook);
  return context;
}

function hasFailed({ outcome }: RecordedRun): boolean {
  return outcome === 'failed' || outcome === 'timeout';
}

function conflict(message: string, fix: string): FlintError {
  return new FlintError(message, fix, { code: 'conflict' });
}

/** A batch's events belong to its last attempt, so that is the one to repeat. */
function lastAttempt(history: RunHistory, id: number, hooks: EventHook[]): number {
  const run = history.existing(id);
  const next = run.retriedAs ?? (run.outcome === 'batched' ? run.deliveredBy : null);
  if (next !== null) return lastAttempt(history, next, hooks);
  if (run.outcome === 'waiting' || run.outcome === 'queued' || run.outcome === 'running')
    throw conflict(`Run ${id} of ${run.hook} is still ${run.outcome}.`, 'Let it end, then retry it if need be.');
  const obstacle = obstacleTo(run.hook, run.event.type, hooks);
  if (obstacle) throw conflict(`Run ${id} cannot be retried: ${obstacle.message}.`, obstacle.fix);
  return id;
}

function obstacleTo(name: string, eventType: string, hooks: EventHook[]): Failure | undefined {
  if (eventType.includes(':'))
    return { message: 'it was part of a `flint note` command', fix: 'Run that command again.' };
  const hook = hooks.find((each) => each.name === name);
  if (!hook) {
    return {
      message: `there is no hook named ${name} any more`,
      fix: `If you changed its command, add name = "${name}" to it: a hook without a name is known by its command.`,
    };
  }
  return hook.enabled ? undefined : { message: `${name} is disabled`, fix: 'Enable it with `flint hooks enable`.' };
}
