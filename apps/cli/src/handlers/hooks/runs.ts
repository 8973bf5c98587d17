import { call, FlintError, type Input } from '@flint/api';
import type { RecordedRun } from '@flint/api/hooks';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, warn } from '../../output.ts';
import { localTime } from '../../time.ts';
import { callerOf, counted, endingOf, printActions, printOutput, shortId } from './run-text.ts';

const LINES_IN_A_LIST = 8;

interface RunOptions extends ListingOptions {
  failed?: boolean;
  hook?: string;
}

export async function showRuns(
  run: string | undefined,
  options: RunOptions & { since?: string; limit?: number },
): Promise<void> {
  if (run !== undefined) {
    const found = await call('runs.show', { run: runId(run) }, callerOf(options));
    return options.json ? printJson(found) : printRun(found);
  }
  const { failed, hook, since, limit } = options;
  const runs = await call('runs.list', { failed, hook, since, limit }, callerOf(options));
  if (options.json) printJson(runs);
  else if (runs.length > 0) for (const each of runs) printRun(each, LINES_IN_A_LIST);
  else print(failed ? 'No run has failed.' : 'No runs. `flint hooks explain <note>` shows what would fire.');
}

export async function retry(run: string | undefined, options: RunOptions): Promise<void> {
  const retried = await call('runs.retry', whichRuns(run, options), callerOf(options, 'warn'));
  if (options.json) return printJson(retried);

  const { runs, skipped } = retried;
  for (const { id, hook: name, event } of runs) {
    print(paint('green', '✓ '), `Queued run ${id}: ${name} on ${event.type} ${event.path ?? ''}`.trimEnd());
  }
  for (const reason of new Set(skipped.map((each) => each.reason))) {
    warn(`${counted(skipped.filter((each) => each.reason === reason).length, 'failed run')} left alone: ${reason}.`);
  }
  if (runs.length === 0) print('There is no failed run to retry.');
}

export async function dismiss(run: string | undefined, options: RunOptions): Promise<void> {
  const dismissed = await call('runs.dismiss', whichRuns(run, options), callerOf(options));
  if (options.json) printJson(dismissed);
  else if (dismissed.runs.length === 0) print('There is no failed run to dismiss.');
  else print(paint('green', '✓ '), `Dismissed ${counted(dismissed.runs.length, 'failed run')}`);
}

function whichRuns(run: string | undefined, { failed, hook }: RunOptions): Input<'runs.retry'> {
  return { run: run === undefined ? undefined : runId(run), failed, hook };
}

function printRun(run: RecordedRun, mostLines?: number): void {
  const { id, hook, event, startedAt } = run;
  print(
    paint('dim', `${localTime(startedAt ?? event.timestamp)}  `),
    `run ${id}  `,
    paint('bold', hook),
    '  ',
    ...endingOf(run),
  );
  print(paint('dim', `  ${shortId(event.id)}  `), `${event.type} ${event.path ?? ''}`.trimEnd());
  printActions(run, '  ', mostLines);
  printOutput(run, '  ', mostLines);
}

function runId(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new FlintError(
    `"${text}" is not the number of a run.`,
    'To see the runs of a hook, use `flint hooks runs --hook <name>`.',
  );
}
