import { setImmediate } from 'node:timers/promises';
import { ActionRun } from '@flint/daemon/action-run';
import { doStep } from '@flint/edits/actions/do-step';
import { recoverNotes } from '@flint/edits/recovery';
import { Database } from '@flint/store/database';
import { JournalReader } from '@flint/store/journal/reader';
import { JOURNAL_MIGRATIONS } from '@flint/store/journal/schema';
import { MIGRATIONS } from '@flint/store/schema';
import { Store } from '@flint/store/store';
import { Engine } from '../../src/engine/engine.ts';
import { LiveConfig } from '../../src/engine/live-config.ts';
import { Problems, storedProblems } from '../../src/problems.ts';
import { FakeDisk } from './fake-disk.ts';
import { Process } from './process.ts';

const START = Date.UTC(2026, 0, 5, 9);
/** The disk's clock moves in steps, as the kernel's does. */
const DISK_TICK_MS = 4;
/** No step of the engine is free, or one that asks for another at once would stop time. */
const STEP_MS = 0.05;

/** Making the tables and preparing the statements would be a fifth of a short history. */
const spareDatabases: Database[][] = [];

/** What a hook's process does. It yields the milliseconds that it sleeps, or a command that it waits for, and returns its exit code. */
export type Program = (job) => Generator<number | Promise<unknown>, number | undefined>;

/**
 * A computer in miniature, on which the real engine, actions, commit and journal run: a virtual clock, a fake disk, and
 * databases in memory. Scripts are generators. It does for the engine what the daemon's loop does, and nothing is left to chance.
 */
export class Machine {
  time = 1000;
  /** How far the system's date, and the disk's clock, are off. */
  dateOffset = 0;
  diskOffset = 0;
  hintDelayMs = 0.3;
  hintsToLose = 0;
  lookMs = 0.01;
  system = { watchDelayMs: 1, watchLimitRemedy: '' };
  /** As on macOS: for how long every hint is lost after any watch opens or closes. */
  deafMs = 0;
  private deafUntil = 0;
  readonly disk = new FakeDisk(
    () => START + this.diskOffset + Math.floor(this.time / DISK_TICK_MS) * DISK_TICK_MS + 0.5,
    (path, isFolder) => this.notify(path, isFolder),
    () => {
      this.time += this.lookMs;
    },
  );
  private readonly databases =
    spareDatabases.pop() ?? [MIGRATIONS, JOURNAL_MIGRATIONS].map((steps) => new Database(':memory:', steps));
  readonly db = this.databases[0];
  readonly journalDb = this.databases[1];
  readonly store = new Store(this.db);
  readonly journal = new JournalReader(this.journalDb);
  /** False for a system that cannot say which program has a file open, such as Windows. */
  namesWriters = true;
  lockHolder: Process | undefined;
  /** Called before each step that one of Flint's processes takes on the disk or in the journal. */
  beforeStep: (process: Process, kind: 'look' | 'change' | 'guarded' | 'overwrite') => void = () => {};
  /** What `webhook` and `notify` actions sent. */
  readonly effects = [];
  /** By the command of a hook or of a `run` action. */
  readonly programs: Record<string, Program> = {};
  /** Every run that was started. `endedAt` and `exit` stay unset for one that a crash cut off. */
  readonly runs = [];
  readonly log: string[] = [];
  readonly notices: string[] = [];
  /** flint-hooks.toml as it was approved, if the hooks are locked. */
  approvedText: string | undefined;
  daemon;
  private timers: { at: number; call(): void }[] = [];
  private ids = 0;
  private draws = 0;
  private daemonProcess: Process | undefined;
  /** Whether some code has been woken, and has yet to run up to its next wait. */
  private isAwake = false;

  readonly clock = {
    monotonic: () => this.time,
    wall: () => Math.floor(START + this.dateOffset + this.time),
    zone: () => process.env.TZ ?? '',
    bootedAt: () => -Infinity,
    random: () => (++this.draws * 0.618) % 1,
  };

  get engine(): Engine {
    return this.daemon.engine;
  }

  /** The kinds of the problems in `runtime status`. */
  get problems() {
    return this.daemon.problems
      .list(storedProblems(this.store, this.daemon.config.current.eventHooks))
      .map(({ kind }) => kind);
  }

  /** Returns once changes are being seen. */
  start() {
    this.boot();
    return this.until(() => this.daemon?.engine.hasStarted);
  }

  /** As the daemon does, it first makes whole the notes that a killed writer left. */
  boot() {
    if (this.daemonProcess?.isAlive) return;
    const process = new Process(this, () => {
      this.daemon = undefined;
    });
    this.daemonProcess = process;
    if (this.journal.unfinished().length === 0) this.startEngine(process);
    else this.recover(process).then(() => process.isAlive && this.startEngine(process));
  }

  private startEngine(process: Process) {
    const commands = [];
    const world = {
      root: '/flint',
      host: 'laptop',
      system: this.system,
      clock: this.clock,
      disk: this.disk,
      journal: (ask) => ask(this.journal),
      approval: () => this.approval(),
      newId: () => `event-${++this.ids}`,
      send: (command) => void commands.push(command),
    };
    const problems = new Problems(world);
    const config = new LiveConfig(world, problems, this.store);
    const engine = new Engine({ ...world, store: this.store, problems }, config, true);
    this.daemon = { process, engine, config, problems, commands, watched: new Set(), stepAt: this.time };
  }

  /** Its hooks die with it. */
  crash() {
    this.daemonProcess?.kill();
  }

  /** Leaves its databases, emptied, to the next machine. */
  discard() {
    for (const db of this.databases) {
      const tables = db.value("SELECT json_group_array(name) AS value FROM sqlite_schema WHERE type = 'table'");
      for (const table of JSON.parse(tables)) db.run(`DELETE FROM ${table}`);
    }
    spareDatabases.push(this.databases);
  }

  /** Call it with whatever starts or resumes code that awaits, so that time stands still until that code waits again. */
  wake<T>(start: () => T): T {
    this.isAwake = true;
    return start();
  }

  after(ms: number, call: () => void) {
    const at = this.time + ms;
    this.timers.splice(this.timers.findLastIndex((timer) => timer.at <= at) + 1, 0, { at, call });
  }

  async wait(ms: number) {
    const end = this.time + ms;
    await this.runUntil(() => false, end);
    this.time = Math.max(this.time, end);
    return this;
  }

  async until(isDone: () => boolean, withinMs = 600_000) {
    if (await this.runUntil(isDone, this.time + withinMs)) return this;
    throw new Error(`It did not happen within ${withinMs} ms.`);
  }

  /** As `flint runtime wait`. */
  async waitForRuntime() {
    this.stepSoon();
    await this.until(this.engine.seeEverything());
    const seq = this.store.events.lastSeq();
    return this.until(() => !this.store.queue.hasPending(seq));
  }

  stepSoon() {
    if (this.daemon) this.daemon.stepAt = Math.min(this.daemon.stepAt, this.time);
  }

  private async runUntil(isDone: () => boolean, end: number) {
    for (;;) {
      while (this.isAwake) {
        this.isAwake = false;
        await setImmediate();
      }
      if (isDone()) return true;
      if (!this.advance(end)) return false;
    }
  }

  private recover({ world }: Process) {
    return this.wake(() => recoverNotes('/flint', world)).then(
      (warnings) => this.log.push(...warnings),
      (error) => this.log.push(error.message),
    );
  }

  /** Does the next thing that is due by `end`, if there is one. */
  private advance(end: number) {
    const [timerAt, stepAt] = [this.timers[0]?.at ?? Infinity, this.daemon?.stepAt ?? Infinity];
    if (Math.min(timerAt, stepAt) > end) return false;
    this.time = Math.max(this.time, Math.min(timerAt, stepAt));
    if (timerAt <= this.time) this.timers.shift()?.call();
    else this.step();
    return true;
  }

  private approval() {
    const configText = this.approvedText;
    if (configText === undefined) return undefined;
    const isChanged = configText !== (this.disk.readText('flint-hooks.toml') ?? '');
    return { configText, failure: isChanged ? { message: 'It has changed.', fix: '' } : undefined };
  }

  private step() {
    const { daemon } = this;
    const nextAt = daemon.engine.step();
    this.time += STEP_MS;
    daemon.stepAt = Math.max(nextAt, this.time);
    for (const command of daemon.commands.splice(0)) {
      if (command.do.includes('watch')) this.deafUntil = this.time + this.deafMs;
      if (command.do === 'run') this.run(command);
      else if (command.do === 'log') this.log.push(command.message);
      else if (command.do === 'notice') this.notices.push(`${command.title}: ${command.text}`);
      else if (command.do === 'unwatch-all') daemon.watched = new Set();
      else if (command.do === 'watch') this.watch(command.folder);
      else if (command.do === 'recover-notes')
        daemon.recovering ??= this.recover(daemon.process).finally(() => {
          daemon.recovering = undefined;
        });
      else if (command.do !== 'watch-root') throw new Error(`The engine asked to ${command.do}.`);
    }
  }

  /** For a moment there is no watch. */
  private watch(folder: string) {
    const { daemon } = this;
    const { watched } = daemon;
    watched.delete(folder);
    this.after(2, () => {
      if (daemon.watched !== watched) return;
      watched.add(folder);
      this.tell(daemon, { is: 'watching', folder });
    });
  }

  private notify(path: string, isFolder: boolean) {
    const { daemon } = this;
    if (!daemon || this.time < this.deafUntil || this.hintsToLose-- > 0) return;
    this.hintsToLose = 0;
    const isWatched = [...daemon.watched].some((folder) => folder === '' || path.startsWith(`${folder}/`));
    this.after(this.hintDelayMs, () => {
      if (!path.includes('/')) this.tell(daemon, { is: 'root-hint', name: path });
      if (isWatched) this.tell(daemon, { is: 'hint', path, isFolder });
    });
  }

  private run(job) {
    const { daemon } = this;
    const { hook, run, event } = job;
    const events = [...this.store.queue.batchedWith(run), event].flat();
    const record = { ...job, hook: hook.name, events, startedAt: this.time };
    this.runs.push(record);
    const end = (result) => {
      if (daemon !== this.daemon) return;
      Object.assign(record, { endedAt: this.time, exit: result.exitCode ?? 1, summary: result.summary });
      this.tell(daemon, { is: 'run-ended', id: run.id, result });
    };
    if (hook.actions.length === 0) return this.runProgram(daemon, hook.command, job, end);
    const failed = (error) =>
      this.after(0, () => {
        if (daemon === this.daemon) throw error;
      });
    this.wake(() => new ActionRun(job, events, this.actionSetting(daemon, job)).carryOut().then(end, failed));
  }

  private runProgram(daemon, command: string, job, end) {
    const program = this.programs[command](job);
    const resume = () => {
      if (daemon !== this.daemon) return;
      const { done, value = 0 } = program.next();
      if (!done) return typeof value === 'number' ? this.after(value, resume) : value.then(resume);
      const output = { stdout: '', stderr: '', truncated: false, durationMs: 1 };
      end({ outcome: value ? 'failed' : 'ok', exitCode: value, summary: `exited with ${value}`, ...output });
    };
    this.after(2, resume);
  }

  private actionSetting(daemon, job) {
    const { process, engine } = daemon;
    const members = this.store.actions.membersOf(job.run.id);
    const throwIfAborted = () => {
      if (!process.isAlive) throw new Error('The daemon was killed.');
    };
    return {
      root: '/flint',
      clock: process.world.clock,
      config: engine.config.current,
      results: this.store.actions,
      signal: { throwIfAborted },
      inTransaction: async (write) => {
        this.beforeStep(process, 'change');
        throwIfAborted();
        write();
      },
      indexState: async () => undefined,
      locate: async ({ id }) => {
        for (const look = engine.locate(members.get(id) ?? job); ; await process.sleep(2)) {
          throwIfAborted();
          const note = look();
          if (note !== undefined) return note;
          this.stepSoon();
        }
      },
      doStep: ({ step, questions }) => doStep(step, questions, process.world),
      carryOutEffect: async (effect) => `sent ${this.effects.push(effect)}`,
      runCommand: (command) =>
        new Promise((resolve) => this.runProgram(daemon, command, job, (result) => this.wake(() => resolve(result)))),
    };
  }

  private tell(daemon, input) {
    if (daemon !== this.daemon) return;
    daemon.engine.take(input);
    this.stepSoon();
  }
}
