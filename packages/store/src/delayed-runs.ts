import type { Database } from './database.ts';
import type { Run } from './queue.ts';

export type DelayedRun = Pick<Run, 'id' | 'eventSeq' | 'hook' | 'subject'> & { since: number };

const SELECT = 'SELECT id, event_seq AS eventSeq, hook, subject, waits_since AS since FROM runs';
const UNSTARTED = "state IN ('waiting', 'queued') AND waits_since IS NOT NULL";
const OF_NOTE = `subject = ?1 AND ${UNSTARTED} AND (SELECT identity FROM events WHERE seq = event_seq) IS ?2`;

/** The runs of hooks with `for`. Until they are released they are not in the queue, and hold nothing up. */
export class DelayedRuns {
  constructor(private readonly db: Database) {}

  add(hook: string, subject: string, eventSeq: number, since: number): void {
    this.db.run(
      "INSERT INTO runs (event_seq, hook, subject, position, waits_since, state) VALUES (?1, ?2, ?3, ?1, ?4, 'waiting')",
      ...[eventSeq, hook, subject, since],
    );
  }

  /** A note's delayed runs, including those that have been released but have not started. */
  ofNote(path: string, identity: string | undefined): DelayedRun[] {
    return this.db.all(`${SELECT} INDEXED BY runs_delayed_by_subject WHERE ${OF_NOTE}`, path, identity);
  }

  hasAny(): boolean {
    return this.db.has(`runs INDEXED BY runs_delayed_by_subject WHERE ${UNSTARTED}`);
  }

  move(from: string, identity: string | undefined, to: string): void {
    this.db.run(`UPDATE runs INDEXED BY runs_delayed_by_subject SET subject = ?3 WHERE ${OF_NOTE}`, from, identity, to);
  }

  /** A hook's runs that have waited longest. With `subject`, only those of that note. */
  oldest(hook: string, most: number, subject?: string): DelayedRun[] {
    const sql = `${SELECT} WHERE hook = ?1 AND state = 'waiting' AND (?3 IS NULL OR subject = ?3) ORDER BY waits_since LIMIT ?2`;
    return this.db.all(sql, hook, most, subject);
  }

  release(id: number): void {
    this.db.run("UPDATE runs SET state = 'queued' WHERE id = ?", id);
  }

  /** Moves any start of a wait that lies in the future, because the date was set back, to now. */
  limitSince(now: number): void {
    this.db.run("UPDATE runs SET waits_since = ?1 WHERE state = 'waiting' AND waits_since > ?1", now);
  }
}
