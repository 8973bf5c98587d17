import { statSync } from 'node:fs';
import { ActionResults } from './action-results.ts';
import type { Database } from './database.ts';
import { EventHistory } from './event-history.ts';
import { FailedRuns } from './failed-runs.ts';
import { RunHistory } from './run-history.ts';
import { databaseFile, explainStoreError, openAsItIs, Store } from './store.ts';

/** What a Flint's runtime has recorded, for other processes to look through. */
export class History {
  readonly events: EventHistory;
  readonly runs: RunHistory;
  /** For reading what is still to come. */
  readonly store: Store;
  readonly actions: ActionResults;
  readonly failedRuns: FailedRuns;

  constructor(
    private readonly db: Database,
    readonly identity: string,
  ) {
    this.events = new EventHistory(db);
    this.runs = new RunHistory(db);
    this.store = new Store(db);
    this.actions = new ActionResults(db);
    this.failedRuns = new FailedRuns(db);
  }

  /** A text that changes whenever another process writes to the database. */
  revision(): string {
    return `${this.identity} ${this.db.get<{ data_version: number }>('PRAGMA data_version')?.data_version}`;
  }

  counts(): { notes: number; queued: number } {
    return { notes: this.store.snapshot.countNotes(), queued: this.store.queue.countQueued() };
  }

  /** Where the note of an event is now; undefined if it is gone. */
  presentPath(seq: number): string | undefined {
    const sql = 'SELECT * FROM events WHERE seq = ?';
    // A database of version 1 has no identities.
    const { identity, path } = this.db.get<{ identity?: string | null; path: string | null }>(sql, seq) ?? {};
    const { snapshot } = this.store;
    return (identity ? snapshot.withIdentity(identity) : path ? snapshot.get(path) : undefined)?.path;
  }

  close(): void {
    this.db.close();
  }
}

/**
 * Connections are kept, because libsql frees a closed one only when it is collected. A server that opened one for each
 * request would run out of file handles.
 */
let opened: Map<string, History> | undefined;

/** A Flint that has no database has an empty history, and looking at it makes none. */
export function withHistory<T>(root: string, work: (history: History) => T): T {
  opened ??= new Map();
  try {
    const file = databaseFile(root);
    const stats = statSync(file, { throwIfNoEntry: false });
    // A rebuilt database is another file under the same name.
    const identity = stats ? `${stats.dev}:${stats.ino}` : 'none';
    let history = opened.get(root);
    if (history?.identity !== identity) {
      opened.delete(root);
      history?.close();
      history = new History(openAsItIs(stats ? file : ':memory:'), identity);
      opened.set(root, history);
    }
    return work(history);
  } catch (error) {
    throw explainStoreError(root, error);
  }
}
