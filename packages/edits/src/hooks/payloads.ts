import { FlintError } from '@flint/files/error';
import type { OperationHook } from '@flint/hooks/config/model';
import { hooksFor, judge, type OperationEvent } from '@flint/hooks/match/judge';
import type { OperationPayload } from '@flint/hooks/public-types';
import { noteTitle, noteType } from '@flint/notes/names';
import { requireApproval } from '../approval/check.ts';
import { contentOf, type PlannedChange } from '../change.ts';
import { isCaller, type Session } from '../session.ts';

export type Ending = Pick<OperationPayload, 'success' | 'error'>;
type Phase = OperationPayload['phase'];

export function notePayload(
  session: Session,
  phase: Phase,
  change: PlannedChange,
  ending: Ending = {},
): OperationPayload {
  const oldPath = change.source?.path ?? null;
  const newPath = change.target ?? null;
  const path = ending.success && change.text !== undefined ? newPath : (oldPath ?? newPath);
  return {
    phase,
    itemType: noteType(oldPath ?? newPath ?? ''),
    operation: change.operation,
    arguments: session.args,
    path,
    title: noteTitle((change.text === undefined ? oldPath : newPath) ?? ''),
    oldPath,
    newPath,
    original: contentOf(change.source?.text),
    note: contentOf(change.text),
    ...ending,
  };
}

export function cliPayload(
  session: Session,
  phase: Phase,
  operation: 'launch' | 'exit',
  ending: Ending = {},
): OperationPayload {
  const nothing = { path: null, title: null, oldPath: null, newPath: null, original: null, note: null };
  return { phase, itemType: 'cli', operation, arguments: session.args, ...nothing, ...ending };
}

export function operationEvent({ origin }: Pick<Session, 'origin'>, payload: OperationPayload): OperationEvent {
  return { type: `${payload.phase}:${payload.itemType}:${payload.operation}`, source: origin.source, payload };
}

/** The hooks whose name fits, in the order in which they run. */
export function namedHooks(session: Session, payload: OperationPayload): OperationHook[] {
  return hooksFor(session.hooks, operationEvent(session, payload).type).filter(({ name }) => !isCaller(session, name));
}

export function wantedHooks(session: Session, payload: OperationPayload): OperationHook[] {
  return namedHooks(session, payload).filter((hook) => judge(hook, operationEvent(session, payload), Date.now()).fires);
}

/** Skipping the hooks of a Flint that is not trusted would skip its guards too, so the operation is refused. */
export function requireTrust(session: Session, payloads: OperationPayload[]): void {
  if (payloads.some((payload) => wantedHooks(session, payload).length > 0)) requireApproval(session.root);
  const [hook] = session.isRegistered ? [] : payloads.flatMap((payload) => wantedHooks(session, payload));
  if (!hook) return;
  throw new FlintError(
    `This would run the hook ${hook.name}, and this Flint is not registered on this machine.`,
    'Read flint-hooks.toml and hooks/. If you trust them, run `flint register`; or add --no-hooks.',
    { code: 'blocked' },
  );
}
