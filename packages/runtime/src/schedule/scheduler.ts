import { type EventHook, eventScript, Launchers, runScript, type ScriptResult } from '@flint/hooks';
import type { Logger } from 'pino';
import type { Problems } from '../daemon/problems.ts';
import { processStart } from '../platform.ts';
import type { Run } from '../store/queue.ts';
import type { Store } from '../store/store.ts';
import { until } from '../until.ts';
import type { Trace, Triggering } from './chains.ts';
import { logRun } from './log-run.ts';
import { LoopGuard } from './loop-guard.ts';
import { runMarker } from './orphans.ts';

const RETRY_STORE_MS = 1000;
const FIRST_BACKOFF_MS = 1000;
const LONGEST_BACKOFF_MS = 60_000;
const BATCH_RECHECK_MS = 50;
/** The longest that a flood of changes keeps a batch from starting. */
const LONGEST_GATHERING_MS = 5000;
/** A run that is over sooner is not worth a write; its marker identifies it meanwhile. */
const NOTE_PROCESS_AFTER_MS = 20;
const NEVER = Number.POSITIVE_INFINITY;

export interface SchedulerHost {
  root: string;
  log: Logger;
  problems: Problems;
  /** In the order in which they start. */
  hooks(): EventHook[];
  /** Whether more events are about to arrive, which a batch would rather include. */
  isFlooded(): boolean;
  onFault(error: unknown): void;
}

/** Starts queued runs. Each hook has its own line, so none waits for another. */
export class Scheduler {
  /** `stopping` starts only the runs of the RuntimeStop event. */
  mode: 'held' | 'open' | { stopping: number } = 'held';
  private readonly guard = new LoopGuard();
  private readonly active = new Map<AbortController, string>();
  /** Runs that have ended, kept here until the store accepts them. */
  private readonly endings: { run: Run; result: ScriptResult }[] = [];
  private readonly gatheringSince = new Map<string, number>();
  private readonly launchers: Launchers;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: Store,
    private readonly host: SchedulerHost,
  ) {
    this.launchers = new Launchers(host.root);
  }

  /** Tell it of each change before waking it. */
  noteChange(change: Triggering): void {
    if (this.guard.chains.trace(change)) return;
    for (const hook of change.hooks) this.host.problems.clear(`loop ${hook}`);
  }

  wake(): void {
    let nextAt = NEVER;
    try {
      this.storeEndings();
      for (const hook of this.mode === 'held' ? [] : this.host.hooks()) nextAt = Math.min(nextAt, this.fill(hook));
    } catch (error) {
      nextAt = Date.now() + RETRY_STORE_MS;
      this.host.onFault(error);
    }
    clearTimeout(this.timer);
    if (nextAt !== NEVER) this.timer = setTimeout(() => this.wake(), Math.min(nextAt - Date.now(), LONGEST_BACKOFF_MS));
  }

  forgetIfIdle(): void {
    if (!this.store.queue.hasPending()) this.guard.chains.forgetIfIdleFor(LONGEST_BACKOFF_MS);
  }

  /** Gives running hooks some time, then kills them. Their runs are queued again. */
  async close(graceMs: number): Promise<void> {
    await until(() => this.active.size === 0, graceMs);
    this.mode = 'held';
    for (const run of this.active.keys()) run.abort();
    await until(() => this.active.size === 0, 2000);
    clearTimeout(this.timer);
    this.launchers.close();
  }

  /** Starts what the hook has room for, and says when to look again if no run's end will prompt it. */
  private fill(hook: EventHook): number {
    // Batches go one at a time, or the runs for a note could overtake each other.
    const room = hook.batch ? 1 : hook.concurrency;
    const { queue } = this.store;
    while ([...this.active.values()].filter((name) => name === hook.name).length < room) {
      const now = Date.now();
      const batchAt = hook.batch && this.mode === 'open' ? this.batchTime(hook, now) : now;
      if (batchAt > now) return batchAt;
      const run = this.nextRun(hook, now);
      if (!run) return queue.comingDue(hook.name, now)?.first ?? NEVER;
      const admission = this.guard.admit(run, now);
      if (admission.is === 'run') this.start(hook, run, admission.trace);
      else if (admission.is === 'held') queue.postpone(run.id, admission.until);
      else this.stopLoop(run);
    }
    return NEVER;
  }

  private nextRun({ name, batch }: EventHook, now: number): Run | undefined {
    const { queue } = this.store;
    if (typeof this.mode === 'object') return queue.forEvent(name, this.mode.stopping);
    const run = queue.next(name, now);
    return run && batch ? this.store.transaction(() => queue.gatherBatch(name)) : run;
  }

  private batchTime({ name }: EventHook, now: number): number {
    if (this.host.isFlooded()) {
      const since = this.gatheringSince.get(name) ?? now;
      this.gatheringSince.set(name, since);
      if (now - since < LONGEST_GATHERING_MS) return now + BATCH_RECHECK_MS;
    }
    this.gatheringSince.delete(name);
    return this.store.queue.comingDue(name, now)?.last ?? now;
  }

  private start(hook: EventHook, run: Run, trace: Trace): void {
    const { root, log } = this.host;
    const events = this.store.queue.eventsOf(run);
    const event = events.at(-1);
    if (!event) throw new Error('the queue is malformed: a run has no event');
    const script = eventScript(root, hook, event, events, run.attempt);
    this.store.queue.markRunning(run.id, Date.now());

    const cutOff = new AbortController();
    this.active.set(cutOff, hook.name);
    this.guard.chains.begin(trace);
    let noteTimer: NodeJS.Timeout | undefined;
    void runScript({
      ...script,
      env: { ...script.env, FLINT_RUN: runMarker(run.id, event.id) },
      signal: cutOff.signal,
      launchers: this.launchers,
      onSpawn: (pid) => {
        noteTimer = setTimeout(() => this.noteProcess(run, pid), NOTE_PROCESS_AFTER_MS);
      },
    }).then((result) => {
      clearTimeout(noteTimer);
      this.guard.chains.end(trace);
      this.active.delete(cutOff);
      this.endings.push({ run, result });
      this.wake();
      logRun(log, run, event, result);
    });
  }

  private noteProcess(run: Run, pid: number): void {
    try {
      this.store.queue.noteProcess(run.id, pid, processStart(pid));
    } catch (error) {
      this.host.onFault(error);
    }
  }

  private storeEndings(): void {
    if (this.endings.length === 0) return;
    const { queue } = this.store;
    this.store.transaction(() => {
      for (const { run, result } of this.endings) {
        queue.finish(run.id, result);
        const retries = this.host.hooks().find(({ name, enabled }) => enabled && name === run.hook)?.retries ?? 0;
        if (result.outcome === 'aborted') queue.repeat(run.id, run.failures, 0);
        else if ((result.outcome === 'failed' || result.outcome === 'timeout') && run.failures < retries) {
          queue.repeat(
            run.id,
            run.failures + 1,
            Date.now() + Math.min(FIRST_BACKOFF_MS * 2 ** run.failures, LONGEST_BACKOFF_MS),
          );
        }
      }
    });
    this.endings.length = 0;
  }

  private stopLoop({ id, hook, subject }: Run): void {
    this.store.queue.end(id, 'looped', 'was not run, because it keeps triggering itself');
    this.host.problems.set(`loop ${hook}`, {
      kind: 'loop',
      message: `Hook ${hook} was stopped in a loop: its writes keep triggering it, last on ${subject}.`,
      fix: 'Narrow its matcher, or have it write only when something differs. The next outside edit runs it again.',
    });
  }
}
