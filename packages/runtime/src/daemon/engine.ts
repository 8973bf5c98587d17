import { isDeepStrictEqual } from 'node:util';
import { FlintError, messageOf } from '@flint/files';
import { diagnoseCommand, judgeAnyHook } from '@flint/hooks';
import type { Logger } from 'pino';
import { eventsOfChange, newWarnings } from '../reconcile/events-of-change.ts';
import type { Change } from '../reconcile/inspector.ts';
import { type Dispatched, dispatch, logDispatched } from '../schedule/dispatcher.ts';
import { requeueCutOffRuns } from '../schedule/orphans.ts';
import { Scheduler } from '../schedule/scheduler.ts';
import { isDamage } from '../store/database.ts';
import type { Store } from '../store/store.ts';
import { until } from '../until.ts';
import { Housekeeping } from './housekeeping.ts';
import type { LiveConfig } from './live-config.ts';
import type { Problems } from './problems.ts';
import { Tracker } from './tracker.ts';

export interface EngineHost {
  root: string;
  log: Logger;
  problems: Problems;
  config: LiveConfig;
  countEvents(count: number): void;
  onDamage(): void;
}

/** Everything in the daemon that depends on the store. When the store has to be rebuilt, so is this. */
export class Engine {
  private readonly scheduler: Scheduler;
  private readonly housekeeping: Housekeeping;
  private tracker: Tracker;
  private scriptProblems: string[] = [];
  private isClosed = false;

  constructor(
    readonly store: Store,
    private readonly host: EngineHost,
  ) {
    const { root, log, problems, config } = host;
    this.housekeeping = new Housekeeping(store, problems, (error) => this.onFault(error));
    this.scheduler = new Scheduler(store, {
      root,
      log,
      problems,
      hooks: () => config.current.eventHooks,
      isFlooded: () => this.tracker.isFlooded,
      onFault: (error) => this.onFault(error),
    });
    this.tracker = this.newTracker();
    config.onChange = () => this.guarded(() => this.reload());
    config.isOnHold = () => this.tracker.git.isRewriting();
  }

  get isPaused(): boolean {
    return this.store.setting('pausedAfter') !== undefined;
  }

  /** Settles once changes are being seen and those made meanwhile are queued. */
  async start(announce: boolean, onProgress: (notesLeft: number) => void): Promise<void> {
    const { store, host } = this;
    const cutOff = await requeueCutOffRuns(store);
    if (cutOff > 0) host.log.warn(`${cutOff} run(s) were cut off when the runtime last ended, and will be repeated`);
    store.queue.cancelSubject('RuntimeStop', 'was overtaken by the next start');
    this.adoptHooks();
    if (announce) this.announce('RuntimeStart');
    await this.tracker.start(true, () => {
      this.throwIfStuck();
      onProgress(this.tracker.backlog);
    });
    await this.catchUpWithReloads();
    this.scheduler.mode = this.isPaused ? 'held' : 'open';
    this.scheduler.wake();
  }

  /** Settles once every change made before the call is stored, and gives the last event's seq. */
  async seeEverything(signal: AbortSignal): Promise<number> {
    const { config } = this.host;
    const onTurn = (): void => {
      signal.throwIfAborted();
      this.throwIfStuck();
    };
    do {
      config.check();
      await until(() => !config.isMidSave);
      onTurn();
    } while (!(await this.tracker.catchUp(onTurn)));
    return this.store.events.lastSeq();
  }

  async untilRunsEnd(upToSeq: number, signal: AbortSignal): Promise<void> {
    this.scheduler.wake();
    await until(() => {
      signal.throwIfAborted();
      this.throwIfStuck();
      if (!this.store.queue.hasPending(upToSeq)) return true;
      if (!this.isPaused || this.store.queue.running().length > 0) return false;
      throw new FlintError(
        'The runtime is paused, so its queued runs cannot end.',
        'Run `flint runtime resume` first.',
      );
    });
  }

  /** `afterSeq` is the last event that came before the pause. */
  pause(afterSeq: number): void {
    if (!this.isPaused) this.store.set('pausedAfter', afterSeq);
    this.scheduler.mode = 'held';
  }

  /** Says how many runs it discarded: those of events since the pause. */
  resume(discard: boolean): number {
    const pausedAfter = this.store.setting('pausedAfter');
    const discarded = this.store.transaction(() => {
      this.store.set('pausedAfter', undefined);
      return discard && pausedAfter !== undefined ? this.store.queue.cancelAfter(pausedAfter) : 0;
    });
    this.scheduler.mode = 'open';
    this.scheduler.wake();
    return discarded;
  }

  /** For runs that another process has queued. */
  wake(): void {
    this.scheduler.wake();
  }

  tick(hasSlept: boolean): void {
    this.guarded(() => {
      this.tracker.tick(hasSlept);
      if (this.housekeeping.tick() === 'swept') {
        this.scheduler.forgetIfIdle();
        this.tracker.locateGit();
      }
    });
  }

  /** Scripts can appear and vanish without the configuration changing, so this is done when someone asks. */
  checkScripts(): void {
    const { root, config, problems } = this.host;
    const runsHere = config.current.eventHooks.filter((hook) => judgeAnyHook({ ...hook, conditions: [] }, {}).fires);
    const keys = runsHere.flatMap(({ name, command }) => {
      const found = diagnoseCommand(command, root);
      if (found)
        problems.set(`script ${name}`, { kind: 'script', message: `Hook ${name}: ${found.message}`, fix: found.fix });
      return found ? `script ${name}` : [];
    });
    for (const key of this.scriptProblems) if (!keys.includes(key)) problems.clear(key);
    this.scriptProblems = keys;
  }

  /** With `graceMs`, RuntimeStop hooks run and running hooks get that long. */
  async close(graceMs?: number): Promise<void> {
    this.tracker.close();
    this.scheduler.mode = 'held';
    if (graceMs !== undefined) {
      this.guarded(() => {
        this.scheduler.mode = { stopping: this.announce('RuntimeStop') };
        this.scheduler.wake();
      });
    }
    this.isClosed = true;
    await this.scheduler.close(graceMs ?? 0);
    this.guarded(() => this.store.checkpoint());
    this.store.close();
  }

  private newTracker(): Tracker {
    const { root, config, problems } = this.host;
    return new Tracker({
      root,
      config,
      problems,
      store: this.store,
      commit: (changes, isBaseline) => this.commit(changes, isBaseline),
      onFault: (error) => this.onFault(error),
    });
  }

  private reload(): void {
    const { config, log } = this.host;
    log.info(`Reloaded flint-hooks.toml: ${config.current.eventHooks.length} hook(s)`);
    if (!isDeepStrictEqual(config.current.runtime, this.tracker.settings)) {
      const next = this.newTracker();
      this.tracker.close();
      this.tracker = next;
      next.start(false).catch((error: unknown) => this.onFault(error));
    }
    this.adoptHooks();
    this.scheduler.wake();
  }

  private async catchUpWithReloads(): Promise<void> {
    if (this.store.setting('scope') === undefined) await this.seeEverything(new AbortController().signal);
  }

  private adoptHooks(): void {
    const { config, log } = this.host;
    const cancelled = this.store.queue.cancelOtherHooks(
      config.current.eventHooks.flatMap(({ name, enabled }) => (enabled ? name : [])),
    );
    if (cancelled > 0) log.warn(`${cancelled} queued run(s) cancelled, because their hook was removed or disabled`);
    this.checkScripts();
  }

  /** Gives the event's seq. */
  private announce(type: 'RuntimeStart' | 'RuntimeStop'): number {
    const { root, config } = this.host;
    const stored = this.store.transaction(() =>
      dispatch(this.store, config.current.eventHooks, [{ type, payload: { flintPath: root } }]),
    );
    this.report(stored);
    return stored[0]?.seq ?? 0;
  }

  private commit(changes: Change[], isBaseline: (path: string) => boolean): void {
    const { store, host } = this;
    const stored = store.transaction(() =>
      changes.map((change) => {
        const { before, after, catchUp } = change;
        if (before && before.path !== after?.path) store.snapshot.remove(before.path);
        if (after) store.snapshot.put(after);
        const drafts = !before && after && isBaseline(after.path) ? [] : eventsOfChange(change);
        return { change, events: dispatch(store, host.config.current.eventHooks, drafts, catchUp) };
      }),
    );
    for (const { change, events } of stored) {
      const { before, after, changedAt } = change;
      const path = (after ?? before)?.path ?? '';
      const seqs = events.flatMap(({ seq, hooks }) => (hooks.length > 0 ? seq : []));
      const hooks = events.flatMap((event) => event.hooks);
      if (seqs.length > 0)
        this.scheduler.noteChange({ path, changedAt, isCreation: before?.path !== path, seqs, hooks });
    }
    // Hooks start before anything is logged.
    this.scheduler.wake();
    for (const { change, events } of stored) {
      const path = change.after?.path;
      for (const warning of newWarnings(change)) host.log.warn({ path }, `${path}, ${warning}`);
      this.report(events);
    }
  }

  private report(events: Dispatched[]): void {
    for (const event of events) logDispatched(this.host.log, event);
    this.host.countEvents(events.length);
    this.housekeeping.noteWrite();
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.onFault(error);
    }
  }

  private onFault(error: unknown): void {
    if (this.isClosed) return;
    if (isDamage(error)) this.host.onDamage();
    else this.housekeeping.noteFault(messageOf(error));
  }

  private throwIfStuck(): void {
    if (this.isClosed)
      throw new FlintError('The runtime stopped, or had to rebuild its database.', 'See `flint runtime status`.');
    const problem = this.host.problems.get('storage');
    if (problem) throw new FlintError(problem.message, problem.fix);
  }
}
