import { type Database, parseStored } from '../database.ts';
import type { Operation, Origin, Overwrite, StoredWrite, Write, WriteSummary } from './model.ts';

/** Something that Flint did at a path. */
export interface PathWrite {
  /** Rises with every write. */
  id: number;
  /** False while the operation is under way or was cut off: the file may then hold neither of the two contents. */
  isFinished: boolean;
  kind: Write['kind'];
  /** Where the note is afterwards: not the path that was asked for, if it was moved away from there. */
  path: string;
  /** Where it was moved from, if it was. */
  oldPath?: string;
  /** None for a new note. */
  beforeHash?: string;
  /** None when the note was deleted, or moved away from the path that was asked for. */
  afterHash?: string;
  origin: Origin;
  at: number;
}

interface OperationRow {
  id: number;
  at: number;
  name: string;
  origin: string;
  undone_by: number | null;
}

interface WriteRow {
  id: number;
  kind: Write['kind'];
  path: string;
  old_path: string | null;
  before_hash: string | null;
  after_hash: string | null;
  facts: string;
  is_made: number;
}

type ContentRow = Record<'before' | 'after', string>;

const PAGE = 100;

/** The journal's queries. They need no lock. */
export class JournalReader {
  constructor(protected readonly db: Database) {}

  /** The latest few that came after a write, oldest first. */
  writesAt(path: string, afterWrite = 0): PathWrite[] {
    const rows = this.db.few<WriteRow & { at: number; origin: string; is_finished: number }>(
      ['id', 'kind', 'path', 'old_path', 'before_hash', 'after_hash', 'at', 'origin', 'is_finished'],
      `SELECT writes.*, at, origin, is_finished FROM writes JOIN operations ON operations.id = operation
      WHERE (path = ?1 AND writes.id > ?2) OR (old_path = ?1 AND writes.id > ?2) ORDER BY writes.id DESC LIMIT ${PAGE}`,
      path,
      afterWrite,
    );
    return rows.reverse().map((row) => ({
      id: row.id,
      isFinished: row.is_finished === 1,
      kind: row.kind,
      path: row.path,
      oldPath: row.old_path ?? undefined,
      beforeHash: row.before_hash ?? undefined,
      afterHash: row.path === path ? (row.after_hash ?? undefined) : undefined,
      origin: parseStored(row.origin),
      at: row.at,
    }));
  }

  /** The id of the last write before the first that is still under way. */
  lastFinishedWrite(): number {
    const sql = `SELECT coalesce(
      (SELECT min(id) - 1 FROM writes WHERE operation IN (SELECT id FROM operations WHERE is_finished = 0)),
      (SELECT max(id) FROM writes)) AS value`;
    return this.db.value(sql) ?? 0;
  }

  pathsWrittenAfter(write: number): string[] {
    const rows = this.db.all<WriteRow>('SELECT path, old_path FROM writes WHERE id > ?', write);
    return rows.flatMap(({ path, old_path }) => (old_path === null ? path : [old_path, path]));
  }

  contentsOf(write: number): Record<keyof ContentRow, Buffer> | undefined {
    const row = this.db.get<ContentRow>(
      'SELECT hex(before) AS before, hex(after) AS after FROM contents WHERE write = ?',
      write,
    );
    return row && bytesOf(row);
  }

  hasKey(key: string): boolean {
    return this.db.get('SELECT id FROM operations WHERE key = ?', key) !== undefined;
  }

  unfinished(): Operation[] {
    // There is hardly ever one, and asking for a single row is quicker.
    if (this.db.get('SELECT id FROM operations WHERE is_finished = 0') === undefined) return [];
    return this.select('WHERE is_finished = 0 ORDER BY id');
  }

  operation(id: number): Operation | undefined {
    return this.select('WHERE id = ?', id)[0];
  }

  *newestFirst(): Generator<Operation> {
    for (let below: number | undefined = Number.MAX_SAFE_INTEGER; below !== undefined; ) {
      const page = this.select('WHERE id < ? ORDER BY id DESC LIMIT ?', below, PAGE);
      yield* page;
      below = page.at(-1)?.id;
    }
  }

  /** Newest first. Of several runs that have had this id, the last one counts. */
  ofRun(run: number): Operation[] {
    const operations = this.select('WHERE run = ? ORDER BY id DESC', run);
    return operations.filter(({ origin }) => origin.event === operations[0]?.origin.event);
  }

  /** What an agent's session wrote, in order. A note that it moved is named by where it went. */
  pathsOfSession(session: string): string[] {
    const writes = this.db.all<WriteRow>(
      `SELECT path, old_path FROM writes WHERE operation IN (SELECT id FROM operations WHERE origin ->> '$.session' = ?) ORDER BY id`,
      session,
    );
    const paths = new Set<string>();
    for (const { path, old_path } of writes) {
      if (old_path !== null) paths.delete(old_path);
      paths.add(path);
    }
    return [...paths];
  }

  summariesOf(operation: number): WriteSummary[] {
    return this.db.all<WriteRow>('SELECT * FROM writes WHERE operation = ? ORDER BY id', operation).map(summaryOf);
  }

  writesOf(operation: number): StoredWrite[] {
    return this.summariesOf(operation).map((write) => {
      const contents = this.contentsOf(write.id);
      if (!contents) throw new Error('a stored write is malformed');
      return { ...write, ...contents };
    });
  }

  /** The first move or deletion of the note at `path` that came after a write. */
  nextDeparture(path: string, afterWrite: number): WriteSummary | undefined {
    const row = this.db.get<WriteRow>(
      `SELECT * FROM writes WHERE old_path = ? AND kind = 'move' AND id > ?
      UNION ALL SELECT * FROM writes WHERE path = ? AND kind = 'delete' AND id > ? ORDER BY id LIMIT 1`,
      ...[path, afterWrite, path, afterWrite],
    );
    return row && summaryOf(row);
  }

  /** The write by which an undo brought a deleted note back. */
  revivalOf(deletion: WriteSummary): WriteSummary | undefined {
    const row = this.db.get<WriteRow>(
      `SELECT revival.* FROM writes AS deletion JOIN operations ON operations.id = deletion.operation
      JOIN writes AS revival ON revival.operation = undone_by AND revival.path = deletion.path
      WHERE deletion.id = ? AND revival.kind = 'create'`,
      deletion.id,
    );
    return row && summaryOf(row);
  }

  lastOverwrite(write: number): Overwrite | undefined {
    const sql = 'SELECT position, hex(before) AS before, hex(after) AS after FROM overwrites WHERE write = ?';
    const row = this.db.get<ContentRow & { position: number }>(sql, write);
    return row && { position: row.position, ...bytesOf(row) };
  }

  private select(clauses: string, ...values: number[]): Operation[] {
    return this.db.all<OperationRow>(`SELECT * FROM operations ${clauses}`, ...values).map((row) => {
      const undo = row.undone_by === null ? undefined : this.operation(row.undone_by);
      const undoneBy = undo?.undoneBy === undefined ? undo?.id : undefined;
      return { id: row.id, at: row.at, name: row.name, origin: parseStored(row.origin), undoneBy };
    });
  }
}

function summaryOf({ id, kind, path, old_path, facts, is_made }: WriteRow): WriteSummary {
  return { id, kind, path, oldPath: old_path ?? undefined, facts: parseStored(facts), isMade: is_made === 1 };
}

function bytesOf({ before, after }: ContentRow): Record<keyof ContentRow, Buffer> {
  return { before: Buffer.from(before, 'hex'), after: Buffer.from(after, 'hex') };
}
