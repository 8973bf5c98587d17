import { spawn } from 'node:child_process';
import { closeSync } from 'node:fs';
import { FlintError, messageOf } from '@flint/files/error';
import { distPath } from '@flint/files/locations';
import { matchedFacts } from '@flint/hooks/match/judge';
import type { OperationPayload } from '@flint/hooks/public-types';
import type { NoteContent } from '@flint/notes/edit/edit-note';
import { nodePath } from '@flint/platform/lasting-paths';
import { openInputFile } from '@flint/platform/scripts/input-file';
import type { Amendment } from '../plan/amendment.ts';
import type { NewNote } from '../plan/new-notes.ts';
import type { Session } from '../session.ts';
import { namedHooks, operationEvent } from './payloads.ts';
import type { HookRequest } from './request.ts';
import { eventFor, type HookRun, runHook } from './run-hook.ts';

/** What a hook asked to have written after the operation. */
export type FollowUp = { hook: string } & ({ note: NewNote } | { amendment: Amendment });

export type BackgroundJob = HookRun & Pick<Session, 'root' | 'args' | 'callers' | 'origin'>;

/** Runs hooks that may refuse. `amend` takes what one printed, and gives the payload for the next. */
export async function runGuards(
  session: Session,
  first: OperationPayload,
  amend?: (note: Partial<NoteContent>) => OperationPayload,
): Promise<FollowUp[]> {
  const followUps: FollowUp[] = [];
  let payload = first;
  for (const hook of namedHooks(session, first)) {
    const facts = matchedFacts(hook, operationEvent(session, payload), Date.now());
    if (!facts) continue;
    const reply = await runHook(session, { hook, event: eventFor(session, payload), facts });
    if (reply.failure) throw blocked(hook.name, reply);
    try {
      if (reply.note && amend) payload = amend(reply.note);
    } catch (error) {
      throw blocked(hook.name, { ...reply, failure: `printed a note that cannot be saved: ${messageOf(error)}` });
    }
    followUps.push(...heed(session, hook.name, payload, reply));
  }
  return followUps;
}

/** Runs hooks that are only told. Nothing that they do fails the command. */
export async function runObservers(session: Session, payload: OperationPayload): Promise<FollowUp[]> {
  const followUps: FollowUp[] = [];
  for (const hook of namedHooks(session, payload)) {
    const facts = matchedFacts(hook, operationEvent(session, payload), Date.now());
    if (!facts) continue;
    const event = eventFor(session, payload);
    try {
      if (hook.async && payload.phase === 'post') startInBackground(session, { hook, event, facts });
      else followUps.push(...heed(session, hook.name, payload, await runHook(session, { hook, event, facts })));
    } catch (error) {
      session.tell({ level: 'warn', text: messageOf(error) });
    }
  }
  return followUps;
}

/** Shows what a hook said, and returns what it asked for. */
export function heed(session: Session, hook: string, payload: OperationPayload, reply: HookRequest): FollowUp[] {
  const { notices, failure, notesToAdd, note: wanted } = reply;
  const { operation, success, path, note: shown } = payload;
  for (const notice of notices) session.tell({ ...notice, from: hook });
  if (failure) session.tell({ level: 'warn', text: `The hook ${hook} ${failure.replace(/\.$/, '')}.` });
  const amends = operation === 'update' && success && path && shown && wanted;
  return [
    ...(amends ? [{ hook, amendment: { path, shown, wanted } }] : []),
    ...notesToAdd.map((note) => ({ hook, note })),
  ];
}

function blocked(hook: string, { notices, failure = '' }: HookRequest): FlintError {
  const reasons = notices.map(({ text }) => `\n${text}`.replaceAll('\n', '\n  '));
  return new FlintError(
    `Blocked by the hook ${hook}, which ${failure.replace(/\.$/, '')}.${reasons.join('')}`,
    'Nothing was changed. Do what the hook asks, correct it, or add --no-hooks.',
    { code: 'blocked' },
  );
}

/** A process of our own outlives the command, to enforce the timeout and write the history. */
function startInBackground({ root, args, callers, origin, tell }: Session, run: HookRun): void {
  const job: BackgroundJob = { ...run, root, args, callers, origin };
  const input = openInputFile(JSON.stringify(job));
  spawn(nodePath(), [distPath('async-hook.cjs')], {
    cwd: root,
    detached: true,
    windowsHide: true,
    stdio: [input, 'ignore', 'ignore'],
  })
    .on('error', (error) =>
      tell({ level: 'warn', text: `The hook ${run.hook.name} could not start: ${error.message}` }),
    )
    .unref();
  closeSync(input);
}
