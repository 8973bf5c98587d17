import { Engine } from '@flint/engine/engine/engine';
import { LiveConfig } from '@flint/engine/engine/live-config';
import { Problems, storedProblems } from '@flint/engine/problems';
import type { Command, World } from '@flint/engine/world';
import { FlintError, messageOf } from '@flint/files/error';
import { isDamage } from '@flint/files/sqlite/faults';
import type { HooksConfig } from '@flint/hooks/config/model';
import { runsHere } from '@flint/hooks/match/judge';
import type { Install } from '@flint/platform/build';
import { openOrRebuild } from '@flint/store/recovery';
import { runtimeId } from '@flint/store/state-folder';
import { databaseFile } from '@flint/store/store';
import { diagnoseHook } from '@flint/vault/list-hooks';
import type { Logger } from 'pino';
import type { Answers, ControlRequest, RuntimeStatus } from './control/protocol.ts';
import { endOrphans, recoverLeftNotes } from './leftovers.ts';
import { Loop } from './loop.ts';
import { realWorld } from './real-world.ts';
import { Upgrades } from './upgrades.ts';

const STOP_GRACE_MS = 10_000;

interface DaemonOptions {
  root: string;
  name: string;
  log: Logger;
  onProgress(notesLeft: number): void;
  /** Asked once a second; true stops the daemon. */
  isAbandoned(): boolean;
}

/** One Flint's runtime from start to stop. It runs a loop on the store, and a new one whenever that is rebuilt. */
export class Daemon {
  /** Settles when it has stopped; rejects when it could not go on. */
  readonly stopped: Promise<void>;
  /** Set when it stops to make way for another install. */
  successor: Install | undefined;
  private readonly upgrades: Upgrades;
  private readonly commands: Command[] = [];
  private readonly world: World;
  private readonly problems: Problems;
  private readonly startedAt = new Date().toISOString();
  private readonly ticker = setInterval(() => this.tick(), 1000);
  private config: LiveConfig | undefined;
  private scriptsCheckedFor: HooksConfig | undefined;
  private loop: Loop | undefined;
  /** Settles when the current loop has started. */
  private running: Promise<Loop>;
  private isDamaged = false;
  private isStopping = false;
  private earlierEvents = 0;
  private settleStopped: (failure?: Promise<never>) => void = () => {};

  constructor(private readonly options: DaemonOptions) {
    this.world = realWorld(options.root, this.commands);
    this.problems = new Problems(this.world);
    this.upgrades = new Upgrades(options.root, this.problems, (choose) => this.restartWhenIdle(choose));
    this.stopped = new Promise((resolve) => {
      this.settleStopped = resolve;
    });
    this.running = this.startLoop();
  }

  async answer(request: ControlRequest, signal: AbortSignal): Promise<Answers[ControlRequest['op']]> {
    if (request.op === 'stop') {
      void this.stop();
      return { pid: process.pid };
    }
    if (request.op === 'status') return this.status();
    // A command would rather read the vault than wait for a start.
    if (request.op === 'index' && !this.loop?.engine.hasStarted) return {};
    const loop = await this.running;
    if (request.op === 'locate') return { note: await loop.locate(request.run, signal) };
    if (this.isStopping) throw new FlintError('The runtime is stopping.', 'Start it again with `flint runtime start`.');
    const { engine } = loop;
    switch (request.op) {
      case 'ready':
        return this.status();
      case 'upgrade':
        return { isAccepted: await this.upgrades.offer(request.install) };
      case 'index':
        return { state: await loop.index.state() };
      case 'wake':
        engine.config.check();
        engine.lookAtQueue();
        loop.stepSoon();
        return {};
      case 'wait':
        await loop.wait(signal);
        return {};
      case 'pause':
        await loop.until(engine.seeEverything(), signal);
        engine.pause();
        this.options.log.info('Paused');
        return {};
      case 'resume': {
        const wasPaused = engine.isPaused;
        if (wasPaused) await loop.until(engine.seeEverything(), signal);
        const discarded = engine.resume(request.discard);
        loop.stepSoon();
        this.options.log.info(`Resumed; ${discarded} run(s) discarded`);
        return { wasPaused, discarded };
      }
      default:
        throw new FlintError('This runtime is of another version of Flint.', 'Run `flint runtime restart`.');
    }
  }

  /** A stop that is asked for during a restart calls the restart off. */
  async stop(successor?: Install): Promise<void> {
    this.successor = successor;
    if (this.isStopping) return;
    this.isStopping = true;
    clearInterval(this.ticker);
    await this.loop?.close(STOP_GRACE_MS);
    this.options.log.info('Stopped');
    this.settleStopped();
  }

  /** The status is given only once the start has ended. */
  async status(): Promise<RuntimeStatus> {
    const { engine, context } = await this.running;
    const { root, name } = this.options;
    const hooks = this.config?.current.eventHooks ?? [];
    // Scripts can appear and vanish without the configuration changing.
    this.checkScripts();
    try {
      return {
        id: runtimeId(root),
        path: root,
        name,
        status: engine.isPaused ? 'paused' : this.problems.isDegraded ? 'degraded' : 'running',
        pid: process.pid,
        startedAt: this.startedAt,
        version: this.upgrades.build?.version ?? null,
        build: this.upgrades.build?.id ?? null,
        eventCount: this.earlierEvents + engine.recorder.eventCount,
        notes: context.store.snapshot.countNotes(),
        hooks: hooks.filter(({ enabled }) => enabled).length,
        queued: context.store.queue.countQueued(),
        problems: this.problems.list(storedProblems(context.store, hooks)),
      };
    } catch (error) {
      if (!isDamage(error) || this.isStopping) throw error;
      this.rebuild();
      return this.status();
    }
  }

  private async startLoop(isRebuild = false): Promise<Loop> {
    const { root, log, onProgress } = this.options;
    const { store, setAside } = openOrRebuild(databaseFile(root), isRebuild);
    this.isDamaged = false;
    if (setAside) {
      this.problems.set('database', {
        kind: 'database',
        message: `The database was damaged and has been rebuilt from what could be read. The old one is ${setAside}.`,
        fix: 'Check that recent edits had their effect. This notice goes at the next restart.',
      });
    }
    let loop: Loop | undefined;
    try {
      this.config ??= new LiveConfig(this.world, this.problems, store);
      await endOrphans(store);
      await recoverLeftNotes(root, log);
      const context = { ...this.world, store, problems: this.problems };
      const engine = new Engine(context, this.config, this.loop === undefined);
      this.earlierEvents += this.loop?.engine.recorder.eventCount ?? 0;
      loop = new Loop(engine, context, this.commands, log, () => this.rebuild());
      this.loop = loop;
      await loop.start(onProgress);
      return loop;
    } catch (error) {
      await (loop ? loop.close() : store.db.close());
      if (isRebuild || this.isStopping || !(this.isDamaged || isDamage(error))) throw error;
      return this.startLoop(true);
    }
  }

  private rebuild(): void {
    if (this.isDamaged || this.isStopping) return;
    this.isDamaged = true;
    const hadStarted = this.loop?.engine.hasStarted;
    const closed = this.loop?.close();
    // A start that is under way fails with its loop, and begins again by itself.
    if (!hadStarted) return;
    this.running = Promise.resolve(closed).then(() => this.startLoop(true));
    this.running.catch((error: unknown) => {
      this.options.log.fatal(`The database could not be rebuilt: ${messageOf(error)}`);
      this.settleStopped(Promise.reject(error));
    });
  }

  private async restartWhenIdle(choose: () => Install | undefined): Promise<void> {
    const loop = await this.running;
    // Store the changes made so far, or the successor would report them as made during a stop.
    await loop.until(loop.engine.seeEverything());
    await loop.until(() => loop.engine.scheduler.running.size === 0);
    const successor = choose();
    if (successor && !this.isStopping) void this.stop(successor);
  }

  private tick(): void {
    if (this.loop?.engine.hasStarted) this.upgrades.tick();
    if (this.options.isAbandoned()) void this.stop();
    else if (this.scriptsCheckedFor !== this.config?.current) this.checkScripts();
  }

  private checkScripts(): void {
    this.scriptsCheckedFor = this.config?.current;
    const keys = (this.scriptsCheckedFor?.eventHooks ?? []).filter(runsHere).flatMap((hook) => {
      const [key, found] = [`script ${hook.name}`, diagnoseHook(hook, this.options.root)];
      if (!found) return [];
      this.problems.set(key, { kind: 'script', message: `Hook ${hook.name}: ${found.message}`, fix: found.fix });
      return key;
    });
    this.problems.keepOnly('script', keys);
    if (this.commands.length > 0) this.loop?.stepSoon();
  }
}
