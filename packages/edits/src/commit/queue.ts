// The one way to write notes. Jobs wait here for the notes lock; with it held, they are planned and then committed.
import { isDeepStrictEqual } from 'node:util';
import { FlintError, isMissing } from '@flint/files/error';
import type { JournalReader } from '@flint/store/journal/reader';
import type { Places } from '../places.ts';
import type { Plan, Read } from '../plan/plan.ts';
import { placesOf, type Writer, warnOnce, worldOf } from '../session.ts';
import { commit, type Made, type Outcome, recover, refusal } from './commit.ts';
import { Group } from './group.ts';
import { findNoteOf } from './identity.ts';
import { findHidingSave } from './mid-save.ts';
import { errorOf, type Obstacle, retry, type Tries } from './retry.ts';
import type { World, Writing } from './world.ts';

const LONGEST_LOCK_WAIT_MS = 60_000;
const LOCK_POLL_MS = 5;
/** Jobs that wait together share the flushes of one commit. 1,000 stamps take 1.7 times as long one by one. */
const LONGEST_PLANNING_MS = 100;
/** A thread with a long queue pauses this often, or no other would ever find the lock free. */
const LONGEST_STRETCH_MS = 250;

export interface Job {
  writer: Writer;
  tries: Tries;
  /** No operation with this key is made twice. */
  key?: string;
  /** What was read for the plan before its turn came. Whatever `plan` reads through `places` is added. */
  reads?: Read[];
  /** It must only read. What it throws is the outcome, unless a file that it read turns out stale or busy. */
  plan(places: Places, journal: JournalReader): Promise<Omit<Plan, 'reads' | 'origin' | 'key'> | undefined>;
}

interface Waiting extends Job {
  giveUpAt: number;
  settle(outcome: Outcome): void;
}

const queues = new WeakMap<World, Waiting[]>();

/** Plans and commits, and tries again while other programs get in the way. Throws if nothing was written in the end. */
export async function write(writer: Writer, plan: Job['plan']): Promise<Made> {
  const outcome = await retry(worldOf(writer).clock, (tries) => submit({ writer, tries, plan }));
  if (outcome.is === 'made') return outcome;
  throw failureOf(outcome);
}

export function failureOf(outcome: Exclude<Outcome, Made>): unknown {
  if (outcome.is === 'earlier') return new FlintError('This edit has been made already.', 'There is nothing to do.');
  return outcome.is === 'refused' ? outcome.error : errorOf(outcome);
}

/** One try at a job, after those that came before it in this thread. Whatever a killed writer left is put right first. */
export function submit(job: Job): Promise<Outcome> {
  const world = worldOf(job.writer);
  const giveUpAt = world.clock.monotonic() + (job.writer.lockWaitMs ?? LONGEST_LOCK_WAIT_MS);
  return new Promise((settle) => {
    const queue = queues.get(world) ?? [];
    queue.push({ ...job, giveUpAt, settle });
    if (!queues.has(world)) void serve(world, queue);
  });
}

async function serve(world: World, queue: Waiting[]): Promise<void> {
  const { clock } = world;
  queues.set(world, queue);
  let pausedAt = clock.monotonic();
  for (let first = queue[0]; first; first = queue[0]) {
    const mustPause = clock.monotonic() - pausedAt > LONGEST_STRETCH_MS;
    await clock.sleep(mustPause ? 3 * LOCK_POLL_MS : 0);
    if (mustPause) pausedAt = clock.monotonic();
    const outcomes = await commitNext(world, first.writer, queue);
    for (const outcome of outcomes ?? []) queue.shift()?.settle(outcome);
    if (outcomes) continue;
    for (const job of queue.filter(({ giveUpAt }) => giveUpAt <= clock.monotonic())) {
      const message = `Another flint command is still changing the notes of ${world.disk.root}.`;
      job.settle({ is: 'refused', error: new FlintError(message, 'Let it finish, then try again.', { code: 'busy' }) });
      queue.splice(queue.indexOf(job), 1);
    }
    await clock.sleep(LOCK_POLL_MS * (1 + clock.random()));
    pausedAt = clock.monotonic();
  }
  queues.delete(world);
}

/** The outcomes of the first jobs in the queue. Undefined while another has the lock. */
async function commitNext(world: World, first: Writer, queue: Job[]): Promise<Outcome[] | undefined> {
  const warn = (text: string): void => first.tell({ level: 'warn', text });
  let planned: Planned[] = [];
  try {
    return await world.withJournal(warn, async (journal) => {
      const findMoved: Writing['findMoved'] = (write) => findNoteOf(placesOf(first), write);
      const writing = { disk: world.disk, clock: world.clock, journal, findMoved };
      await recover(writing, warn);
      const others = queue.findIndex(({ writer }) => !isDeepStrictEqual(writer.scope?.settings, first.scope?.settings));
      planned = await planGroup(writing, queue.slice(0, others < 0 ? undefined : others));
      const outcomes = await commit(writing, planned);
      return outcomes.map((outcome, index) => (outcome.is === 'made' && planned[index]?.failure) || outcome);
    });
  } catch (error) {
    return Array.from({ length: Math.max(planned.length, 1) }, () => ({ is: 'refused', error }));
  }
}

interface Planned {
  plan: Plan;
  tries: Tries;
  /** Why there is nothing to write. */
  failure?: Obstacle | { is: 'refused'; error: unknown };
}

/** Plans jobs in their order, up to the first that depends on an earlier one. */
async function planGroup(writing: Writing, jobs: Job[]): Promise<Planned[]> {
  const { disk, clock, journal } = writing;
  // The jobs share one view of the vault, which must be new enough for the one with the latest cause.
  const latest = jobs.reduce((a, b) => ((b.writer.causedAt ?? 0) > (a.writer.causedAt ?? 0) ? b : a));
  const places = placesOf(latest.writer, (text) => warnOnce((jobs[planned.length] ?? latest).writer, text));
  const [group, planned] = [new Group(disk), [] as Planned[]];
  let deadline: number | undefined;
  for (const { writer, tries, key, reads = [], plan: planJob } of jobs) {
    const startedAt = clock.wall();
    let failure: Planned['failure'];
    const made = await planJob(places, journal).catch((error: unknown) => {
      failure = refusal(error);
    });
    const used = places.takeUse();
    const plan: Plan = { name: '', writes: [], ...made, origin: writer.origin, key, reads: [...reads, ...used.reads] };
    // What refused a plan, such as a taken name, may be about to change. So may the journal, which an undo reads.
    if (!group.admit(plan, used.hasSearched || failure !== undefined || plan.undoes !== undefined)) break;
    if (failure?.is === 'refused' && isNotFound(failure.error) && !tries.isLast)
      failure =
        (await findHidingSave(writing, { notes: places.all(), home: places.home }, startedAt, tries)) ?? failure;
    planned.push({ plan, tries, failure });
    // The first plan is not counted, as it may have had to wait for the index.
    deadline ??= clock.monotonic() + LONGEST_PLANNING_MS;
    if (clock.monotonic() > deadline || used.hasListedVault) break;
  }
  return planned;
}

function isNotFound(error: unknown): boolean {
  return isMissing(error) || (error instanceof FlintError && error.code === 'not_found');
}
