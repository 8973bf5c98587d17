import { randomUUID } from 'node:crypto';
import { messageOf } from '@flint/files/error';
import { withSlashes } from '@flint/files/slashes';
import { hookVariables } from '@flint/hooks/events/event-script';
import type { MatchFacts } from '@flint/hooks/match/matcher';
import type { OperationInput, OperationPayload } from '@flint/hooks/public-types';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import { runFor } from '../run-for.ts';
import type { Session } from '../session.ts';
import { operationEvent } from './payloads.ts';
import { type HookRequest, requestOf } from './request.ts';

/** All that one run needs, as plain data that can go to another process. */
export interface HookRun {
  hook: { name: string; command: string; timeout?: number };
  event: OperationInput['event'];
  facts: Pick<MatchFacts, 'field' | 'from' | 'to'>;
}

export function eventFor(session: Session, payload: OperationPayload): HookRun['event'] {
  const { type, source } = operationEvent(session, payload);
  return { id: randomUUID(), type, timestamp: new Date().toISOString(), source, payload };
}

/** Runs the hook's script, and neither obeys nor records it. */
export function runHookScript(session: Session, { hook, event, facts }: HookRun): Promise<ScriptResult> {
  const { phase, operation, path, note, original } = event.payload;
  const about = { ...facts, path: path ?? undefined, frontmatter: (note ?? original)?.frontmatter };
  const input: OperationInput = { event, flint: { path: withSlashes(session.root) } };
  return runFor(session, hook.name, {
    command: hook.command,
    timeout: hook.timeout,
    input: `${JSON.stringify(input)}\n`,
    env: { ...hookVariables({ ...event, payload: about }, 1), FLINT_PHASE: phase, FLINT_OPERATION: operation },
  });
}

export async function runHook(session: Session, run: HookRun): Promise<HookRequest> {
  const { hook, event } = run;
  const result = await runHookScript(session, run);
  const reply = requestOf(result);
  const isMisunderstood = reply.failure !== undefined && result.outcome === 'ok';
  try {
    // Loaded only now, so that a command without hooks never opens SQLite.
    const { recordRun } = await import('./history.ts');
    recordRun(
      session.root,
      event,
      hook.name,
      isMisunderstood ? { ...result, outcome: 'failed', summary: `${reply.failure}` } : result,
    );
  } catch (error) {
    session.tell({ level: 'warn', text: `The run of ${hook.name} is not in the history: ${messageOf(error)}` });
  }
  return reply;
}
