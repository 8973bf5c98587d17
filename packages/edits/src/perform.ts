import { FlintError, messageOf } from '@flint/files/error';
import { editNote, type NoteContent } from '@flint/notes/edit/edit-note';
import type { PlannedChange } from './change.ts';
import type { Made } from './commit/commit.ts';
import { failureOf, submit } from './commit/queue.ts';
import { isObstacle, type Obstacle, retry, type Tries } from './commit/retry.ts';
import { notePayload, requireTrust, wantedHooks } from './hooks/payloads.ts';
import { type FollowUp, runGuards, runObservers } from './hooks/phases.ts';
import type { Places } from './places.ts';
import { planAmendment } from './plan/amendment.ts';
import { planCreate } from './plan/new-notes.ts';
import type { NoteLocation, Read } from './plan/plan.ts';
import { checkTarget, type FullChange, planWrites } from './plan/writes.ts';
import { inside, type Session, worldOf } from './session.ts';

/** Works out a change. It is called again whenever another program gets in the way, so it must only read. */
export type Planner = (places: Places) => PlannedChange | Promise<PlannedChange>;

/** Gives where the note of a run is now, or null if it no longer exists. */
export type Locate = () => Promise<NoteLocation | null>;

export interface Edit {
  plan: Planner;
  /** What was read for it before its turn came. */
  reads?: Read[];
  /** No edit with this key is made twice. */
  key?: string;
}

export interface Outcome extends Omit<FullChange, 'writes'> {
  /** False when the note already was as asked. Then no hook ran. */
  changed: boolean;
  /** The other notes and canvases whose links were updated. */
  relinked: string[];
  /** Its number in the journal, for `flint undo`; none when nothing was written. */
  id?: number;
}

/** A pre hook that writes the note itself gets in the way every time. A person can run a command again; an action cannot. */
const TRIES_UNDER_HOOKS = { command: 1, action: 3 };

/** Makes one change to a note, between its operation hooks. */
export function perform(session: Session, plan: Planner, key?: string): Promise<Outcome> {
  return performEdit(session, async () => ({ plan, key }));
}

/** The same on the note of a run, wherever that has gone. It never touches a newcomer with the same name. */
export function performOnRunNote(
  session: Session,
  locate: Locate,
  plan: (places: Places, note: { path: string }) => ReturnType<Planner>,
): Promise<Outcome> {
  return performEdit(session, async () => {
    const note = await locateOrFail(locate);
    return { plan: (places) => plan(places, { path: note.path }), reads: [{ of: 'location', ...note }] };
  });
}

export async function locateOrFail(locate: Locate): Promise<NoteLocation> {
  const note = await locate();
  if (note) return note;
  const fix = 'Nothing was changed. A note that now has its name is another note.';
  throw new FlintError("The run's note no longer exists.", fix, { code: 'not_found' });
}

/**
 * As `perform`, where each try begins with `prepare`. The notes lock is not held for that, nor while a hook runs, since
 * a hook may call `flint note`. Undefined if `prepare` finds that there is no edit to make.
 */
export function performEdit(session: Session, prepare: (tries: Tries) => Promise<Edit | Obstacle>): Promise<Outcome>;
export function performEdit(
  session: Session,
  prepare: (tries: Tries) => Promise<Edit | Obstacle | undefined>,
): Promise<Outcome | undefined>;
export async function performEdit(
  session: Session,
  prepare: (tries: Tries) => Promise<Edit | Obstacle | undefined>,
): Promise<Outcome | undefined> {
  const { clock } = worldOf(session);
  /** The edit as the pre hooks have passed it, and what they asked to have written afterwards. */
  let passed: { edit: Edit; followUps: FollowUp[] } | undefined;
  let triesUnderHooks = TRIES_UNDER_HOOKS[session.origin.step === undefined ? 'command' : 'action'];
  /** As far as the latest try came. */
  let change: PlannedChange | undefined;
  let full: FullChange | undefined;

  const commit = (edit: Edit, tries: Tries) =>
    submit({
      ...edit,
      writer: session,
      tries,
      async plan(places) {
        [change, full] = [undefined, undefined];
        const planned = await edit.plan(places);
        checkTarget(places, planned);
        const asksHooks = !passed && !changesNothing(planned) && hasGuards(session, planned);
        change = planned;
        if (asksHooks) return undefined;
        full = await planWrites(places, planned, clock.wall());
        return { name: planned.operation, writes: full.writes };
      },
    });

  const outcome = await retry(clock, async (tries) => {
    if (!passed) {
      const edit = await prepare(tries);
      if (!edit || isObstacle(edit)) return edit;
      const first = await commit(edit, tries);
      if (first.is !== 'made' || full || !change) return first;
      passed = await askGuards(session, edit, change);
    }
    const second = await commit(passed.edit, tries);
    if (second.is !== 'stale' || !passed.edit.reads?.some(({ path }) => path === second.path)) return second;
    passed = undefined;
    const error = changedUnderHooks(second.path);
    if (--triesUnderHooks === 0) return { is: 'refused' as const, error };
    // Each run of the pre hooks is followed by one of the post hooks, which may release what those have taken.
    if (change) await tellPostHooks(session, change, { success: false, error: error.message });
    change = undefined;
    return second;
  });
  if (outcome && outcome.is !== 'made') {
    const error = failureOf(outcome);
    if (change && !changesNothing(change))
      await tellPostHooks(session, change, { success: false, error: messageOf(error) });
    throw error;
  }
  if (!outcome || !full) return undefined;
  if (passed || !changesNothing(full.change))
    await tellPostHooks(session, full.change, { success: true }, passed?.followUps);
  return outcomeOf(full, outcome);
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

function hasGuards(session: Session, change: PlannedChange): boolean {
  if (session.hooks.length === 0) return false;
  const pre = notePayload(session, 'pre', change);
  requireTrust(session, [pre, notePayload(session, 'post', change)]);
  return wantedHooks(session, pre).length > 0;
}

/** Runs the pre hooks, which throw if one blocks the change. The edit that they pass holds only for the bytes they saw. */
async function askGuards(
  session: Session,
  { reads = [], key }: Edit,
  asked: PlannedChange,
): Promise<{ edit: Edit; followUps: FollowUp[] }> {
  let change = asked;
  const amend = (note: Partial<NoteContent>) => {
    const { text, target = '' } = change;
    if (text !== undefined) change = { ...change, text: editNote(text, note, target) };
    return notePayload(session, 'pre', change);
  };
  const followUps = await runGuards(session, notePayload(session, 'pre', change), amend);
  const { source } = change;
  const seen: Read[] = source ? [{ of: 'bytes', path: source.path, bytes: source.bytes }] : [];
  const plan: Planner = (places) => ({ ...change, target: change.retarget?.(places) ?? change.target });
  return { edit: { plan, key, reads: [...reads, ...seen] }, followUps };
}

async function tellPostHooks(
  session: Session,
  change: PlannedChange,
  ending: { success: boolean; error?: string },
  asked: FollowUp[] = [],
): Promise<void> {
  if (session.hooks.length === 0) return;
  await followUp(session, [...asked, ...(await runObservers(session, notePayload(session, 'post', change, ending)))]);
}

function outcomeOf({ change, mentions, problems }: FullChange, { id, writes, failed, unchecked }: Made): Outcome {
  return {
    id,
    change,
    changed: !changesNothing(change),
    relinked: writes.flatMap(({ kind, path }) => (kind === 'edit' && path !== change.target ? path : [])),
    mentions,
    problems: [
      ...problems,
      ...unchecked.map(({ path, reason }) => `The links in ${path} were not checked: it ${reason}.`),
      ...failed.map(({ write, reason }) => `The links in ${write.path} were not updated: ${reason}`),
    ],
  };
}

function changesNothing({ source, target, text }: PlannedChange): boolean {
  return source !== undefined && target === source.path && text === source.text;
}

function changedUnderHooks(path: string): FlintError {
  return new FlintError(
    `${path} changed while the command or its hooks ran, so it is left as it is now.`,
    'Run the command again. A pre hook amends a note by printing {"note": …}, not by writing to it.',
    { code: 'conflict' },
  );
}
