import { isMissing } from '@flint/files/error';
import { editsNotes, editsOwnNote, movesNotes } from '@flint/hooks/actions/traits';
import { NoteScope } from '@flint/hooks/config/note-scope';
import { compileMatcher } from '@flint/hooks/match/matcher';
import { sameValue } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { followTimeZone } from '@flint/platform/time-zone';
import { NotesLocked } from '@flint/store/journal/notes-lock';
import { withFileHooks } from '@flint/vault/config-file';
import type { NoteEdit } from '../actions/action.ts';
import { prepare } from '../actions/all.ts';
import { checkTarget } from '../apply.ts';
import { ChangedUnderHooks, type Outcome, perform } from '../perform.ts';
import { Places } from '../places.ts';
import { isStillThere } from '../run-note.ts';
import type { AskRuntime } from '../search/indexed-vault.ts';
import type { Session } from '../session.ts';
import { Retries, refuseMidSave } from '../write/mid-save.ts';
import { planFromWholeNote } from '../write/plan-from-whole-note.ts';
import { isWritten, withNotes } from '../write/recover.ts';
import { contextFor, type OwnNote } from './context.ts';
import type { Step, StepResult } from './step.ts';
import { changeText, failureText } from './summary.ts';

type Ending = Omit<StepResult, 'warnings'>;

const EARLIER: Ending = { outcome: 'earlier', summary: 'was done in an earlier attempt' };
/** A pre hook that writes the note itself gets in the way every time. */
const TRIES_UNDER_HOOKS = 3;

/** The event's note has been moved, replaced or deleted. */
class NoteLost extends Error {}
/** The properties that the templates read have changed since. */
class StaleProperties extends Error {}

/** The last edit in line for each note. The notes lock is free while operation hooks run, so it is not enough. */
const turns = new Map<string, Promise<unknown>>();

/** Never rejects: failure is an outcome. */
export async function doStep(step: Step, askRuntime?: AskRuntime): Promise<StepResult> {
  followTimeZone();
  const warnings = new Set<string>();
  const session: Session = {
    root: step.root,
    scope: new NoteScope(step.settings),
    askRuntime,
    args: [],
    hooks: [],
    isRegistered: true,
    callers: [],
    origin: step.origin,
    tell: ({ from, text }) => void warnings.add(from ? `${from}: ${text}` : text),
  };
  const configured = step.operationHooks.map((hook) => ({ ...hook, conditions: compileMatcher(hook.matcher) }));
  const deadline = performance.now() + (step.secondsLeft ?? Number.POSITIVE_INFINITY) * 1000;
  for (let clashes = 0; ; ) {
    try {
      session.hooks = withFileHooks(step.root, configured);
      return { ...(await attempt(step, session)), warnings: [...warnings] };
    } catch (error) {
      if (error instanceof StaleProperties) continue;
      // Nobody is kept waiting at a terminal, so it can outlast the longest move.
      if (error instanceof NotesLocked && performance.now() < deadline) continue;
      if (error instanceof ChangedUnderHooks && ++clashes < TRIES_UNDER_HOOKS) continue;
      return {
        outcome: error instanceof NoteLost ? 'lost' : 'failed',
        summary: failureText(error),
        warnings: [...warnings],
      };
    }
  }
}

async function attempt(step: Step, session: Session): Promise<Ending> {
  const { root, action, input, key, secondsLeft } = step;
  // First, since the edit may be the very reason why the note is not where it was.
  if (editsNotes(action) && (await isWritten(root, key))) return EARLIER;
  const places = new Places(root, session.scope, session.askRuntime);
  const own = await readOwnNote(step, places);
  const context = { ...contextFor(places, input, own, new Date(step.now)), secondsLeft };
  const prepared = await places.search.withIndex(() => prepare(action, context));
  for (const text of places.warnings) session.tell({ level: 'warn', text });
  if (!Array.isArray(prepared)) return { outcome: 'ok', summary: (await prepared.carryOut?.()) ?? '' };

  const edits: (NoteEdit & { key: string })[] = [];
  for (const edit of prepared) {
    // A lone note's name is no part of the key, since one with the date in it may differ by the next attempt.
    const ownKey = prepared.length === 1 ? key : `${key} ${edit.name}`;
    const plan = edit.name === undefined ? guarded(step, own, edit.plan) : edit.plan;
    if (ownKey === key || !(await isWritten(root, ownKey))) edits.push({ ...edit, plan, key: ownKey });
  }
  if (edits.length === 0 && prepared.length > 0) return EARLIER;
  if (edits.length > 1) await planAll(session, edits);

  const kind = editsOwnNote(action) ? JSON.stringify([movesNotes(action), step.settings]) : undefined;
  const made: Outcome[] = [];
  for (const edit of edits) {
    const outcome = await inTurn(edit.name ?? own?.path ?? '', () => perform(session, edit.plan, edit.key, kind));
    for (const text of outcome.problems) session.tell({ level: 'warn', text });
    if (outcome.changed) made.push(outcome);
  }
  if (made.length === 0) return { outcome: 'unchanged', summary: 'had nothing to change' };
  return { outcome: 'ok', summary: made.map(({ change, relinked }) => changeText(change, relinked.length)).join('; ') };
}

async function readOwnNote(step: Step, places: Places): Promise<OwnNote | undefined> {
  const { root, action } = step;
  const { note } = step.input;
  if (!note) return undefined;
  const read = (): string | undefined => {
    try {
      return isInPlace(step) ? places.read(note.path).text : undefined;
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    }
  };
  let text = read();
  if (text !== undefined && (text === '' || parseNote(text).error)) {
    const retries = new Retries();
    await retries.run(() => refuseMidSave(root, [note.path], retries));
    text = read();
  }
  if (text === undefined && (note.exists || editsOwnNote(action))) throw new NoteLost();
  return { path: note.path, text };
}

function isInPlace({ root, file }: Step): boolean {
  return file !== undefined && isStillThere(root, file);
}

/** The plan, for as long as the note is the one that the templates were filled in from. */
function guarded(step: Step, own: OwnNote | undefined, plan: NoteEdit['plan']): NoteEdit['plan'] {
  if (!own) return plan;
  const readsProperties = /frontmatter|note\.tags/.test(JSON.stringify(step.action.keys));
  return (places) => {
    if (!isInPlace(step)) throw new NoteLost();
    const change = plan(places);
    const properties = (text = '') => parseNote(text).frontmatter;
    if (readsProperties && !sameValue(properties(own.text), properties(change.source?.text)))
      throw new StaleProperties();
    return change;
  };
}

/** So that one missing or broken note among several leaves them all as they are. */
function planAll({ root, scope, askRuntime, tell }: Session, edits: NoteEdit[]): Promise<void> {
  return withNotes(
    root,
    (text) => tell({ level: 'warn', text }),
    async (writing) => {
      const places = new Places(root, scope, askRuntime);
      for (const { plan } of edits) checkTarget(places, await planFromWholeNote(writing, places, plan));
    },
  );
}

async function inTurn<T>(note: string, work: () => Promise<T>): Promise<T> {
  const turn = (turns.get(note) ?? Promise.resolve()).then(work, work);
  turns.set(note, turn);
  try {
    return await turn;
  } finally {
    if (turns.get(note) === turn) turns.delete(note);
  }
}
