import { setTimeout as sleep } from 'node:timers/promises';
import { settledSession } from '@flint/edits/agents/session-file';
import type { NoteLocation } from '@flint/edits/plan/plan';
import type { Engine, RunOrId } from '@flint/engine/engine/engine';
import type { Command, Context, Input } from '@flint/engine/world';
import { FlintError, messageOf } from '@flint/files/error';
import { system } from '@flint/platform/system';
import { until } from '@flint/platform/until';
import type { Logger } from 'pino';
import { IndexUpkeep } from './index-upkeep.ts';
import { recoverLeftNotes } from './leftovers.ts';
import { Runner } from './runner.ts';
import { Watches } from './watches.ts';

const TICK_MS = 1000;
const WARM_UP_MS = 5;
const KILL_MS = 2000;

/** Gives one engine its inputs and executes its commands. A rebuilt store gets a new loop. */
export class Loop {
  readonly index: IndexUpkeep;
  private closing: Promise<void> | undefined;
  private recovering: Promise<void> | undefined;
  private isClosed = false;
  private readonly watches: Watches;
  private readonly runner: Runner;
  private readonly ticker = setInterval(() => this.tick(), TICK_MS);
  private writesAtLastTick = -1;
  private sessions: string[] = [];
  private readonly waiting = new Set<() => void>();
  private timer: NodeJS.Timeout | undefined;
  private isStepDue = false;
  private readonly tell = (input: Input): void => {
    this.engine.take(input);
    this.stepSoon();
  };

  constructor(
    readonly engine: Engine,
    readonly context: Context,
    private readonly commands: Command[],
    private readonly log: Logger,
    private readonly onDamage: () => void,
  ) {
    this.watches = new Watches(context.root, this.tell);
    this.index = new IndexUpkeep(engine, context, this.watches, (isDone) => this.until(isDone));
    this.runner = new Runner(context.root, context.store, this.tell, {
      config: () => engine.config.current,
      isStopping: () => this.closing !== undefined,
      locate: (run, signal) => this.locate(run, signal),
      indexState: (since) => this.index.state(since).catch(() => undefined),
    });
    this.stepSoon();
  }

  /** Settles once the engine has started. */
  async start(onProgress: (notesLeft: number) => void): Promise<void> {
    await this.until(() => {
      if (this.engine.backlog > 0) onProgress(this.engine.backlog);
      return this.engine.hasStarted;
    });
    // The command that waits for the start is answered before the first run is prepared for.
    setTimeout(() => this.runner.launchers.warmUp(), WARM_UP_MS);
  }

  /** As `flint runtime wait`: settles when all changes so far are stored, and their runs have ended. */
  async wait(signal: AbortSignal): Promise<void> {
    const { engine } = this;
    const { store, problems } = this.context;
    await this.until(engine.seeEverything(), signal);
    engine.lookAtQueue();
    const upToSeq = store.events.lastSeq();
    await this.until(() => {
      if (!store.queue.hasPending(upToSeq)) return true;
      if (engine.scheduler.running.size > 0) return false;
      const unapproved = problems.get('unapproved');
      if (unapproved) throw new FlintError(unapproved.message, unapproved.fix);
      if (!engine.isPaused) return false;
      throw new FlintError(
        'The runtime is paused, so its queued runs cannot end.',
        'Run `flint runtime resume` first.',
      );
    }, signal);
    await this.index.fill();
  }

  /** Call after changing the engine from outside. */
  stepSoon(): void {
    if (this.isStepDue) return;
    this.isStepDue = true;
    setImmediate(() => this.step());
  }

  /** Resolves once `isDone` is true, which is asked after each step. Rejects on a stop or a fault of the store. */
  until(isDone: () => boolean, signal?: AbortSignal): Promise<void> {
    const since = this.context.clock.monotonic();
    return new Promise((resolve, reject) => {
      const check = (): void => {
        try {
          signal?.throwIfAborted();
          if (this.closing)
            throw new FlintError('The runtime stopped, or had to rebuild its database.', 'See `flint runtime status`.');
          // An earlier fault may already be over.
          const problem = this.engine.health.faultAt >= since && this.context.problems.get('storage');
          if (problem) throw new FlintError(problem.message, problem.fix);
          if (!isDone()) return;
          resolve();
        } catch (error) {
          reject(error);
        }
        this.waiting.delete(check);
      };
      this.waiting.add(check);
      check();
      this.stepSoon();
    });
  }

  /** Where the note of a run is now; null if it no longer exists. It answers during a stop too, for the last runs. */
  async locate(run: RunOrId, signal?: AbortSignal): Promise<NoteLocation | null> {
    const look = this.engine.locate(run);
    let note: NoteLocation | null | undefined;
    await until(() => {
      signal?.throwIfAborted();
      note = this.isClosed ? null : look();
      if (note === undefined) this.stepSoon();
      return note !== undefined;
    });
    return note ?? null;
  }

  /**
   * With `graceMs`, RuntimeStop hooks are run, and all running hooks get that long to end. A run that is then killed is
   * queued again.
   */
  close(graceMs?: number): Promise<void> {
    this.closing ??= this.shutDown(graceMs);
    return this.closing;
  }

  private async shutDown(graceMs: number | undefined): Promise<void> {
    clearInterval(this.ticker);
    this.index.close();
    this.engine.stop(graceMs !== undefined);
    this.stepSoon();
    await until(() => !this.isStepDue);
    await until(() => this.engine.scheduler.running.size === 0 && !this.isStepDue, graceMs ?? 0);
    this.engine.stop(false);
    this.runner.close();
    await until(() => this.engine.scheduler.running.size === 0, KILL_MS);
    this.step();
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.context.store.log.sync().catch((error) => this.engine.take({ is: 'store-fault', error }));
    this.context.store.db.close();
  }

  private step(): void {
    if (this.isClosed) return;
    this.isStepDue = false;
    this.watches.endTurn();
    const nextAt = this.engine.step();
    this.execute(this.commands.splice(0));
    for (const check of this.waiting) check();
    clearTimeout(this.timer);
    const waitMs = nextAt - this.context.clock.monotonic();
    if (waitMs <= 0) this.stepSoon();
    else this.timer = setTimeout(() => this.step(), Math.min(Math.ceil(waitMs), TICK_MS));
  }

  private tick(): void {
    const { root, store } = this.context;
    const isQuiet = store.db.writes === this.writesAtLastTick;
    this.writesAtLastTick = store.db.writes;
    store.log.tick(isQuiet).catch((error) => this.tell({ is: 'store-fault', error }));
    this.index.tick(isQuiet);
    try {
      if (!isQuiet) this.sessions = store.snapshot.activeSessions();
      // This ends the agent sessions whose `flint agent run` was killed.
      for (const path of this.sessions) settledSession(root, path);
    } catch {
      // The engine reports a store or folder that cannot be used. The next tick tries again.
      this.writesAtLastTick = -1;
    }
  }

  private recover(): void {
    this.recovering ??= recoverLeftNotes(this.context.root, this.log).then(async () => {
      await sleep(TICK_MS);
      this.recovering = undefined;
    });
  }

  private execute(commands: Command[]): void {
    const noticeFailed = (error: unknown): void => this.log.warn(`A desktop notice was not shown: ${messageOf(error)}`);
    // Hooks start before anything is logged.
    for (const command of commands) if (command.do === 'run') this.runner.start(command);
    for (const command of commands) {
      if (command.do === 'log') this.log[command.level](command.fields ?? {}, command.message);
      else if (command.do === 'watch') this.watches.watch(command);
      else if (command.do === 'watch-root') this.watches.watchRoot();
      else if (command.do === 'unwatch-all') this.watches.closeAll();
      else if (command.do === 'notice') system.notify(command.title, command.text).catch(noticeFailed);
      else if (command.do === 'recover-notes') this.recover();
      else if (command.do === 'rebuild-store') this.onDamage();
    }
  }
}
