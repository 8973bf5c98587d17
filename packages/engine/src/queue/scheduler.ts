import type { EventHook } from '@flint/hooks/config/model';
import { noteOf } from '@flint/hooks/events/event-script';
import { runsHere } from '@flint/hooks/match/judge';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import type { Run } from '@flint/store/queue';
import { type Context, type Job, NEVER } from '../world.ts';
import type { Dispatched } from './dispatch.ts';
import { logRun } from './log-lines.ts';
import { isRetryByUser, LoopGuard } from './loop-guard.ts';
import { presentNoteOf } from './present-note.ts';
import type { TracedRun } from './repeats.ts';

const FIRST_BACKOFF_MS = 1000;
const LONGEST_BACKOFF_MS = 60_000;
const RECHECK_MS = 50;
/** How many runs of one hook may edit their notes as one group. A pause lets this many finish. */
const GROUP_SIZE = 100;
const APPROVAL_CHECK_MS = 500;
/** The longest that a flood of changes keeps a batch from starting. */
const LONGEST_GATHERING_MS = 5000;

/** What the scheduler needs to know of the world outside the queue. */
export interface Circumstances {
  /** The hooks are locked and have changed. */
  isUnapproved: boolean;
  /** More events are about to arrive, which a batch would rather include. */
  isFlooded: boolean;
  /** The note of this path has left it, and it is not yet known where to. */
  isMoving(path: string): boolean;
  /** With operation hooks, each edit starts scripts, which may not expect to run side by side. */
  hasOperationHooks(): boolean;
}

interface Started extends Job {
  traced: TracedRun;
}

/** Starts queued runs. Each hook has a queue of its own, so no hook waits for another. */
export class Scheduler {
  /** `stopping` starts only the runs of the RuntimeStop event. */
  mode: 'held' | 'open' | { stopping: number } = 'held';
  readonly guard: LoopGuard = new LoopGuard();
  readonly running: Map<number, Started> = new Map();
  /** The date at the start, less the monotonic time then. */
  private readonly epoch: number;
  /** Results that are not in the store yet. */
  private readonly ended = new Map<Started, ScriptResult>();
  private readonly gatheringSince = new Map<string, number>();

  /** `onFailure` is called in the transaction that stores a run's last failed attempt, and returns the new events. */
  constructor(
    private readonly context: Context,
    private readonly onFailure: (job: Job, result: ScriptResult) => Dispatched[],
  ) {
    this.epoch = Math.floor(context.clock.wall() - context.clock.monotonic());
  }

  /** The clock of due times. Like a date it means something after a restart, and like a stopwatch it does not jump. */
  get now(): number {
    return this.context.clock.monotonic() + this.epoch;
  }

  /** Queues again the runs that the last daemon left unfinished. Their processes must be gone. */
  requeueCutOff(): void {
    const { store, send } = this.context;
    const runs = store.queue.running();
    store.transaction(() => {
      for (const { id, failures } of runs) {
        store.queue.end(id, 'interrupted', 'was cut off when the runtime ended');
        store.queue.repeat(id, failures, 0);
      }
      store.queue.cancelSubject('RuntimeStop', 'was overtaken by the next start');
    });
    const message = `${runs.length} run(s) were cut off when the runtime last ended, and will be repeated`;
    if (runs.length > 0) send({ do: 'log', level: 'warn', message });
  }

  /** Fits the queue to these hooks, at a start and after a reload. */
  adopt(hooks: EventHook[]): void {
    const { store, send, problems } = this.context;
    const cancelled = store.queue.cancelOtherHooks(hooks.flatMap(({ name, enabled }) => (enabled ? name : [])));
    const message = `${cancelled} queued run(s) cancelled, because their hook was removed or disabled`;
    if (cancelled > 0) send({ do: 'log', level: 'warn', message });
    // The date may have been set back since they were queued.
    for (const { name, debounce, retries } of hooks) {
      const longestMs = Math.max(debounce * 1000, retries > 0 ? backoffAfter(retries - 1) : 0);
      store.queue.limitDue(name, Math.ceil(this.now + longestMs));
    }
    // A hook that is disabled or removed never runs again, so nothing else would clear its loop problem.
    const keys = hooks.filter(runsHere).map(({ name }) => `loop ${name}`);
    problems.keepOnly('loop', keys);
  }

  runEnded(id: number, result: ScriptResult): void {
    const started = this.running.get(id);
    if (!started) return;
    this.running.delete(id);
    this.ended.set(started, result);
    logRun(this.context, started, result);
  }

  /**
   * Stores results and starts what is due, in one transaction. Returns when to call again at the latest. `recordEdit`
   * stores one edit of one note in that same transaction.
   */
  step(hooks: EventHook[], circumstances: Circumstances, recordEdit?: () => Dispatched[]): number {
    const { store, clock, system, send, problems } = this.context;
    // A run counts as ended only now, because the hints of its last writes can arrive just after its exit.
    for (const { traced, hook } of this.ended.keys()) {
      if (traced.to === NEVER) this.guard.end(traced, clock.monotonic() + system.watchDelayMs, hook.debounce * 1000);
    }
    const starting: Started[] = [];
    let nextAt = circumstances.isUnapproved ? clock.monotonic() + APPROVAL_CHECK_MS : NEVER;
    try {
      store.transaction(() => {
        const recorded = recordEdit?.() ?? [];
        for (const [started, result] of this.ended) this.storeResult(started, result, hooks);
        if (this.mode === 'held' || circumstances.isUnapproved) return;
        const withRuns = store.queue.hooksWithQueuedRuns();
        for (const hook of hooks) {
          if (!withRuns.includes(hook.name)) this.gatheringSince.delete(hook.name);
          else nextAt = Math.min(nextAt, this.claim(hook, circumstances, starting, recorded));
        }
      });
    } catch (error) {
      for (const { traced } of starting) this.guard.end(traced, traced.from, 0);
      throw error;
    }
    this.ended.clear();
    // Runs are started only after the commit, so that a crash leaves none that the store does not know of.
    for (const started of starting) {
      const { hook, run, event, note } = started;
      if (isRetryByUser(run)) problems.clear(`loop ${hook.name}`);
      this.running.set(run.id, started);
      send({ do: 'run', hook, run, event, note });
    }
    return nextAt;
  }

  private storeResult(started: Started, result: ScriptResult, hooks: EventHook[]): void {
    const { id, hook, failures } = started.run;
    const { queue } = this.context.store;
    queue.finish(id, result);
    const retries = hooks.find(({ name, enabled }) => enabled && name === hook)?.retries ?? 0;
    if (result.outcome === 'aborted') queue.repeat(id, failures, 0);
    if (result.outcome !== 'failed' && result.outcome !== 'timeout') return;
    if (failures < retries) queue.repeat(id, failures + 1, Math.ceil(this.now + backoffAfter(failures)));
    else this.guard.noteFailure(started.traced, this.onFailure(started, result));
  }

  /** Marks as many of the hook's runs as running as it has room for. Returns when a waiting one is next due. */
  private claim(hook: EventHook, circumstances: Circumstances, starting: Started[], recorded: Dispatched[]): number {
    const { isFlooded, isMoving, hasOperationHooks } = circumstances;
    const { store, clock, disk } = this.context;
    // Batches go one at a time, or the runs for a note could overtake each other.
    let room = hook.batch ? 1 : hook.runsInGroups && !hasOperationHooks() ? GROUP_SIZE : hook.concurrency;
    for (const { run } of this.running.values()) if (run.hook === hook.name) room--;
    if (room <= 0) return NEVER;
    const waiting = this.markDue(hook.name);
    if (hook.batch && this.mode === 'open') {
      const at = this.gatherUntil(hook.name, isFlooded) ?? waiting?.last;
      if (at !== undefined) return at;
    }
    let nextAt = waiting?.first ?? NEVER;
    while (room > 0) {
      const run = this.nextRun(hook);
      if (!run) return nextAt;
      // An event that was recorded in this transaction need not be read back, and its note is still where it says.
      const fresh = recorded.find(({ seq }) => seq === run.eventSeq)?.event;
      const event = fresh ?? store.queue.eventOf(run);
      const path = fresh && noteOf(fresh)?.path;
      const found = path ? { path, isKnown: true } : presentNoteOf(store, run, event);
      if (found?.isKnown && !hook.batch && isMoving(found.path)) {
        const due = Math.ceil(this.now + RECHECK_MS);
        store.queue.postpone(run.id, due);
        nextAt = Math.min(nextAt, due - this.epoch);
        continue;
      }
      const traced = this.guard.admit(run, hook, clock.monotonic());
      if (traced === 'hold') return clock.monotonic() + 2 * RECHECK_MS;
      if (traced === 'loop') this.stopLoop(run);
      else {
        const note = found && { path: found.path, exists: found.isKnown && disk.stat(found.path) !== undefined };
        starting.push({ hook, run, event, note, traced });
        store.queue.markRunning(run.id, clock.wall());
        room--;
      }
    }
    return NEVER;
  }

  /** Releases the runs that are due, and returns when the first and the last of the others will be. */
  private markDue(hook: string): { first: number; last: number } | undefined {
    const { queue } = this.context.store;
    let waiting = queue.waiting(hook);
    if (waiting && waiting.first <= this.now) {
      queue.markDue(hook, this.now);
      waiting = queue.waiting(hook);
    }
    return waiting && { first: waiting.first - this.epoch, last: waiting.last - this.epoch };
  }

  private nextRun({ name, batch }: EventHook): Run | undefined {
    const { queue } = this.context.store;
    if (typeof this.mode === 'object') return queue.forEvent(name, this.mode.stopping);
    const from = this.guard.preferredFrom(name, this.context.clock.monotonic());
    const run = (from > 0 && queue.next(name, from)) || queue.next(name);
    return run && batch ? queue.gatherBatch(name) : run;
  }

  private gatherUntil(hook: string, isFlooded: boolean): number | undefined {
    const now = this.context.clock.monotonic();
    const since = this.gatheringSince.get(hook) ?? now;
    if (isFlooded && now - since < LONGEST_GATHERING_MS) {
      this.gatheringSince.set(hook, since);
      return now + RECHECK_MS;
    }
    this.gatheringSince.delete(hook);
    return undefined;
  }

  private stopLoop({ id, hook, subject }: Run): void {
    this.context.store.queue.end(id, 'looped', 'was not run, because it keeps triggering itself');
    this.context.problems.set(`loop ${hook}`, {
      kind: 'loop',
      hook,
      run: id,
      message: `Hook ${hook} was stopped in a loop: its writes keep triggering it, last on ${subject}.`,
      fix: 'Narrow its matcher, or have it write only when something differs. The next outside edit runs it again.',
    });
  }
}

function backoffAfter(failures: number): number {
  return Math.min(FIRST_BACKOFF_MS * 2 ** failures, LONGEST_BACKOFF_MS);
}
