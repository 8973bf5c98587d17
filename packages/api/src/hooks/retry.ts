import { wakeRuntime } from '@flint/daemon/client/wake';
import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { type Failure, FlintError } from '@flint/files/error';
import type { EventHook } from '@flint/hooks/config/model';
import { withHistory } from '@flint/store/history';
import type { RecordedRun, RunHistory } from '@flint/store/run-history';
import { loadConfig } from '@flint/vault/config-file';
import { requireKnownHook } from '../history/runs.ts';
import type { WhichRuns } from './dismiss.ts';
import { statusWithoutFail } from './overview.ts';

/** Public: this is `flint hooks retry --json`. */
export interface Retried {
  /** The new attempts. */
  runs: RecordedRun[];
  /** Failed runs that cannot be tried again. */
  skipped: { id: number; hook: string; reason: string }[];
  /** Unless it is running, the attempts wait. */
  runtime: RuntimeStatus['status'];
}

/** Queues one more attempt of a run, or of every run that failed and has not been tried since. */
export async function retryRuns(root: string, which: WhichRuns): Promise<Retried> {
  if ('failed' in which && which.hook !== undefined) requireKnownHook(root, which.hook);
  const hooks = loadConfig(root).eventHooks;
  const skipped: Retried['skipped'] = [];
  const runs = withHistory(root, ({ runs: history, failedRuns }) =>
    history.repeat(() => {
      if ('id' in which) return [lastAttempt(history, which.id, hooks)];
      const failed = failedRuns.all().filter(({ hook }) => which.hook === undefined || hook === which.hook);
      return failed.flatMap(({ id, hook, type }) => {
        const obstacle = obstacleTo(hook, type, hooks);
        if (obstacle) skipped.push({ id, hook, reason: obstacle.message });
        return obstacle ? [] : id;
      });
    }),
  );
  await wakeRuntime(root);
  return { runs, skipped, runtime: (await statusWithoutFail(root)).status };
}

/** A batch's events belong to its last attempt, so that is the one to repeat. */
function lastAttempt(history: RunHistory, id: number, hooks: EventHook[]): number {
  const run = history.existing(id);
  const next = run.retriedAs ?? (run.outcome === 'batched' ? run.deliveredBy : null);
  if (next !== null) return lastAttempt(history, next, hooks);
  if (run.outcome === 'waiting' || run.outcome === 'queued' || run.outcome === 'running') {
    throw new FlintError(`Run ${id} of ${run.hook} is still ${run.outcome}.`, 'Let it end, then retry it if need be.');
  }
  const obstacle = obstacleTo(run.hook, run.event.type, hooks);
  if (obstacle) throw new FlintError(`Run ${id} cannot be retried: ${obstacle.message}.`, obstacle.fix);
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
