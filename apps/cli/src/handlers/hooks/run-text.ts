import type { Caller } from '@flint/api';
import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { approvalOf } from '@flint/edits/approval/check';
import { detailOf } from '@flint/hooks/events/all';
import type { FlintEvent, OperationPayload } from '@flint/hooks/public-types';
import type { ActionResult } from '@flint/store/action-results';
import type { RecordedRun } from '@flint/store/run-history';
import type { FlintOptions } from '../../commands/declare.ts';
import { type Colour, notice, paint, print, type Span, warn } from '../../output.ts';

const COLOURS: Partial<Record<RecordedRun['outcome'], Colour>> = {
  ok: 'green',
  blocked: 'yellow',
  failed: 'red',
  timeout: 'red',
  looped: 'red',
};

export function callerOf({ path }: FlintOptions): Caller {
  return { path, tell: ({ level, text }) => (level === 'warn' ? warn(text) : notice(paint('dim', text))) };
}

export function outcomeSpan(outcome: RecordedRun['outcome']): Span {
  return paint(COLOURS[outcome] ?? 'dim', outcome);
}

/** Enough of an event's id for commands to find it by. */
export function shortId(id: string): string {
  return id.slice(0, 8);
}

/** The payload of an event, or of an operation, in a few words. */
export function wordsFor(event: { type: string; payload: object }): string {
  if (!event.type.includes(':')) return detailOf(event as FlintEvent);
  const { oldPath, newPath } = event.payload as OperationPayload;
  return [...new Set([oldPath, newPath])].filter(Boolean).join(' to ');
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function durationText(ms: number): string {
  return ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/** How a run ended, as the rest of a line that has named it. */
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

export function printAction(
  { step, action, outcome, summary }: Pick<ActionResult, 'step' | 'action' | 'outcome' | 'summary'>,
  indent: string,
): void {
  const colour = outcome === 'ok' ? 'green' : outcome === 'failed' ? 'red' : 'dim';
  print(indent, paint(colour, `${step}. ${action}`), ` ${summary}`);
}

/** Of a long batch, the failures and the last. */
export function printActions(
  { id, actions = [] }: RecordedRun,
  indent: string,
  mostLines: number = Number.POSITIVE_INFINITY,
): void {
  const failed = actions.filter(({ outcome }) => outcome === 'failed');
  const shown = (actions.length > mostLines && failed.length > 0 ? failed : actions).slice(-mostLines);
  const hidden = actions.length - shown.length;
  if (hidden > 0) print(indent, paint('dim', `… ${counted(hidden, 'more action')}: flint hooks runs ${id}`));
  for (const action of shown) printAction(action, indent);
}

/** Each line is marked with its stream, so that none can pass for ours. The last lines tell most. */
export function printOutput(
  run: Pick<RecordedRun, 'stdout' | 'stderr' | 'truncated'> & { id?: number },
  indent: string,
  mostLines: number = Number.POSITIVE_INFINITY,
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

export function warnIfRunsWait(root: string, runtime: RuntimeStatus['status']): void {
  if (approvalOf(root)?.failure)
    warn('The hooks are locked and have changed. What is queued runs after `flint hooks approve`.');
  if (runtime === 'stopped') warn('The runtime is stopped. What is queued runs after `flint runtime start`.');
  else if (runtime === 'paused') warn('The runtime is paused. What is queued runs after `flint runtime resume`.');
}
