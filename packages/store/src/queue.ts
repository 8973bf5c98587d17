import type { FlintEvent } from '@flint/hooks/public-types';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import type { Database } from './database.ts';
import { type EventRow, eventOf, SELECT_EVENTS } from './events.ts';

/** A batch stops growing here, and the rest waits for the next run. */
const BATCH_BYTES = 64 * 1024 * 1024;
const BATCH_PAGE = 500;
const PENDING = "state IN ('queued', 'running')";
const UNSTARTED = `subject = ? AND hook = ? AND ${PENDING} AND state <> 'running' AND attempt = 1`;
const WAITING = "FROM runs INDEXED BY runs_waiting WHERE hook = ?1 AND state = 'queued' AND due > 0";
const identityOf = (seq: string): string => `(SELECT identity FROM events WHERE seq = ${seq})`;
const RUN = 'id, event_seq AS eventSeq, hook, subject, position, attempt, failures';

/** How a run can end without a result of its own. */
type NoResult = 'cancelled' | 'superseded' | 'looped' | 'interrupted';
/** A run is `waiting` during its hook's `for`, and `queued` once nothing but its turn is missing. */
type Unfinished = 'waiting' | 'queued' | 'running';
export type RunState = Unfinished | 'batched' | NoResult | Exclude<ScriptResult['outcome'], 'aborted'>;

export interface Run {
  id: number;
  eventSeq: number;
  hook: string;
  subject: string;
  position: number;
  attempt: number;
  /** How many earlier attempts ended in an error. An attempt that was cut off does not count. */
  failures: number;
}

export interface StartedRun extends Run {
  pid: number | null;
  processStart: string | null;
}

/** The runs that wait or are running. Callers put changes that belong together in one transaction. */
export class Queue {
  constructor(private readonly db: Database) {}

  add(hook: string, subject: string, eventSeq: number, due = 0, position: number = eventSeq): number {
    const sql = "INSERT INTO runs (event_seq, hook, subject, position, due, state) VALUES (?, ?, ?, ?, ?, 'queued')";
    return this.db.run(sql, eventSeq, hook, subject, position, due).id;
  }

  /** Adds a run in place of one that has not yet started for the same note or subject, whose events it delivers too. */
  supersede(hook: string, subject: string, eventSeq: number, due: number): void {
    const ofNote = `${UNSTARTED} AND ${identityOf('event_seq')} IS ${identityOf('?')}`;
    const latest = `SELECT id, position FROM runs WHERE ${ofNote} ORDER BY position DESC LIMIT 1`;
    const earlier = this.db.get<Run>(latest, subject, hook, eventSeq);
    const id = this.add(hook, subject, eventSeq, due, earlier?.position);
    if (!earlier) return;
    this.db.run('UPDATE runs SET batch_id = ? WHERE batch_id = ?', id, earlier.id);
    const sql =
      "UPDATE runs SET state = 'superseded', summary = 'gave way to a later event', batch_id = ? WHERE id = ?";
    this.db.run(sql, id, earlier.id);
  }

  /** Keeps a note's runs in order across a move. */
  renameSubject(from: string, to: string, identity?: string): void {
    const isItsOwn = `coalesce(${identityOf('event_seq')} = ?, 1)`;
    const sql = `UPDATE runs SET subject = ? WHERE subject = ? AND ${PENDING} AND ${isItsOwn}`;
    if (this.db.run(sql, to, from, identity).changes === 0) return;
    // A run that was queued before the first start knew its note only by the path.
    const ofRuns = `SELECT event_seq FROM runs WHERE subject = ? AND ${PENDING}`;
    this.db.run(`UPDATE events SET identity = ? WHERE identity IS NULL AND seq IN (${ofRuns})`, identity, to);
  }

  get(id: number): Run | undefined {
    return this.db.get(`SELECT ${RUN} FROM runs WHERE id = ?`, id);
  }

  postpone(id: number, due: number): void {
    this.db.run('UPDATE runs SET due = ? WHERE id = ?', due, id);
  }

  /** The oldest run that is due and has none before it for its subject, from position `from` on. */
  next(hook: string, from = 0): Run | undefined {
    for (let position = from; ; ) {
      const run = this.db.get<Run & { behind: number | null }>(
        `SELECT ${RUN}, (
           SELECT max(due) FROM (SELECT due FROM runs WHERE subject = run.subject AND hook = run.hook AND ${PENDING}
             AND position <= run.position AND (position < run.position OR id < run.id) ORDER BY position LIMIT 1)
         ) AS behind FROM runs AS run INDEXED BY runs_ready
         WHERE hook = ? AND state = 'queued' AND due = 0 AND position >= ? AND behind IS NOT 0 ORDER BY position LIMIT 1`,
        hook,
        position,
      );
      if (!run?.behind) return run;
      // This run cannot start before the one ahead of it, so give it the same due time and look further.
      this.postpone(run.id, run.behind);
      position = run.position;
    }
  }

  forEvent(hook: string, eventSeq: number): Run | undefined {
    const sql = `SELECT ${RUN} FROM runs WHERE event_seq = ? AND +hook = ? AND state = 'queued'`;
    return this.db.get(sql, eventSeq, hook);
  }

  /** The query steps from hook to hook in the index, so its time does not depend on how many runs are queued. */
  hooksWithQueuedRuns(): string[] {
    const first = "SELECT min(hook) FROM runs INDEXED BY runs_queued WHERE state = 'queued'";
    const step = `SELECT (${first} AND hook > name) FROM found WHERE name IS NOT NULL`;
    const found = `WITH RECURSIVE found(name) AS (${first} UNION ALL ${step}) SELECT name FROM found`;
    return this.db.list('name', `(${found}) WHERE name IS NOT NULL`);
  }

  /** When the first and the last of a hook's runs that are not yet due will be. */
  waiting(hook: string): { first: number; last: number } | undefined {
    const sql = `SELECT (SELECT min(due) ${WAITING}) AS first, (SELECT max(due) ${WAITING}) AS last`;
    const row = this.db.get<{ first: number; last: number }>(sql, hook);
    return row?.first ? row : undefined;
  }

  /** Lets `next` find the runs whose time has come. */
  markDue(hook: string, now: number): void {
    this.db.run(`UPDATE runs SET due = 0 WHERE id IN (SELECT id ${WAITING} AND due <= ?2)`, hook, now);
  }

  limitDue(hook: string, latest: number): void {
    this.db.run(`UPDATE runs SET due = ?2 WHERE id IN (SELECT id ${WAITING} AND due > ?2)`, hook, latest);
  }

  /** Folds a hook's waiting runs into the last of them. */
  gatherBatch(hook: string): Run | undefined {
    const size = 'length(payload) + coalesce(length(frontmatter), 0)';
    const totals = `SELECT runs.id, sum(${size}) OVER (ORDER BY position, runs.id) AS bytes FROM runs
      JOIN events ON seq = event_seq LEFT JOIN changes ON changes.id = change_id WHERE hook = ? AND state = 'queued'`;
    const lastThatFits = `SELECT id FROM (${totals}) WHERE bytes <= ${BATCH_BYTES} ORDER BY bytes DESC LIMIT 1`;
    const last = this.db.get<Run>(`SELECT ${RUN} FROM runs WHERE id = (${lastThatFits})`, hook);
    if (!last) return undefined;
    const others = "hook = ?1 AND state = 'queued' AND position <= ?2 AND (position < ?2 OR id < ?3)";
    const values = [hook, last.position, last.id];
    const position =
      this.db.value<number>(`SELECT min(position) AS value FROM runs WHERE ${others}`, ...values) ?? last.position;
    this.db.run(`UPDATE runs SET batch_id = ?3 WHERE batch_id IN (SELECT id FROM runs WHERE ${others})`, ...values);
    this.db.run(`UPDATE runs SET state = 'batched', batch_id = ?3 WHERE ${others}`, ...values);
    this.db.run('UPDATE runs SET position = ? WHERE id = ?', position, last.id);
    return { ...last, position };
  }

  /** A run's own event, which in a batch is the last. */
  eventOf({ eventSeq }: Pick<Run, 'eventSeq'>): FlintEvent {
    const row = this.db.get<EventRow>(`${SELECT_EVENTS} WHERE seq = ?`, eventSeq);
    if (!row) throw new Error('the queue is malformed: a run has no event');
    return eventOf(row);
  }

  /** The other events that a run delivers, oldest first, in pages between which the caller can do other things. */
  *batchedWith({ id, position, eventSeq }: Pick<Run, 'id' | 'position' | 'eventSeq'>): Generator<FlintEvent[]> {
    if (position === eventSeq) return;
    const listed = this.db.list<number>('DISTINCT event_seq', 'runs WHERE batch_id = ?', id);
    const seqs = listed.filter((seq) => seq !== eventSeq).sort((a, b) => a - b);
    for (let start = 0; start < seqs.length; start += BATCH_PAGE) {
      const sql = `${SELECT_EVENTS} WHERE seq IN (SELECT value FROM json_each(?)) ORDER BY seq`;
      yield this.db.all<EventRow>(sql, JSON.stringify(seqs.slice(start, start + BATCH_PAGE))).map(eventOf);
    }
  }

  markRunning(id: number, now: number): void {
    this.db.run("UPDATE runs SET state = 'running', due = 0, started_at = ? WHERE id = ?", now, id);
  }

  noteProcess(id: number, pid: number, processStart: string | undefined): void {
    this.db.run('UPDATE runs SET pid = ?, process_start = ? WHERE id = ?', pid, processStart, id);
  }

  finish(id: number, result: ScriptResult): void {
    const { outcome, durationMs, exitCode, summary, stdout, stderr, truncated } = result;
    const state = outcome === 'aborted' ? 'interrupted' : outcome;
    this.db.run(
      'UPDATE runs SET state = ?, duration_ms = ?, exit_code = ?, summary = ?, stdout = ?, stderr = ?, truncated = ? WHERE id = ?',
      ...[state, durationMs, exitCode, summary, stdout, stderr, Number(truncated), id],
    );
  }

  end(id: number, state: NoResult, summary: string): void {
    this.db.run('UPDATE runs SET state = ?, summary = ? WHERE id = ?', state, summary, id);
  }

  /** Queues the next attempt of a run that has ended, in the same place in line. Gives its id. */
  repeat(id: number, failures: number, due: number): number {
    const sql = `INSERT INTO runs (event_seq, hook, subject, position, state, attempt, failures, due)
      SELECT event_seq, hook, subject, position, 'queued', attempt + 1, ?, ? FROM runs WHERE id = ?`;
    const next = this.db.run(sql, failures, due, id).id;
    this.db.run('UPDATE runs SET batch_id = ? WHERE batch_id = ?', next, id);
    return next;
  }

  /** Says how many runs it cancelled, as do the other `cancel` methods. */
  cancelOtherHooks(kept: string[], state: 'queued' | 'waiting' = 'queued'): number {
    const others = `state = '${state}' AND hook NOT IN (SELECT value FROM json_each(?))`;
    return this.cancel('its hook was removed or disabled', others, JSON.stringify(kept));
  }

  cancelAfter(seq: number): number {
    // A debounced run from before the pause is queued again, or it would be lost with the run that replaced it.
    const spared = this.db.all<{ id: number; later: number }>(
      `SELECT max(old.id) AS id, later.id AS later FROM runs AS later JOIN runs AS old ON old.batch_id = later.id
       WHERE later.state = 'queued' AND later.event_seq > ?1 AND old.state = 'superseded' AND old.event_seq <= ?1
       GROUP BY later.id`,
      seq,
    );
    for (const { id, later } of spared) {
      this.db.run("UPDATE runs SET state = 'queued', summary = NULL, batch_id = NULL WHERE id = ?", id);
      this.db.run('UPDATE runs SET batch_id = ?1 WHERE batch_id = ?2 AND id < ?1', id, later);
    }
    return this.cancel('was discarded on resume', "state IN ('queued', 'waiting') AND event_seq > ?", seq);
  }

  cancelSubject(subject: string, why: string): number {
    return this.cancel(why, "state = 'queued' AND subject = ?", subject);
  }

  running(): StartedRun[] {
    return this.db.all(
      `SELECT ${RUN}, pid, process_start AS processStart FROM runs WHERE ${PENDING} AND state <> 'queued'`,
    );
  }

  countQueued(): number {
    return this.db.value("SELECT count(*) AS value FROM runs WHERE state = 'queued'") ?? 0;
  }

  /** Whether a run for this subject has yet to make its first attempt. */
  hasUnstarted(hook: string, subject: string): boolean {
    return this.db.has(`runs WHERE ${UNSTARTED}`, subject, hook);
  }

  /** Whether a run waits or is running for an event up to this one. */
  hasPending(upToSeq: number = Number.MAX_SAFE_INTEGER): boolean {
    return this.db.has(`runs WHERE ${PENDING} AND position <= ?`, upToSeq);
  }

  private cancel(why: string, condition: string, value: string | number): number {
    return this.db.run(`UPDATE runs SET state = 'cancelled', summary = ? WHERE ${condition}`, why, value).changes;
  }
}
