// The commands that show, explain and run hooks. Those that change them are in edit-hooks.ts.
import { FlintError, type Result } from '@flint/api';
import { wordsFor } from '@flint/api/event-words';
import type { Command } from 'commander';
import { addGroup, addListing, count, repeated, SINCE } from '../declare.ts';
import { counted, paint, print, printDone, warn } from '../output.ts';
import { failIf, perform } from '../perform.ts';
import { printExplanation, printUpcoming } from '../text/explanation.ts';
import { printCheck } from '../text/findings.ts';
import { durationText, FEW_LINES, printOutput, printPreview, printRun } from '../text/runs.ts';
import { addEditingCommands, printHooks } from './edit-hooks.ts';

const ALL_FAILED = ['--failed', 'every run that failed or timed out and has not been tried since'] as const;
const OF_HOOK = ['--hook <name>', 'with --failed, only runs of this hook'] as const;

export function addCommands(program: Command): void {
  const examples = ['explain "Fix the login" --set status=done', 'runs --failed'];
  const group = addGroup(program, 'hooks', 'See, explain, try and edit hooks', ...examples);
  const add = addListing.bind(null, group);

  add('list', 'List the hooks').action((flags) => perform('hooks.list', flags, printHooks));
  add('check', 'Find mistakes in flint-hooks.toml, and missing scripts and interpreters').action(async (flags) =>
    failIf(!(await perform('hooks.check', flags, printCheck)).ok),
  );
  add(
    'explain <note-or-event>',
    'Show which hooks a change fires, and why the others do not; for a hook on time, its next times; runs nothing',
    '"Fix the login" --set status=done',
    '3f2a9c1e',
  )
    .option('--set <key=value>', 'as if this property were set; may be repeated', repeated)
    .option('--unset <key>', 'as if this property were removed; may be repeated', repeated)
    .option('--tag <tag>', 'as if this tag were added; may be repeated', repeated)
    .option('--untag <tag>', 'as if this tag were removed; may be repeated', repeated)
    .option('--tick <text>', 'as if the box with this text were ticked; may be repeated', repeated)
    .option('--untick <text>', 'as if the box with this text were cleared; may be repeated', repeated)
    .action((subject, { set: pairs, ...flags }) => {
      const isEdit = [pairs, ...Object.values(flags)].some(Array.isArray);
      return perform('hooks.explain', { subject, pairs, ...flags }, (result) => printExplanation(result, isEdit));
    });
  add(
    'test <hook> [note-or-event]',
    'Run one hook now: on a copy of a note, on the note that you name, or on a past event; actions are only shown',
    'notify',
    'notify "Fix the login"',
  ).action(async (hook, subject, flags) =>
    failIf((await perform('hooks.test', { hook, subject, ...flags }, printTrial, 'info')).outcome !== 'ok'),
  );
  add(
    'run <hook> [notes...]',
    'Apply a hook to existing notes whose present state fits its matcher',
    'completion-date --all --dry-run',
    'completion-date "Fix the login"',
  )
    .option('--all', 'every note that fits')
    .option('--dry-run', 'show each diff, and queue nothing')
    .action(async (hook, notes, flags) => {
      const result = await perform('hooks.run', { hook, notes, ...flags }, (it) => printApplied(it, flags.all), 'warn');
      failIf(!('runtime' in result) && result.runs.some((run) => run.actions.some((it) => it.outcome === 'failed')));
    });

  add('upcoming', 'List the next schedules, dates and runs that wait out a "for"', '', '--hook remind')
    .option('--hook <name>', 'only this hook; for a schedule, more than its next time')
    .option('--limit <count>', 'the first so many (default: 20)', count)
    .action((flags) =>
      perform('hooks.upcoming', flags, async (entries) => {
        if (entries.length === 0)
          return print('Nothing is coming: no schedule, no date ahead, and no run waiting out a "for".');
        printUpcoming(entries);
        const { status } = await perform('runtime.status', { orDegraded: true, path: flags.path });
        if (status === 'stopped') warn('The runtime is stopped, so none of this runs. Run `flint runtime start`.');
        if (status === 'paused') warn('The runtime is paused, so runs wait. Run `flint runtime resume`.');
      }),
    );
  add('runs [run]', 'Show runs of hooks with their output; all the output of one run', '--failed', '42')
    .option('--failed', 'only runs that failed or timed out')
    .option('--hook <name>', 'only runs of this hook')
    .option('--since <time>', SINCE)
    .option('--limit <count>', 'the latest so many (default: 20, or all with --since)', count)
    .action((run, flags) => {
      const { path, json, failed } = flags;
      if (run !== undefined) return perform('runs.show', { run: runId(run), path, json }, printRun);
      return perform('runs.list', flags, (runs) => {
        for (const each of runs) printRun(each, FEW_LINES);
        if (runs.length === 0)
          print(failed ? 'No run has failed.' : 'No runs. `flint hooks explain <note>` shows what would fire.');
      });
    });
  add('retry [run]', 'Queue a run again, with the same event', '42', '--failed')
    .option(...ALL_FAILED)
    .option(...OF_HOOK)
    .action((run, flags) =>
      perform('runs.retry', { run: run === undefined ? run : runId(run), ...flags }, printRetried, 'warn'),
    );
  add('dismiss [run]', 'Stop showing a failed run as a problem', '42', '--failed')
    .option(...ALL_FAILED)
    .option(...OF_HOOK)
    .action((run, flags) =>
      perform('runs.dismiss', { run: run === undefined ? run : runId(run), ...flags }, ({ runs }) => {
        if (runs.length === 0) print('There is no failed run to dismiss.');
        else printDone(`Dismissed ${counted(runs.length, 'failed run')}`);
      }),
    );
  addEditingCommands(group);
}

function printTrial(result: Result<'hooks.test'>): void {
  const { hook, outcome, summary, durationMs, actions } = result;
  if (actions) {
    printPreview(actions, '');
    print(paint('dim', 'This was a preview: nothing was changed, sent or run.'));
    return;
  }
  printOutput(result, '');
  const mark = outcome === 'ok' ? paint('green', '✓ ') : paint('red', '✗ ');
  const ending = outcome === 'blocked' ? `blocked: ${summary}` : summary;
  print(mark, `${hook} ${ending}`, paint('dim', ` (${durationText(durationMs)})`));
}

function printApplied(result: Result<'hooks.run'>, isForAll: boolean): void {
  const { hook, runs, skipped } = result;
  const isDryRun = !('runtime' in result);
  for (const { path, reason } of skipped) warn(`${path} is left out: ${reason}`);
  for (const { event, actions } of isDryRun ? result.runs : []) {
    print(paint('bold', event.type), ' ', wordsFor(event));
    printPreview(actions, '  ');
  }
  const amount = counted(runs.length, 'run');
  if (runs.length === 0 && isForAll) print('No note fits. `flint hooks run <hook> <note>` says why one does not.');
  else if (isDryRun) print(paint('dim', `This would queue ${amount}. Nothing was changed, sent or run.`));
  else if (runs.length === 0) print('Nothing was queued.');
  else {
    printDone(`Queued ${amount} of ${hook}`);
    print(
      paint('dim', `  \`flint runtime wait\` waits for the end, and \`flint hooks runs --hook ${hook}\` shows it.`),
    );
  }
}

function printRetried({ runs, skipped }: Result<'runs.retry'>): void {
  for (const { id, hook, event } of runs)
    printDone(`Queued run ${id}: ${hook} on ${event.type} ${event.path ?? ''}`.trimEnd());
  for (const reason of new Set(skipped.map((each) => each.reason))) {
    warn(`${counted(skipped.filter((each) => each.reason === reason).length, 'failed run')} left alone: ${reason}.`);
  }
  if (runs.length === 0) print('There is no failed run to retry.');
}

function runId(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new FlintError(
    `"${text}" is not the number of a run.`,
    'To see the runs of a hook, use `flint hooks runs --hook <name>`.',
  );
}
