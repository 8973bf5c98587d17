import { FlintError, isMissing } from '@flint/files/error';
import { isDamage } from '@flint/files/sqlite/faults';
import { editsNotes, editsOwnNote, targetsOf } from '@flint/hooks/actions/all';
import { NoteScope } from '@flint/hooks/config/note-scope';
import { compileMatcher } from '@flint/hooks/match/matcher';
import { parseNote } from '@flint/notes/frontmatter';
import { withFileHooks } from '@flint/vault/config-file';
import { readNoteFile } from '@flint/vault/note-files';
import { isStillThere } from '../commit/check-reads.ts';
import { findMidSave } from '../commit/mid-save.ts';
import { isObstacle, type Obstacle, stale, type Tries } from '../commit/retry.ts';
import type { World } from '../commit/world.ts';
import { type Edit, type Outcome, performEdit } from '../perform.ts';
import type { NoteLocation, Read } from '../plan/plan.ts';
import { checkTarget } from '../plan/writes.ts';
import { recoverNotes } from '../recovery.ts';
import { placesOf, type Session, worldOf } from '../session.ts';
import { type ActionSetting, planAction } from './plan-action.ts';
import type { Step, StepQuestions, StepResult } from './step.ts';
import { changeText, failureText } from './summary.ts';

type Ending = Omit<StepResult, 'warnings'>;

const EARLIER: Ending = { outcome: 'earlier', summary: 'was done in an earlier attempt' };
const UNCHANGED: Ending = { outcome: 'unchanged', summary: 'had nothing to change' };

/** For each world and note, what settles once the last step in line is done. */
const lines = new WeakMap<World, Map<string, Promise<unknown>>>();

/** Makes an action's edits, or gives its effect. It never rejects: failure is an outcome. */
export async function doStep(step: Step, { locate, askRuntime }: StepQuestions, world?: World): Promise<StepResult> {
  const { root, origin, causedAt, secondsLeft = Number.POSITIVE_INFINITY } = step;
  const warnings = new Set<string>();
  try {
    const configured = step.operationHooks.map((hook) => ({ ...hook, conditions: compileMatcher(hook.matcher) }));
    const session: Session = {
      ...{ root, world, askRuntime, causedAt, origin },
      scope: new NoteScope(step.settings),
      // Nobody is kept waiting at a terminal, so an action can outlast the longest move.
      lockWaitMs: secondsLeft * 1000,
      hooks: withFileHooks(root, configured),
      ...{ args: [], callers: [], isRegistered: true },
      tell: ({ from, text }) => void warnings.add(from ? `${from}: ${text}` : text),
    };
    const turn = turnFor(step, worldOf(session));
    return { ...(await makeEdits(step, session, locate, turn.take).finally(turn.leave)), warnings: [...warnings] };
  } catch (error) {
    return { outcome: 'failed', summary: failureText(error), warnings: [...warnings] };
  }
}

async function makeEdits(
  step: Step,
  session: Session,
  locate: StepQuestions['locate'],
  takeTurn: () => Promise<unknown>,
): Promise<Ending> {
  // This comes first, since the edit may be the very reason why the note is not where it was.
  if (editsNotes(step.action) && (await isWritten(session, step.key))) return EARLIER;
  let [ending, later] = [UNCHANGED, [] as Edit[]];
  const first = await performEdit(session, async (tries) => {
    const location = step.file && tries.failed > 0 ? await locate() : step.file;
    const prepared = await prepare(step, session, location ?? null, tries);
    if (isObstacle(prepared)) return prepared;
    const [edit, ...others] = Array.isArray(prepared) ? prepared : [];
    if (!Array.isArray(prepared)) ending = prepared;
    else await takeTurn();
    // The action counts from its first write, so what its templates read no longer matters to the later edits.
    later = others.map(({ plan, key }) => ({ plan, key }));
    return (
      edit && {
        ...edit,
        async plan(places) {
          // One missing or broken note among several leaves them all as they are.
          for (const { plan } of others) checkTarget(places, await plan(places));
          return edit.plan(places);
        },
      }
    );
  });
  if (!first) return ending;
  const outcomes: Outcome[] = [first];
  for (const edit of later) outcomes.push(await performEdit(session, async () => edit));
  for (const text of outcomes.flatMap(({ problems }) => problems)) session.tell({ level: 'warn', text });
  const made = outcomes.filter(({ changed }) => changed);
  return made.length === 0 ? UNCHANGED : { outcome: 'ok', summary: made.map(changeText).join('; ') };
}

/** Fills in the action's templates, and gives the edits that are still to be made, if there are any. */
async function prepare(
  step: Step,
  session: Session,
  location: NoteLocation | null,
  tries: Tries,
): Promise<Edit[] | Ending | Obstacle> {
  const { action, input, key, secondsLeft } = step;
  const world = worldOf(session);
  const own = await readOwnNote(step, world, location, tries);
  if (isObstacle(own)) return own;
  const places = placesOf(session);
  if (location) places.restOn({ of: 'location', ...location });
  const planned = await planAction(action, {
    places,
    clock: world.clock,
    input,
    own,
    now: new Date(step.now),
    secondsLeft,
  });
  if (!Array.isArray(planned)) return { outcome: 'ok', summary: '', effect: planned };

  // A template note may be filled in as late as the plan, so the list of reads is handed on while it can still grow.
  const reads: Read[] = places.reads;
  const edits: Edit[] = [];
  for (const { name, plan } of planned) {
    // A lone note's name is no part of the key, since one with the date in it may differ by the next attempt.
    if (planned.length === 1) edits.push({ plan, reads, key });
    else if (!(await isWritten(session, `${key} ${name}`))) edits.push({ plan, reads, key: `${key} ${name}` });
  }
  return edits.length > 0 ? edits : planned.length > 0 ? EARLIER : UNCHANGED;
}

async function readOwnNote(
  { action, input: { note } }: Step,
  world: World,
  location: NoteLocation | null,
  tries: Tries,
): Promise<ActionSetting['own'] | Obstacle> {
  if (!note) return undefined;
  if (!location) {
    if (!editsOwnNote(action)) return { path: note.path };
    const fix = 'If it is brought back, retry this run.';
    throw new FlintError(`The note that was at ${note.path} no longer exists.`, fix, { code: 'not_found' });
  }
  const { path } = location;
  try {
    const file = isStillThere(world.disk, location) ? readNoteFile(world.disk, path) : undefined;
    // An action that ends up writing nothing meets no later check that it saw the whole note.
    const isDoubted = file && (file.text === '' || parseNote(file.text).error);
    if (file) return (isDoubted && (await findMidSave(world, [path], tries))[0]) || { path, file };
  } catch (error) {
    if (!isMissing(error)) throw error;
  }
  return stale(path, 'keeps being moved or replaced');
}

/** Whether the operation with this key has been made. One that was cut off is first finished or dropped. */
async function isWritten(session: Session, key: string): Promise<boolean> {
  const hasKey = (): boolean => worldOf(session).readJournal()?.hasKey(key) ?? false;
  try {
    if (!hasKey()) return false;
  } catch (error) {
    // The edit itself will set a damaged journal aside.
    if (isDamage(error)) return false;
    throw error;
  }
  await recoverNotes(session.root, session.world);
  return hasKey();
}

/**
 * Steps that edit one note take turns, or each would make the others stale, above all while operation hooks run and the
 * notes lock is free. A step gets in line once its templates are filled in, so that a slow template holds up nobody.
 */
function turnFor({ action, input }: Step, world: World): { take(): Promise<unknown>; leave(): void } {
  const line = lines.get(world) ?? new Map<string, Promise<unknown>>();
  lines.set(world, line);
  const note = String(targetsOf(action) ?? input.note?.path);
  let done: Promise<void> | undefined;
  let end: (() => void) | undefined;
  return {
    async take() {
      if (done) return;
      const ahead = line.get(note);
      done = new Promise((resolve) => {
        end = resolve;
      });
      line.set(note, done);
      await ahead;
    },
    leave() {
      end?.();
      if (line.get(note) === done) line.delete(note);
    },
  };
}
