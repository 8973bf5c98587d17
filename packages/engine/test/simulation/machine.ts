import { Database } from '@flint/store/database';
import { MIGRATIONS } from '@flint/store/schema';
import { Store } from '@flint/store/store';
import { Engine } from '../../src/engine/engine.ts';
import { LiveConfig } from '../../src/engine/live-config.ts';
import { Problems } from '../../src/problems.ts';
import { storedProblems } from '../../src/stored-problems.ts';
import { FakeDisk } from './fake-disk.ts';
import { FakeJournal } from './fake-journal.ts';

const START = Date.UTC(2026, 0, 5, 9);
/** The disk's clock moves in steps, as the kernel's does. */
const DISK_TICK_MS = 4;
/** No step of the engine is free, or one that asks for another at once would stop time. */
const STEP_MS = 0.05;

/** Making the tables and preparing the statements would be a fifth of a short history. */
const spareDatabases: Database[] = [];

/** What a hook's process does. It yields the milliseconds that it sleeps, and returns its exit code. */
export type Program = (job) => Generator<number, number | undefined>;

/**
 * A computer in miniature, on which the real engine runs: a virtual clock, a fake disk, a store in memory, and
 * processes that are generators. It does for the engine what the daemon's loop does, and nothing is left to chance.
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
  readonly db = spareDatabases.pop() ?? new Database(':memory:', MIGRATIONS);
  readonly store = new Store(this.db);
  readonly journal = new FakeJournal(this);
  /** By a hook's `command`. For a hook with actions, the one of its name stands in for them. */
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

  readonly clock = {
    monotonic: () => this.time,
    wall: () => Math.floor(START + this.dateOffset + this.time),
    zone: () => process.env.TZ ?? '',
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
    return this.until(() => this.engine.hasStarted);
  }

  boot() {
    if (this.daemon) return;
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
    this.daemon = { engine, config, problems, commands, watched: new Set(), stepAt: this.time };
  }

  /** Its hooks die with it. */
  crash() {
    this.daemon = undefined;
  }

  /** Leaves its database, emptied, to the next machine. */
  discard() {
    const tables = this.db.value("SELECT json_group_array(name) AS value FROM sqlite_schema WHERE type = 'table'");
    for (const table of JSON.parse(tables)) this.db.run(`DELETE FROM ${table}`);
    spareDatabases.push(this.db);
  }

  after(ms: number, call: () => void) {
    const at = this.time + ms;
    this.timers.splice(this.timers.findLastIndex((timer) => timer.at <= at) + 1, 0, { at, call });
  }

  wait(ms: number) {
    const end = this.time + ms;
    while (this.advance(end));
    this.time = Math.max(this.time, end);
    return this;
  }

  until(isDone: () => boolean, withinMs = 600_000) {
    for (const end = this.time + withinMs; !isDone(); ) {
      if (!this.advance(end)) throw new Error(`It did not happen within ${withinMs} ms.`);
    }
    return this;
  }

  /** As `flint runtime wait`. */
  waitForRuntime() {
    this.stepSoon();
    const isSeen = this.engine.seeEverything();
    this.until(isSeen);
    const seq = this.store.events.lastSeq();
    return this.until(() => !this.store.queue.hasPending(seq));
  }

  stepSoon() {
    if (this.daemon) this.daemon.stepAt = Math.min(this.daemon.stepAt, this.time);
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
      else if (command.do === 'recover-notes') this.journal.recover();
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
    const process = this.programs[hook.command || hook.name](job);
    const resume = () => {
      if (daemon !== this.daemon) return;
      const { done, value = 0 } = process.next();
      if (!done) return this.after(value, resume);
      Object.assign(record, { endedAt: this.time, exit: value });
      const result = {
        outcome: value ? 'failed' : 'ok',
        exitCode: value,
        summary: `exited with ${value}`,
        stdout: '',
        stderr: '',
        truncated: false,
        durationMs: 1,
      };
      this.tell(daemon, { is: 'run-ended', id: run.id, result });
    };
    this.after(2, resume);
  }

  private tell(daemon, input) {
    if (daemon !== this.daemon) return;
    daemon.engine.take(input);
    this.stepSoon();
  }
}
