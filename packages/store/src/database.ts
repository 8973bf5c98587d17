import { FlintError } from '@flint/files/error';
import { type Bound, type Connection, openSqlite, type Statement } from '@flint/files/sqlite/connection';

/**
 * With NORMAL, a power cut can lose the last commits. Snapshot and queue then go back together, so the lost changes are
 * found again.
 */
const CONNECTION_SETTINGS = 'PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL';

interface DatabaseOptions {
  /** False leaves an older database at its version, for a process that may not be its only user. */
  migrates?: boolean;
  /** False turns SQLite's automatic checkpoints off, for a database whose log a `WriteAheadLog` manages. */
  checkpoints?: boolean;
  /** How long a statement waits for another process's lock. */
  busyMs?: number;
}

export type SqlValue = string | number | null | undefined;

/** A connection to one of our databases. `migrations` are the steps of its format; a new file gets them all. */
export class Database {
  /** Rises with every statement that changes something. */
  writes = 0;
  private isInTransaction = false;
  private readonly sqlite: Connection;
  private readonly statements = new Map<string, Statement>();

  constructor(
    readonly file: string,
    migrations: readonly string[],
    { migrates = true, checkpoints = true, busyMs = 5000 }: DatabaseOptions = {},
  ) {
    this.sqlite = openSqlite(file, busyMs);
    try {
      if (this.version() > migrations.length) {
        const fix = 'Upgrade Flint. The database is untouched.';
        throw new FlintError(`${file} was written by a newer version of Flint.`, fix);
      }
      this.sqlite.exec(CONNECTION_SETTINGS);
      if (!checkpoints) this.sqlite.exec('PRAGMA wal_autocheckpoint = 0');
      const isDue = (): boolean => this.version() < (migrates ? migrations.length : 1);
      if (isDue()) this.transaction(() => isDue() && this.migrate(migrations));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  run(sql: string, ...values: SqlValue[]): { changes: number; id: number } {
    const { changes, lastInsertRowid } = this.using(sql, (statement) => statement.run(bindable(values)));
    if (changes > 0) this.writes++;
    return { changes, id: Number(lastInsertRowid) };
  }

  /** libsql adds a `_metadata` key to this row, so pick its columns and never spread it into output. */
  get<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.using(sql, (statement) => statement.get(bindable(values)) as Row | undefined);
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.using(sql, (statement) => statement.all(bindable(values)) as Row[]);
  }

  /** The column `value` of the first row; null is undefined. */
  value<Value>(sql: string, ...values: SqlValue[]): Value | undefined {
    return this.get<{ value: Value | null }>(sql, ...values)?.value ?? undefined;
  }

  /** One expression for each row. They come as one JSON text, which libsql hands over far faster than many rows. */
  list<Item>(expression: string, from: string, ...values: SqlValue[]): Item[] {
    return parseStored(this.value(`SELECT json_group_array(${expression}) AS value FROM ${from}`, ...values) ?? '[]');
  }

  /** Maps one column to another. */
  pairs<Value = string>(columns: string, from: string, ...values: SqlValue[]): Map<string, Value> {
    return new Map(this.list<[string, Value]>(`json_array(${columns})`, from, ...values));
  }

  /** Like `all`, but by way of `list`, for frequent queries with few rows. */
  few<Row>(columns: (keyof Row & string)[], sql: string, ...values: SqlValue[]): Row[] {
    return this.list(`json_object(${columns.map((column) => `'${column}', ${column}`)})`, `(${sql})`, ...values);
  }

  has(from: string, ...values: SqlValue[]): boolean {
    return this.get(`SELECT 1 FROM ${from} LIMIT 1`, ...values) !== undefined;
  }

  /**
   * A `DEFERRED` transaction is for many reads, which then share one lock. A nested call joins the outer transaction.
   */
  transaction<T>(work: () => T, mode: 'IMMEDIATE' | 'DEFERRED' = 'IMMEDIATE'): T {
    if (this.isInTransaction) return work();
    this.sqlite.exec(`BEGIN ${mode}`);
    this.isInTransaction = true;
    try {
      const result = work();
      this.sqlite.exec('COMMIT');
      return result;
    } catch (error) {
      // After a full disk SQLite has already rolled back.
      if (this.sqlite.inTransaction) this.sqlite.exec('ROLLBACK');
      throw error;
    } finally {
      this.isInTransaction = false;
    }
  }

  close(): void {
    this.statements.clear();
    this.sqlite.close();
  }

  version(): number {
    return this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
  }

  private migrate(migrations: readonly string[]): void {
    for (const step of migrations.slice(this.version())) this.sqlite.exec(step);
    this.sqlite.exec(`PRAGMA user_version = ${migrations.length}`);
  }

  private using<T>(sql: string, use: (statement: Statement) => T): T {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(sql);
    this.statements.set(sql, statement);
    try {
      return use(statement);
    } catch (error) {
      // libsql does not reset a statement that failed.
      this.statements.delete(sql);
      throw error;
    }
  }
}

export function parseStored<T>(json: string): T {
  try {
    return JSON.parse(json);
  } catch (cause) {
    throw new Error('a stored row is malformed', { cause });
  }
}

/** libsql reads text back only as far as its first NUL. */
function bindable(values: SqlValue[]): Bound {
  return values.map((value) =>
    typeof value === 'string' && value.includes('\0') ? value.replaceAll('\0', '\ufffd') : (value ?? null),
  );
}
