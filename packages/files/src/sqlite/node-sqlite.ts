import { createRequire } from 'node:module';
import type { Bound, Connection, Statement } from './connection.ts';

/** The types for Node 20 do not have node:sqlite. */
type Driver = new (
  file: string,
  options?: object,
) => {
  isTransaction?: boolean;
  exec(sql: string): void;
  prepare(sql: string): { [Name in keyof Statement]: (...values: Bound) => ReturnType<Statement[Name]> };
  close(): void;
};

/** SQLite's primary result codes, from 0. */
const CODES = `OK ERROR INTERNAL PERM ABORT BUSY LOCKED NOMEM READONLY INTERRUPT IOERR CORRUPT NOTFOUND FULL CANTOPEN
  PROTOCOL EMPTY SCHEMA TOOBIG CONSTRAINT MISMATCH MISUSE NOLFS AUTH FORMAT RANGE NOTADB`.split(/\s+/);

let driver: Driver | false | undefined;

/** Undefined before Node 22.20 and 24.7. */
export function openWithNode(file: string, busyMs: number): Connection | undefined {
  driver ??= loadDriver();
  const Database = driver;
  if (!Database) return undefined;
  const db = named(() => new Database(file, { timeout: busyMs }));
  let isOpen = true;
  return {
    get inTransaction() {
      return db.isTransaction === true;
    },
    exec: (sql) => named(() => db.exec(sql)),
    prepare(sql) {
      const statement = named(() => db.prepare(sql));
      return {
        run: (values) => named(() => statement.run(...values)),
        get: (values) => named(() => statement.get(...values)),
        all: (values) => named(() => statement.all(...values)),
      };
    },
    close() {
      if (isOpen) db.close();
      isOpen = false;
    },
  };
}

function loadDriver(): Driver | false {
  const { emitWarning } = process;
  // Some versions warn on stderr that the module is experimental.
  process.emitWarning = () => {};
  try {
    const Database: Driver = createRequire(import.meta.url)('node:sqlite').DatabaseSync;
    // Of the features that we need, Node gained numbered parameters last, so test for those.
    const trial = new Database(':memory:');
    trial.prepare('SELECT ?1').get(1);
    trial.close();
    return Database;
  } catch {
    return false;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** Node gives all of SQLite's errors one code. */
function named<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { errcode } = error as { errcode?: number };
    throw errcode ? Object.assign(error as Error, { code: `SQLITE_${CODES[errcode & 0xff] ?? 'ERROR'}` }) : error;
  }
}
