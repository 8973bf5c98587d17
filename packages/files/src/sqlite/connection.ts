import Libsql from 'libsql';
import { OS } from '../os.ts';
import { openKept } from './kept-connections.ts';
import { openWithNode } from './node-sqlite.ts';

export type Bound = (string | number | null)[];

export interface Statement {
  run(values: Bound): { changes: number; lastInsertRowid: number | bigint };
  get(values: Bound): unknown;
  all(values: Bound): unknown[];
}

/** As much of a driver as we use. Its errors have SQLite's names as their `code`. */
export interface Connection {
  readonly inTransaction: boolean;
  exec(sql: string): unknown;
  prepare(sql: string): Statement;
  close(): unknown;
}

/**
 * `busyMs` is how long a statement waits for another process's lock. libsql closes every connection twice, which on
 * Windows crashes the process (tursodatabase/libsql#2251), so there it is Node's own SQLite if it has one.
 */
export function openSqlite(file: string, busyMs: number): Connection {
  const withLibsql = (): Connection => new Libsql(file, { timeout: busyMs }) as unknown as Connection;
  return OS === 'windows' ? (openWithNode(file, busyMs) ?? openKept(file, busyMs, withLibsql)) : withLibsql();
}
