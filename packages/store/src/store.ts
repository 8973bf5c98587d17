import { join } from 'node:path';
import { errorCode, FlintError } from '@flint/files/error';
import { isDamage, writeFailure } from '@flint/files/sqlite/faults';
import type { BodyParts, RuntimeSettings } from '@flint/hooks/config/model';
import type { CronRule } from '@flint/hooks/time/cron';
import type { DateRule } from '@flint/hooks/time/date-rule';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import { ActionResults } from './action-results.ts';
import { Database, parseStored } from './database.ts';
import { DateTimers } from './date-timers.ts';
import { DelayedRuns } from './delayed-runs.ts';
import { EventHistory } from './event-history.ts';
import type { AnyEvent } from './events.ts';
import { Queue } from './queue.ts';
import { RunHistory } from './run-history.ts';
import { MIGRATIONS } from './schema.ts';
import { Snapshot } from './snapshot.ts';
import { makeStateFolder, stateFolder } from './state-folder.ts';
import { WriteAheadLog } from './write-ahead-log.ts';

export interface ScheduleState {
  hook: string;
  rule: CronRule;
  /** When it last fired, or was added. */
  last: number;
  next: number;
  /** What a local clock will show at `next`, by which it is found again in another time zone. */
  nextLocal: string;
}

export interface DateRuleState {
  hook: string;
  rule: DateRule;
  /** The time zone that its timers were set in. */
  zone: string;
  /** Set until all notes have their timers. Dates up to this time count as past. */
  settingFrom?: number;
  /** Set with `settingFrom` if only the time zone has changed. A timer that has thereby become past still fires. */
  isNewZone?: boolean;
}

export interface Settings {
  /** Which notes the snapshot is complete for. Absent until the first start has recorded them all. */
  scope: Pick<RuntimeSettings, 'watch' | 'ignore'>;
  /** What the snapshot keeps of the notes' bodies. Absent while that has always been nothing. */
  bodyParts: BodyParts;
  /** What could not be read when it came into scope. Files there that are older than `since` are not new. */
  unseen: { path: string; since: number }[];
  /** While paused, the seq of the last event before the pause. */
  pausedAfter: number;
  /** The device of each watched folder, which tells an unmounted drive from an emptied folder. */
  devices: Record<string, number>;
  /** Set until the first scan after an upgrade from version 1, which took more names for conflict copies. */
  ignoredConflictNames: true;
  /** The time by which the history's age is judged. */
  pruneClock: number;
  /** Each Schedule hook that runs here. */
  schedules: ScheduleState[];
  /** Each DateReached hook that runs here. */
  dateRules: DateRuleState[];
}

export function databaseFile(root: string): string {
  return join(stateFolder(root), 'state.db');
}

/** Opens state.db for a command, which leaves its version alone: an older daemon may be running on it. */
export function openAsItIs(file: string): Database {
  return new Database(file, MIGRATIONS, { migrates: false, checkpoints: false });
}

/**
 * Turns an error of the database into one with a fix, for a command to throw. Other errors are returned as they are.
 */
export function explainStoreError(root: string, error: unknown): unknown {
  if (isDamage(error)) {
    const fix = 'Run `flint runtime restart`, which sets it aside and rebuilds it.';
    return new FlintError(`${databaseFile(root)} is damaged.`, fix);
  }
  if (!errorCode(error)?.startsWith('SQLITE_')) return error;
  const { message, fix } = writeFailure(error);
  return new FlintError(`${databaseFile(root)} cannot be used: ${message}.`, fix);
}

/** All that a Flint's runtime remembers. Commands may open it beside the daemon. */
export class Store {
  readonly snapshot: Snapshot;
  readonly events: EventHistory;
  readonly runs: RunHistory;
  readonly queue: Queue;
  readonly actions: ActionResults;
  readonly delayedRuns: DelayedRuns;
  readonly dateTimers: DateTimers;
  readonly log: WriteAheadLog;

  constructor(readonly db: Database) {
    this.snapshot = new Snapshot(db);
    this.events = new EventHistory(db);
    this.runs = new RunHistory(db);
    this.queue = new Queue(db);
    this.actions = new ActionResults(db);
    this.delayedRuns = new DelayedRuns(db);
    this.dateTimers = new DateTimers(db);
    this.log = new WriteAheadLog(db);
  }

  /** For a command: opens the store, making it if there is none, for the length of `work`. */
  static use<T>(root: string, work: (store: Store) => T): T {
    makeStateFolder(root);
    let store: Store | undefined;
    try {
      store = new Store(openAsItIs(databaseFile(root)));
      store.log.checkpointIfLarge(false);
      return work(store);
    } catch (error) {
      throw explainStoreError(root, error);
    } finally {
      store?.db.close();
    }
  }

  transaction<T>(work: () => T): T {
    return this.db.transaction(work);
  }

  setting<Key extends keyof Settings>(key: Key): Settings[Key] | undefined {
    const json = this.db.value<string>('SELECT value FROM settings WHERE key = ?', key);
    return json === undefined ? undefined : parseStored(json);
  }

  set<Key extends keyof Settings>(key: Key, value: Settings[Key] | undefined): void {
    if (value === undefined) this.db.run('DELETE FROM settings WHERE key = ?', key);
    else this.db.run('INSERT OR REPLACE INTO settings (key, value) VALUES (?, ?)', key, JSON.stringify(value));
  }

  /** Adds to the history a run that a command carried out itself. */
  recordRun(event: AnyEvent, hook: string, result: ScriptResult): void {
    this.transaction(() => {
      const [seq = 0] = this.events.append([event]);
      const id = this.queue.add(hook, event.type, seq);
      this.queue.markRunning(id, Date.now() - result.durationMs);
      this.queue.finish(id, result);
    });
  }

  /** A number that changes whenever another process writes to the database. */
  get revision(): number | undefined {
    return this.db.get<{ data_version: number }>('PRAGMA data_version')?.data_version;
  }

  /** The version of the database's format. A command may meet an older one than `MIGRATIONS` gives. */
  get version(): number {
    return this.db.version();
  }
}
