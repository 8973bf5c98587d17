import { isDeepStrictEqual } from 'node:util';
import type { NoteLocation } from '@flint/edits/plan/plan';
import { FlintError } from '@flint/files/error';
import type { HooksConfig } from '@flint/hooks/config/model';
import { noteOf } from '@flint/hooks/events/event-script';
import type { FileChange } from '../changes/file-change.ts';
import { GitActivity } from '../changes/git-activity.ts';
import { Inspector } from '../changes/inspector.ts';
import { inodeOf } from '../changes/stamps.ts';
import type { Dispatched } from '../queue/dispatch.ts';
import { knownNoteOfRun } from '../queue/present-note.ts';
import { type Circumstances, Scheduler } from '../queue/scheduler.ts';
import { Timers } from '../timers/timers.ts';
import { Watcher } from '../watch/watcher.ts';
import { type Context, type Input, type Job, LONG_AGO, NEVER } from '../world.ts';
import type { LiveConfig } from './live-config.ts';
import { Recorder } from './recorder.ts';
import { StoreHealth } from './store-health.ts';

const TICK_MS = 1000;
const RETRY_MS = 1000;
const TOGETHER_AFTER_MS = 60_000;
const GIT_CHECK_MS = 200;
const SLEPT_AFTER_MS = 3 * TICK_MS;
const LOCATE_GIT_EVERY_MS = 60_000;

/** A run's id, or the run and its event if the caller has them already. */
export type RunOrId = number | Pick<Job, 'run' | 'event'>;

/**
 * Decides everything that the runtime does, and does none of it: `take` is told what happened, and `step` sends
 * commands. It knows time and disk only through its context, so the simulation runs this same code.
 */
export class Engine {
  readonly recorder: Recorder;
  readonly scheduler: Scheduler;
  private readonly timers: Timers;
  readonly health: StoreHealth;
  private readonly git: GitActivity;
  /** It is replaced when the `[runtime]` settings change. */
  watcher: Watcher;
  private phase: 'starting' | 'running' | 'stopping' = 'starting';
  private adopted: HooksConfig | undefined;
  private lastTick: { monotonic: number; wall: number };
  private gitLocatedAt = LONG_AGO;
  private isRootDirty = false;
  private gitCheckAt = NEVER;
  private readAfter = LONG_AGO;
  private scheduleAt = LONG_AGO;

  /** The processes of the last daemon's runs must have been ended before this. */
  constructor(
    private readonly context: Context,
    readonly config: LiveConfig,
    isFirstOfProcess: boolean,
  ) {
    this.lastTick = { monotonic: context.clock.monotonic(), wall: context.clock.wall() };
    this.health = new StoreHealth(context);
    this.git = new GitActivity(context);
    this.scheduler = new Scheduler(context, (job, result) => this.recorder.recordFailure(job, result));
    this.timers = new Timers(context, {
      seeEverything: () => this.seeEverything(),
      isSettling: () => this.backlog > 0 || this.watcher.reconciler.hasPending,
      queueTime: () => this.scheduler.now,
      queued: (events) => {
        this.recorder.report(events);
        this.lookAtQueue();
      },
    });
    this.recorder = new Recorder(context, this.scheduler, config, this.timers);
    this.scheduler.requeueCutOff();
    if (isFirstOfProcess) this.recorder.announce('RuntimeStart');
    this.watcher = this.newWatcher(true);
  }

  /** Whether the watches are on, and the changes made while the runtime was stopped are queued. */
  get hasStarted(): boolean {
    return this.phase !== 'starting';
  }

  /** Files that are known to need a look. */
  get backlog(): number {
    return this.watcher.reconciler.backlog;
  }

  get isPaused(): boolean {
    return this.context.store.setting('pausedAfter') !== undefined;
  }

  take(input: Input): void {
    const { watcher } = this;
    if (input.is === 'hint') watcher.hint(input.path, input.isFolder);
    else if (input.is === 'watching') watcher.watching(input.folder, input.isExact);
    else if (input.is === 'watch-limit') watcher.reachedLimit(input.folder);
    else if (input.is === 'store-fault') this.health.noteFault(input.error);
    else if (input.is === 'run-ended') {
      this.scheduler.runEnded(input.id, input.result);
      this.lookAtQueue();
    } else {
      watcher.hint();
      this.isRootDirty ||= !input.name?.endsWith('.md');
      if (input.name === '.flint' && this.phase !== 'stopping') watcher.renewRoot();
    }
  }

  /** Does a few milliseconds of what is due. Says when to call again, unless an input or a request comes first. */
  step(): number {
    const trackAt = this.phase === 'stopping' ? NEVER : this.attempt(() => this.track());
    const timersAt = this.phase === 'running' ? this.attempt(() => this.timers.step()) : NEVER;
    if (this.context.clock.monotonic() >= this.scheduleAt) this.scheduleAt = this.attempt(() => this.schedule());
    if (this.health.pruneAt !== NEVER) this.attempt(() => this.health.prune());
    return Math.min(trackAt, timersAt, this.scheduleAt, this.health.pruneAt);
  }

  /** Makes the next step look at the queue. Call it when another process has queued runs. */
  lookAtQueue(): void {
    this.scheduleAt = LONG_AGO;
  }

  /** Returns a function that says whether every change made before this call is stored. Call it after each step. */
  seeEverything(): () => boolean {
    this.config.check();
    this.gitCheckAt = LONG_AGO;
    let seen: { watcher: Watcher; isDone: () => boolean } | undefined;
    return () => {
      if (this.config.isAboutToChange) return false;
      if (seen?.watcher !== this.watcher) seen = { watcher: this.watcher, isDone: this.watcher.seeEverything() };
      return seen.isDone();
    };
  }

  /**
   * Returns a function to call after each step. That gives the place of the run's note on the disk, null if the note is
   * gone, or undefined while this is not yet known.
   */
  locate(which: RunOrId): () => NoteLocation | null | undefined {
    const { store, disk } = this.context;
    const run = typeof which === 'number' ? store.queue.get(which) : which.run;
    const event = typeof which === 'number' ? run && store.queue.eventOf(run) : which.event;
    if (!run || !event || !noteOf(event))
      throw new FlintError(`Run ${run?.id ?? which} is about no note.`, 'Name the note by its path.');
    let hinted: string | undefined;
    return () => {
      const known = knownNoteOfRun(store, run, event);
      if (!known) return null;
      const { path } = known;
      const stats = disk.stat(path);
      const here = stats ? { path, ino: stats.ino, birthtimeMs: stats.birthtimeMs } : null;
      const isSameFile = stats !== undefined && inodeOf(stats) === known.inode;
      // A stopping engine looks at no more files, so the snapshot has the last word.
      if (this.phase === 'stopping') return isSameFile ? here : null;
      // The hint for the change at this path may not have arrived yet, so ask for a look now.
      const seen = `${path} ${stats && inodeOf(stats)}`;
      if (!isSameFile && hinted !== seen) this.watcher.reconciler.hint(path);
      hinted = seen;
      const state = this.watcher.reconciler.stateOf(path);
      return state === 'dirty' || state === 'gone' || state === 'replaced' ? undefined : here;
    };
  }

  /** Holds all runs. A resume that discards runs keeps those for the events up to now. */
  pause(): void {
    const { store } = this.context;
    if (!this.isPaused) store.set('pausedAfter', store.events.lastSeq());
    this.scheduler.mode = 'held';
  }

  /** Says how many runs it discarded: those of events since the pause. */
  resume(discard: boolean): number {
    const { store } = this.context;
    const pausedAfter = store.setting('pausedAfter');
    const discarded = store.transaction(() => {
      store.set('pausedAfter', undefined);
      return discard && pausedAfter !== undefined ? store.queue.cancelAfter(pausedAfter) : 0;
    });
    this.scheduler.mode = 'open';
    this.lookAtQueue();
    return discarded;
  }

  /** Stops watching, and starts no more runs. With `announces`, RuntimeStop is sent and its hooks still run. */
  stop(announces: boolean): void {
    this.phase = 'stopping';
    this.scheduler.mode = 'held';
    this.context.send({ do: 'unwatch-all' });
    this.lookAtQueue();
    if (!announces) return;
    this.attempt(() => {
      this.scheduler.mode = { stopping: this.recorder.announce('RuntimeStop') };
    });
  }

  private newWatcher(catchUp: boolean): Watcher {
    const { context, config, git } = this;
    this.locateGit();
    const inspector = new Inspector(context, config.current.runtime, git, () => config.current.eventHooks);
    return new Watcher(context, inspector, catchUp);
  }

  private track(): number {
    const now = this.context.clock.monotonic();
    if (now >= this.lastTick.monotonic + TICK_MS) this.tick(now);
    // The configuration is read first, so that a note which is saved right after it meets the new hooks.
    if (this.isRootDirty) this.checkRoot();
    this.followConfig();

    const { watcher } = this;
    const { reconciler } = watcher;
    const { knownValues } = watcher.inspector;
    if (this.hasStarted && this.backlog === 0) knownValues.fillSome();
    if (now >= this.gitCheckAt) this.releaseGit(now);
    watcher.step();
    reconciler.scan();
    if (now >= Math.max(reconciler.readAt, this.readAfter, this.config.midSaveUntil)) this.readChanges(now);
    const watchAt = watcher.step();
    this.watcher.finishBaseline();
    if (this.phase === 'starting' && this.watcher.hasStarted) {
      this.scheduler.mode = this.isPaused ? 'held' : 'open';
      this.phase = 'running';
      this.lookAtQueue();
    }
    const readAt = Math.max(reconciler.readAt, this.readAfter, this.config.midSaveUntil);
    return Math.min(
      reconciler.scanner.isBusy || (this.hasStarted && !knownValues.isFilled) ? now : watchAt,
      readAt,
      this.gitCheckAt,
      this.config.due,
      this.lastTick.monotonic + TICK_MS,
    );
  }

  private readChanges(now: number): void {
    const { reconciler, mayLackHints } = this.watcher;
    this.readAfter = now + RETRY_MS;
    const batch = reconciler.read(mayLackHints);
    const record = (): Dispatched[] => this.recorder.record(batch.changes);
    // Storing one edit and starting its hooks in the same transaction saves about a tenth of the time to a hook. After a
    // fault they get one each, so that a queue which cannot be read keeps no change from being stored.
    const isAtOnce =
      isOneEdit(batch.changes) && this.phase === 'running' && now - this.health.faultAt > TOGETHER_AFTER_MS;
    try {
      if (isAtOnce) this.scheduleAt = this.schedule(record);
      else if (batch.changes.length > 0) record();
    } catch (error) {
      reconciler.reject(batch);
      throw error;
    }
    reconciler.accept(batch);
    if (this.gitCheckAt === NEVER && reconciler.hasPending) this.gitCheckAt = now + GIT_CHECK_MS;
    this.readAfter = LONG_AGO;
    if (batch.changes.length > 0 && !isAtOnce) this.lookAtQueue();
  }

  private releaseGit(now: number): void {
    const { reconciler } = this.watcher;
    const held = reconciler.releaseIfGitIsDone();
    this.gitCheckAt = reconciler.hasPending ? now + GIT_CHECK_MS : NEVER;
    const message = `A git rebase, merge or cherry-pick is under way. The changes that it made to ${held} file(s) are held until it ends.`;
    const fix = 'Continue or abort it; `git status` says how. Your edits to other notes are not held.';
    this.context.problems.set('git', held > 0 && { kind: 'git', message, fix });
  }

  private schedule(recordEdit?: () => Dispatched[]): number {
    const { watcher } = this;
    this.scheduler.guard.noticeDelayMs = watcher.delayMs;
    // This comes before `current` is read, since an approval changes which hooks are in force.
    const isUnapproved = this.config.holdsRuns();
    const circumstances: Circumstances = {
      isUnapproved,
      isFlooded: watcher.mayLackHints || this.backlog > 0 || this.timers.isFiring,
      isMoving: (path) =>
        this.phase === 'running' && ['gone', 'replaced'].includes(watcher.reconciler.stateOf(path) ?? ''),
      hasOperationHooks: () => this.config.hasOperationHooks(),
    };
    return this.scheduler.step(this.config.current.eventHooks, circumstances, recordEdit);
  }

  private followConfig(): void {
    const { config, context } = this;
    if (config.reload(this.git)) {
      const message = `Reloaded flint-hooks.toml: ${config.current.eventHooks.length} hook(s)`;
      context.send({ do: 'log', level: 'info', message });
    }
    // At a start without the configuration file, queued runs are kept until it has had time to return.
    if (this.adopted === config.current || config.isProvisional) return;
    if (!isDeepStrictEqual(config.current.runtime, this.watcher.inspector.settings)) {
      this.watcher = this.newWatcher(false);
    }
    this.scheduler.adopt(config.current.eventHooks);
    this.timers.adopt(config.current.eventHooks);
    this.adopted = config.current;
    this.lookAtQueue();
  }

  private tick(now: number): void {
    const { clock, store } = this.context;
    const last = this.lastTick;
    this.lastTick = { monotonic: now, wall: clock.wall() };
    // The machine was asleep or the process frozen, so hints may have been lost.
    if (Math.max(now - last.monotonic, this.lastTick.wall - last.wall) > SLEPT_AFTER_MS) this.watcher.renew();
    if (now - this.gitLocatedAt > LOCATE_GIT_EVERY_MS) this.locateGit();
    this.config.check();
    this.health.tick();
    this.scheduler.guard.forgetOld(now, () => store.queue.hasPending());
    this.watcher.tick();
  }

  private checkRoot(): void {
    this.isRootDirty = false;
    this.config.check();
    this.locateGit();
    this.watcher.inspector.folders.check();
  }

  private locateGit(): void {
    this.gitLocatedAt = this.context.clock.monotonic();
    this.git.locate(['', ...this.config.current.runtime.watch.filter((folder) => folder !== '.')]);
  }

  /** Returns when `work` wants to be called again. After a fault, that is in a second. */
  private attempt(work: () => unknown): number {
    try {
      const nextAt = work();
      return typeof nextAt === 'number' ? nextAt : NEVER;
    } catch (error) {
      this.health.noteFault(error);
      return this.context.clock.monotonic() + RETRY_MS;
    }
  }
}

/** Whether a single file has changed where it stands, and the disk has no later version of it. */
function isOneEdit([change, second]: FileChange[]): boolean {
  return !second && change?.after !== undefined && change.before?.path === change.after.path && !change.isIntermediate;
}
