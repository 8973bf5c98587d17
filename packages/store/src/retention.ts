import type { Store } from './store.ts';

const KEEP_EVENTS = 100_000;
const KEEP_MS = 30 * 24 * 60 * 60 * 1000;
const KEEP_BYTES = 128 * 1024 * 1024;
/** The latest long outputs are kept whole up to this total. */
const LONG_OUTPUT_BYTES = 8 * 1024 * 1024;
const SHORTENED_CHARACTERS = 1000;
const FEWEST_EVENTS = 100;
const AT_ONCE = 1000;
const STORED_WITHIN_MS = 60 * 60 * 1000;

const OUTPUT = 'octet_length(stdout) + octet_length(stderr)';
const SHORTEN_OUTPUT = `UPDATE runs SET stdout = substr(stdout, -?2), stderr = substr(stderr, -?2), truncated = 1 WHERE id IN (
  SELECT id FROM (SELECT id, sum(${OUTPUT}) OVER (ORDER BY id DESC) AS total FROM runs WHERE ${OUTPUT} > 8192) WHERE total > ?1)`;
/** The timers of a deleted note are kept under `/<identity>`, and "0" is the character after "/". */
const REMOVE_FORGOTTEN_TIMERS = `DELETE FROM date_timers WHERE path > '/' AND path < '0'
  AND NOT EXISTS (SELECT 1 FROM deleted_notes WHERE identity = substr(date_timers.path, 2))`;
const EXPIRED = `(SELECT seq, change_id FROM events WHERE seq < ? AND NOT EXISTS (
  SELECT 1 FROM runs LEFT JOIN runs AS batch ON batch.id = runs.batch_id
  WHERE runs.event_seq = seq AND coalesce(batch.state, runs.state) IN ('waiting', 'queued', 'running')
) ORDER BY seq LIMIT ${AT_ONCE})`;
const BYTES_OF_ALL =
  'SELECT (page_count - freelist_count) * page_size AS value FROM pragma_page_count, pragma_freelist_count, pragma_page_size';
/** This is a rough figure, and it reads every row. */
const BYTES_OF_FILES = 'SELECT sum(octet_length(state) + 300) AS value FROM files';

/**
 * Bounds the history in age, number and bytes. Ages are measured on a clock of its own, which may run at most
 * `mostAdvanceMs` ahead in one step, so that a system date which is wrong for a moment erases nothing.
 */
export class Retention {
  private clock: number;

  constructor(
    private readonly store: Store,
    now: number,
  ) {
    this.clock =
      store.setting('pruneClock') ?? store.db.value('SELECT at AS value FROM events ORDER BY seq DESC LIMIT 1') ?? now;
    if (store.setting('pruneClock') === undefined) store.set('pruneClock', this.clock);
  }

  /** Does a part of the work, and says whether more is left. */
  prune(now: number, mostAdvanceMs: number): boolean {
    const { store } = this;
    const { db } = store;
    this.clock = Math.min(now, this.clock + mostAdvanceMs);
    if (Math.abs(this.clock - (store.setting('pruneClock') ?? 0)) >= STORED_WITHIN_MS)
      store.set('pruneClock', this.clock);

    const oldest = this.clock - KEEP_MS;
    db.run(SHORTEN_OUTPUT, LONG_OUTPUT_BYTES, SHORTENED_CHARACTERS);
    if (store.version > 1) {
      db.run('DELETE FROM deleted_notes WHERE at < ?', oldest);
      db.run(REMOVE_FORGOTTEN_TIMERS);
    }
    const last = store.events.lastSeq();
    const firstYoung = db.value<number>('SELECT seq AS value FROM events WHERE at >= ? ORDER BY seq LIMIT 1', oldest);
    if (this.removeBefore(Math.max(last + 1 - KEEP_EVENTS, firstYoung ?? last + 1)) === AT_ONCE) return true;
    const excess = (db.value<number>(BYTES_OF_ALL) ?? 0) - KEEP_BYTES;
    return (
      excess > 0 && excess > (db.value<number>(BYTES_OF_FILES) ?? 0) && this.removeBefore(last - FEWEST_EVENTS) > 0
    );
  }

  /** Removes the oldest events before `seq` with their runs, but none that a run waits for. Says how many. */
  private removeBefore(seq: number): number {
    const { db } = this.store;
    const expired = db.pairs<number | null>('seq, change_id', EXPIRED, seq);
    if (expired.size === 0) return 0;
    const [seqs, changes] = [expired.keys(), expired.values()].map((ids) => JSON.stringify([...ids]));
    const listed = 'IN (SELECT value FROM json_each(?))';
    const isUnused = 'NOT EXISTS (SELECT 1 FROM events WHERE change_id = changes.id)';
    db.transaction(() => {
      db.run(`DELETE FROM runs WHERE event_seq ${listed}`, seqs);
      db.run(`DELETE FROM events WHERE seq ${listed}`, seqs);
      db.run(`DELETE FROM changes WHERE id ${listed} AND ${isUnused}`, changes);
    });
    return expired.size;
  }
}
