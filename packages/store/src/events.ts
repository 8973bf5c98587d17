import { type EventDraft, type Provenance, stampEvent } from '@flint/hooks/events/event';
import type { EventSource, FlintEvent } from '@flint/hooks/public-types';
import { type Database, parseStored } from './database.ts';
import { PATH } from './snapshot.ts';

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
  const frontmatter = row.frontmatter && { frontmatter: parseStored(row.frontmatter) };
  const draft = { type: row.type, payload: { ...parseStored<object>(row.payload), ...frontmatter } };
  const cause = row.cause ? parseStored<Provenance['cause']>(row.cause) : undefined;
  const provenance = { catchUp: row.catch_up ? true : undefined, source: row.source ?? undefined, cause };
  return stampEvent({ ...draft, ...provenance } as EventDraft, row.id, row.at);
}

/** The history of events, in the order in which they were accepted. */
export class EventLog {
  private readonly hasSources: boolean;
  private readonly insert: string;

  constructor(protected readonly db: Database) {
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
      `SELECT (SELECT ${PATH} FROM files WHERE identity = events.identity) AS path,
         (SELECT path FROM deleted_notes WHERE identity = events.identity) AS lastPath
       FROM events WHERE seq = ? AND identity IS NOT NULL`,
      seq,
    );
  }

  lastSeq(): number {
    return this.db.value("SELECT seq AS value FROM sqlite_sequence WHERE name = 'events'") ?? 0;
  }
}
