import type { ActionPreview, ActionResult, RecordedRun } from '@flint/api/hooks';
import { type Colour, counted, localTime, paint, print, printDiff, type Span, warn } from '../output.ts';

/** Where several runs are shown, each gets so many lines of actions and of each stream. */
export const FEW_LINES = 8;

const COLOURS: Partial<Record<RecordedRun['outcome'], Colour>> = {
  ok: 'green',
  blocked: 'yellow',
  failed: 'red',
  timeout: 'red',
  looped: 'red',
};

export function outcomeSpan(outcome: RecordedRun['outcome']): Span {
  return paint(COLOURS[outcome] ?? 'dim', outcome);
}

/** Enough of an event's id for commands to find it by. */
export function shortId(id: string): string {
  return id.slice(0, 8);
}

export function durationText(ms: number): string {
  return ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** How a run ended, for the end of a line that has named the run. */
export function endingOf(run: RecordedRun): Span[] {
  const { outcome, durationMs, attempt, summary, deliveredBy, retriedAs, actions = [] } = run;
  const isToldByAction = outcome === 'failed' && actions.some((action) => action.outcome === 'failed');
  const details = [
    durationMs !== null && durationText(durationMs),
    outcome !== 'ok' && !isToldByAction && summary,
    attempt > 1 && `attempt ${attempt}`,
    deliveredBy !== null && `delivered by run ${deliveredBy}`,
    retriedAs !== null && `retried as run ${retriedAs}`,
  ].filter(Boolean);
  return [outcomeSpan(outcome), details.length > 0 ? paint('dim', ` (${details.join(', ')})`) : ''];
}

export function printRun(run: RecordedRun, mostLines?: number): void {
  const { id, hook, event, startedAt } = run;
  const time = paint('dim', `${localTime(startedAt ?? event.timestamp)}  `);
  print(time, `run ${id}  `, paint('bold', hook), '  ', ...endingOf(run));
  print(paint('dim', `  ${shortId(event.id)}  `), `${event.type} ${event.path ?? ''}`.trimEnd());
  printActions(run, '  ', mostLines);
  printOutput(run, '  ', mostLines);
}

function printAction({ step, action, outcome, summary }: ActionResult | ActionPreview, indent: string): void {
  const colour = outcome === 'ok' ? 'green' : outcome === 'failed' ? 'red' : 'dim';
  print(indent, paint(colour, `${step}. ${action}`), ` ${summary}`);
}

/** Of more actions than `mostLines`, it shows the last that failed, or else the last of all. */
export function printActions({ id, actions = [] }: RecordedRun, indent: string, mostLines = Infinity): void {
  const failed = actions.filter(({ outcome }) => outcome === 'failed');
  const shown = (actions.length > mostLines && failed.length > 0 ? failed : actions).slice(-mostLines);
  const hidden = actions.length - shown.length;
  if (hidden > 0) print(indent, paint('dim', `… ${counted(hidden, 'more action')}: flint hooks runs ${id}`));
  for (const action of shown) printAction(action, indent);
}

/** Each line is marked with its stream, so that none can pass for Flint's own. Of long output it shows the end. */
export function printOutput(
  run: Pick<RecordedRun, 'stdout' | 'stderr' | 'truncated'> & { id?: number },
  indent: string,
  mostLines = Infinity,
): void {
  for (const stream of ['stdout', 'stderr'] as const) {
    const lines = run[stream].trim() === '' ? [] : run[stream].trimEnd().split(/\r?\n/);
    const gutter = paint('dim', `${indent}${stream} │ `);
    const hidden = lines.length - mostLines;
    if (hidden > 0)
      print(gutter, paint('dim', `… ${counted(hidden, 'line')} before these: flint hooks runs ${run.id}`));
    for (const line of lines.slice(-mostLines)) print(gutter, line.replaceAll('\t', '    '));
  }
  if (run.truncated) print(paint('dim', `${indent}The output was cut at its limit.`));
}

export function printPreview(previews: ActionPreview[], indent: string): void {
  for (const preview of previews) {
    printAction(preview, indent);
    for (const text of preview.warnings) warn(text);
    for (const { diff } of preview.changes) printDiff(diff, `${indent}   `);
  }
}
