import { FlintError } from '@flint/files/error';
import type { FlintEvent } from '@flint/hooks/public-types';
import type { SqlValue } from './database.ts';
import { EventLog, type EventRow, eventOf, SELECT_EVENTS } from './events.ts';
import { FAILED, IS_LATEST, type RecordedRun } from './run-history.ts';
import { Snapshot } from './snapshot.ts';

const NEWEST = Number.MAX_SAFE_INTEGER;

/** Public: an event as hooks get it, and what became of it. Operations' events are here too, as `pre:task:update`. */
export type RecordedEvent = FlintEvent & {
  /** Rises with each event. */
  seq: number;
  /** Shared by the events of one save; null for an event that is about no note. */
  change: number | null;
  /** The latest attempt of each hook that it fired. In a batch, `outcome` is the batch's. */
  runs: Pick<RecordedRun, 'id' | 'hook' | 'outcome'>[];
};

export interface EventFilter {
  /** Names of types, or patterns with `*`. */
  types?: string[];
  /** Milliseconds since 1970. */
  since?: number;
  /** A note's path. Its events under earlier names count too. */
  note?: string;
  /** Part of a path, in any letter case. */
  search?: string;
  /** Only events that fired a hook, or whose hook failed. */
  runs?: 'any' | 'failed';
  before?: number;
  /** With this the page is the oldest that match; without, the newest. */
  after?: number;
}

type Row = EventRow & { change_id: number | null };
type Clause = [sql: string, ...values: SqlValue[]];

/** The log of events, with the queries by which people look through it. */
export class EventHistory extends EventLog {
  /** The changes to notes that a program other than Flint or git has made since this time. */
  directEdits(since: number): { path: string; at: number }[] {
    if (this.db.version() < 2) return [];
    const types = "('FileChanged', 'FileRenamed', 'FileDeleted')";
    return this.db.all(`SELECT path, at FROM events WHERE at >= ? AND source = 'editor' AND type IN ${types}`, since);
  }

  /** Where the note of an event is now; undefined if it is gone. An event of version 1 has no identity. */
  presentPath(seq: number): string | undefined {
    const event = this.db.get<{ identity?: string; path: string | null }>('SELECT * FROM events WHERE seq = ?', seq);
    if (event?.identity) return this.placeOfNote(seq)?.path ?? undefined;
    return event?.path ? new Snapshot(this.db).get(event.path)?.path : undefined;
  }

  /** Oldest first. `hasMore` tells whether the limit left any out. */
  page(filter: EventFilter, limit: number): { events: RecordedEvent[]; hasMore: boolean } {
    const clauses = this.clausesFor(filter);
    const order = filter.after === undefined ? 'DESC' : 'ASC';
    const rows = this.db.all<Row>(
      `${SELECT_EVENTS} WHERE ${clauses.map(([sql]) => sql).join(' AND ')} ORDER BY seq ${order} LIMIT ?`,
      ...clauses.flatMap(([, ...values]) => values),
      limit + 1,
    );
    const events = this.recorded(rows.slice(0, limit).sort((a, b) => a.seq - b.seq));
    return { events, hasMore: rows.length > limit };
  }

  /** The events of the save that an id, or the start of one, belongs to. None for an unknown id. */
  changeOf(id: string): RecordedEvent[] {
    const sql = "SELECT id, seq, change_id FROM events WHERE id >= ?1 AND id < ?1 || '~'";
    const found = this.db.all<Row>(sql, id.toLowerCase());
    const [first] = found;
    if (!first) return [];
    if (found.some((row) => row.id !== first.id)) {
      throw new FlintError(`Several events have an id that starts with ${id}.`, 'Give more of the id.', {
        code: 'ambiguous',
      });
    }
    const ofSave = `${SELECT_EVENTS} WHERE change_id = ? OR seq IN (SELECT value FROM json_each(?)) ORDER BY seq`;
    return this.recorded(this.db.all(ofSave, first.change_id, JSON.stringify(found.map(({ seq }) => seq))));
  }

  /** Every path that an event is about, whether or not a file is still there. */
  paths(): string[] {
    return this.db.list('DISTINCT path', 'events WHERE path IS NOT NULL');
  }

  private clausesFor({ types, since, note, search, runs, before = NEWEST, after = 0 }: EventFilter): Clause[] {
    const clauses: Clause[] = [['seq > ? AND seq < ?', after, before]];
    if (since !== undefined) clauses.push(['at >= ?', since]);
    if (search) clauses.push(['path GLOB ?', containing(search)]);
    if (types) clauses.push([`(${types.map(() => 'type GLOB ?').join(' OR ') || 0})`, ...types]);
    if (runs) {
      const only = runs === 'failed' ? `AND state IN ${FAILED}` : '';
      clauses.push([`seq IN (SELECT event_seq FROM runs WHERE event_seq > ? ${only})`, after]);
    }
    if (note !== undefined) {
      const former = this.formerNames(note);
      const spans = former.map(() => 'OR (path = ? AND seq >= ? AND seq < ?)').join(' ');
      clauses.push([`(path = ? ${spans})`, note, ...former.flat()]);
    }
    return clauses;
  }

  /** A note's earlier paths, each with the events during which the note had it. Many notes have once been Untitled. */
  private formerNames(path: string): [path: string, from: number, until: number][] {
    const sql = `SELECT seq, json_extract(payload, '$.oldPath') AS oldPath FROM events
      WHERE path = ? AND seq < ? AND type IN ('FileRenamed', 'FileCreated') ORDER BY seq DESC LIMIT 1`;
    const arrival = (at: string, before: number) => this.db.get<{ seq: number; oldPath?: string }>(sql, at, before);
    const names: [string, number, number][] = [];
    // SQLite limits the length of a condition.
    for (let move = arrival(path, NEWEST); move?.oldPath && names.length < 100; ) {
      const earlier = arrival(move.oldPath, move.seq);
      names.push([move.oldPath, earlier?.seq ?? 0, move.seq]);
      move = earlier;
    }
    return names;
  }

  private recorded(rows: Row[]): RecordedEvent[] {
    const events = new Map<number, RecordedEvent>(
      rows.map((row) => [row.seq, { ...eventOf(row), seq: row.seq, change: row.change_id, runs: [] }]),
    );
    const runs = this.db.all<RecordedEvent['runs'][number] & { seq: number }>(
      `SELECT runs.id, runs.hook, coalesce(batch.state, runs.state) AS outcome, runs.event_seq AS seq
       FROM runs LEFT JOIN runs AS batch ON batch.id = runs.batch_id AND runs.state = 'batched'
       WHERE runs.event_seq IN (SELECT value FROM json_each(?)) AND ${IS_LATEST} ORDER BY runs.id`,
      JSON.stringify([...events.keys()]),
    );
    for (const { id, hook, outcome, seq } of runs) events.get(seq)?.runs.push({ id, hook, outcome });
    return [...events.values()];
  }
}

/** A GLOB pattern for this text in any letter case. SQLite's own LIKE and lower() know only the case of ASCII. */
function containing(text: string): string {
  const parts = [...text].map((letter) => {
    const cases = new Set([letter, letter.toLowerCase(), letter.toUpperCase()].filter((one) => [...one].length === 1));
    return cases.size > 1 || '*?['.includes(letter) ? `[${[...cases].join('')}]` : letter;
  });
  return `*${parts.join('')}*`;
}
