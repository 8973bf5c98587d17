import { join } from 'node:path';
import { FlintError, messageOf } from '@flint/files/error';
import { isDamage } from '@flint/files/sqlite/faults';
import { editNote, type NoteContent } from '@flint/notes/edit/edit-note';
import { type Applied, apply, checkTarget } from './apply.ts';
import type { PlannedChange } from './change.ts';
import { notePayload, requireTrust, wantedHooks } from './hooks/payloads.ts';
import { type FollowUp, runGuards, runObservers } from './hooks/phases.ts';
import { Places } from './places.ts';
import { planAmendment } from './plan/amendment.ts';
import { planCreate } from './plan/new-notes.ts';
import { inside, type Session } from './session.ts';
import type { Writing } from './write/commit.ts';
import { type Group, Overlap } from './write/group.ts';
import { withNotesInGroup } from './write/group-queue.ts';
import { NoteInUse, refuseMidSave } from './write/mid-save.ts';
import { planFromWholeNote } from './write/plan-from-whole-note.ts';
import { withNotes } from './write/recover.ts';
import { readIfThere } from './write/whole-file.ts';

export interface Outcome extends Applied {
  /** False when the note already was as asked. Then no hook ran. */
  changed: boolean;
}

/**
 * Carries out one operation, between its hooks. The lock is never held while a hook runs: it may call `flint note`.
 * `plan` is called again whenever another program gets in the way. An operation with a `key` is made at most once.
 * Those of one `kind` that wait at the same time are written as a group; each must only edit, or only move, one note.
 */
export async function perform(
  session: Session,
  plan: (places: Places) => PlannedChange,
  key?: string,
  kind?: string,
): Promise<Outcome> {
  const { root, origin } = session;
  const warn = (text: string): void => session.tell({ level: 'warn', text });
  const newPlaces = (): Places => new Places(root, session.scope, session.askRuntime);
  const locked = <T>(work: (writing: Writing, places: Places, group?: Group) => Promise<T>): Promise<T> => {
    const once: typeof work = async (writing, places, group) => {
      if (key === undefined || !writing.journal.hasKey(key)) return work(writing, places, group);
      throw new FlintError('This edit has been made already.', 'There is nothing to do.');
    };
    return kind === undefined || session.hooks.length > 0
      ? withNotes(root, warn, (writing) => once(writing, newPlaces()))
      : withNotesInGroup({ root, kind, newPlaces, warn }, once);
  };
  // A failure from here on is told to the post hooks.
  const attempt = (writing: Writing, work: () => Promise<Applied>): Promise<Applied | { error: unknown }> =>
    work().catch((error: unknown) => {
      const isTriedAgain =
        error instanceof NoteInUse ? !writing.retries.isLast : error instanceof Overlap || isDamage(error);
      if (isTriedAgain) throw error;
      return { error };
    });

  // With no guard to ask, planning and applying share one hold of the lock, so commands at once never conflict.
  let { change, result } = await locked(async (writing, places, group) => {
    const change = await planFromWholeNote(writing, places, plan);
    if (changesNothing(change)) return { change };
    checkTarget(places, change);
    if (session.hooks.length > 0) {
      const pre = notePayload(session, 'pre', change);
      requireTrust(session, [pre, notePayload(session, 'post', change)]);
      if (wantedHooks(session, pre).length > 0) return { change };
    }
    return { change, result: await attempt(writing, () => apply(writing, places, change, { origin, key }, group)) };
  });
  if (changesNothing(change)) return { change, changed: false, relinked: [], mentions: [], problems: [] };

  const followUps: FollowUp[] = [];
  if (!result) {
    const amend = (note: Partial<NoteContent>) => {
      const { text, target = '' } = change;
      if (text !== undefined) change = { ...change, text: editNote(text, note, target) };
      return notePayload(session, 'pre', change);
    };
    followUps.push(...(await runGuards(session, notePayload(session, 'pre', change), amend)));
    result = await locked((writing, places) =>
      attempt(writing, async () => {
        await checkUnchanged(writing, change);
        const final = { ...change, target: change.retarget?.(places) ?? change.target };
        checkTarget(places, final);
        return apply(writing, places, final, { origin, key });
      }),
    );
  }

  if ('error' in result) {
    const ending = { success: false, error: messageOf(result.error) };
    await followUp(session, await runObservers(session, notePayload(session, 'post', change, ending)));
    throw result.error;
  }
  if (session.hooks.length > 0)
    followUps.push(...(await runObservers(session, notePayload(session, 'post', result.change, { success: true }))));
  await followUp(session, followUps);
  return { ...result, changed: !changesNothing(result.change) };
}

/** A new note goes through the create hooks, except the one that asked for it. An amendment runs no hook again. */
export async function followUp(session: Session, followUps: FollowUp[]): Promise<void> {
  for (const { hook, ...asked } of followUps) {
    try {
      if ('amendment' in asked)
        await perform({ ...session, hooks: [] }, (places) => planAmendment(places, asked.amendment));
      else {
        const { change } = await perform(inside(session, hook), (places) => planCreate(places, asked.note));
        session.tell({ level: 'info', from: hook, text: `Created ${change.target}` });
      }
    } catch (error) {
      const what = 'note' in asked ? `"${asked.note.title}" was not added` : `${asked.amendment.path} was not amended`;
      session.tell({ level: 'warn', from: hook, text: `${what}. ${messageOf(error)}` });
    }
  }
}

function changesNothing({ source, target, text }: PlannedChange): boolean {
  return source !== undefined && target === source.path && text === source.text;
}

/** The hooks judged these very bytes. Planning again would ask them again, and without end if one writes the note. */
async function checkUnchanged({ root, retries }: Writing, { source }: PlannedChange): Promise<void> {
  if (!source) return;
  await refuseMidSave(root, [source.path], retries);
  if (readIfThere(join(root, source.path))?.equals(source.bytes)) return;
  throw new ChangedUnderHooks(source.path);
}

export class ChangedUnderHooks extends FlintError {
  constructor(path: string) {
    super(
      `${path} changed while the command or its hooks ran, so it is left as it is now.`,
      'Run the command again. A pre hook amends a note by printing {"note": …}, not by writing to it.',
    );
  }
}
