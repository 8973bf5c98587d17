import { detailOf } from '@flint/hooks/events/all';
import { readReply } from '@flint/hooks/reply';
import { sourceText } from '@flint/hooks/summaries';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import type { Job, World } from '../world.ts';
import type { Dispatched } from './dispatch.ts';

const LEVELS = { ok: 'info', blocked: 'warn', aborted: 'warn', failed: 'error', timeout: 'error' } as const;

export function logEvent({ send }: World, { event, hooks }: Dispatched): void {
  const words = [
    event.type,
    detailOf(event),
    event.source !== 'editor' && event.source !== 'runtime' && `(${sourceText(event)})`,
    event.catchUp && '(caught up)',
    hooks.length > 0 && `→ ${hooks.map(({ name }) => name).join(', ')}`,
  ];
  const fields = { eventId: event.id, event: event.type };
  send({ do: 'log', level: 'info', message: words.filter(Boolean).join(' '), fields });
}

export function logRun({ send }: World, { run, event }: Job, result: ScriptResult): void {
  const fields = { hook: run.hook, runId: run.id, eventId: event.id };
  const { notices, fields: printed } = readReply(result);
  // JSON without a message, warning or error would otherwise leave no trace in the log.
  if (printed && notices.every(({ level }) => level === 'log'))
    notices.unshift({ level: 'info', text: result.stdout.trimEnd() });
  for (const { level, text } of notices) {
    send({ do: 'log', level: level === 'log' ? 'error' : level, message: `${run.hook}: ${text}`, fields });
  }
  const { outcome, exitCode, durationMs, summary, truncated } = result;
  const details = [
    `${event.type} ${'path' in event.payload ? event.payload.path : ''}`.trim(),
    `${durationMs} ms`,
    run.attempt > 1 && `attempt ${run.attempt}`,
    truncated && 'output cut at the limit of 64 KiB',
  ];
  const verb = outcome === 'blocked' ? `blocked: ${summary}` : summary;
  const message = `Hook ${run.hook} ${verb} (${details.filter(Boolean).join(', ')})`;
  send({ do: 'log', level: LEVELS[outcome], message, fields: { ...fields, outcome, exitCode, durationMs } });
}
