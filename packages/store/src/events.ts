import { type EventDraft, type Provenance, stampEvent } from '@flint/hooks/events/event';
import type { EventSource, FlintEvent } from '@flint/hooks/public-types';
import { type Database, parseStored } from './database.ts';

/** An event of the runtime, or of an operation such as `pre:task:update`. */
export interface AnyEvent extends Provenance {
  id: string;
  type: string;
  timestamp: string;
  payload: object;
}

export interface EventRow {
  seq: number;
  id: string;
  type: string;
  at: number;
  catch_up: number;
  payload: string;
  frontmatter: string | null;
  /** A database of version 1 has neither. */
  source?: EventSource | null;
  cause?: string | null;
}

export const SELECT_EVENTS =
  'SELECT events.*, changes.frontmatter FROM events LEFT JOIN changes ON changes.id = events.change_id';

const COLUMNS_OF_VERSION_1 = ['id', 'type', 'at', 'path', 'catch_up', 'change_id', 'payload'];
const COLUMNS = [...COLUMNS_OF_VERSION_1, 'identity', 'source', 'cause'];

export function eventOf(row: EventRow): FlintEvent {
  const payload = {
    ...parseStored<object>(row.payload),
    ...(row.frontmatter && { frontmatter: parseStored(row.frontmatter) }),
  };
  const cause = row.cause ? parseStored(row.cause) : undefined;
  const draft = {
    type: row.type,
    catchUp: row.catch_up ? true : undefined,
    source: row.source ?? undefined,
    cause,
    payload,
  };
  return stampEvent(draft as EventDraft, row.id, row.at);
}

/** The history of events, in the order in which they were accepted. */
export class EventLog {
  private readonly hasSources: boolean;
  private readonly insert: string;

  constructor(private readonly db: Database) {
    this.hasSources = db.version() > 1;
    const columns = this.hasSources ? COLUMNS : COLUMNS_OF_VERSION_1;
    this.insert = `INSERT INTO events (${columns}) VALUES (${columns.map(() => '?')})`;
  }

  /** Adds the events of one change, which all have the same `frontmatter` if any. Gives each one's seq. */
  append(events: AnyEvent[], identity?: string): number[] {
    let changeId: number | undefined;
    return events.map(({ id, type, timestamp, catchUp, source, cause, payload }) => {
      const { frontmatter, ...rest } = payload as { frontmatter?: object; path?: string };
      if (frontmatter)
        changeId ??= this.db.run('INSERT INTO changes (frontmatter) VALUES (?)', JSON.stringify(frontmatter)).id;
      const values = [id, type, Date.parse(timestamp), rest.path, catchUp ? 1 : 0, changeId, JSON.stringify(rest)];
      if (this.hasSources) values.push(identity, source, cause && JSON.stringify(cause));
      return this.db.run(this.insert, ...values).id;
    });
  }

  /** The identity of the note that an event is about. Events stored by the first release have none. */
  identityOf(seq: number): string | undefined {
    return this.db.value('SELECT identity AS value FROM events WHERE seq = ?', seq);
  }

  /** Where the note of an event is now, or where it was when it was deleted. Undefined if the event has no identity. */
  placeOfNote(seq: number): { path: string | null; lastPath: string | null } | undefined {
    return this.db.get(
      `SELECT (SELECT ltrim(folder || '/' || name, '/') FROM files WHERE identity = events.identity) AS path,
         (SELECT path FROM deleted_notes WHERE identity = events.identity) AS lastPath
       FROM events WHERE seq = ? AND identity IS NOT NULL`,
      seq,
    );
  }

  lastSeq(): number {
    return this.db.value("SELECT seq AS value FROM sqlite_sequence WHERE name = 'events'") ?? 0;
  }

  /** The time of the latest event. */
  lastTime(): number | undefined {
    return this.db.value('SELECT at AS value FROM events ORDER BY seq DESC LIMIT 1');
  }

  /** The seq before which all events are older than this time. */
  firstSince(time: number): number {
    return (
      this.db.value('SELECT seq AS value FROM events WHERE at >= ? ORDER BY seq LIMIT 1', time) ?? this.lastSeq() + 1
    );
  }

  /** Removes the oldest events before `seq` with their runs, but none that a run waits for. Says how many. */
  removeBefore(seq: number, most: number): number {
    const expired = this.db.all<{ seq: number; change_id: number | null }>(
      `SELECT seq, change_id FROM events WHERE seq < ? AND NOT EXISTS (
         SELECT 1 FROM runs LEFT JOIN runs AS batch ON batch.id = runs.batch_id
         WHERE runs.event_seq = seq AND coalesce(batch.state, runs.state) IN ('waiting', 'queued', 'running')
       ) ORDER BY seq LIMIT ?`,
      seq,
      most,
    );
    if (expired.length === 0) return 0;
    const listed = 'IN (SELECT value FROM json_each(?))';
    const seqs = JSON.stringify(expired.map((row) => row.seq));
    this.db.transaction(() => {
      this.db.run(`DELETE FROM runs WHERE event_seq ${listed}`, seqs);
      this.db.run(`DELETE FROM events WHERE seq ${listed}`, seqs);
      this.db.run(
        `DELETE FROM changes WHERE id ${listed} AND NOT EXISTS (SELECT 1 FROM events WHERE change_id = changes.id)`,
        JSON.stringify(expired.map((row) => row.change_id)),
      );
    });
    return expired.length;
  }
}
