// For Windows with a Node that has no SQLite of its own. libsql can crash there when a connection is freed, so none is:
// a closed one waits to be used again, and the process ends without freeing them.
import { statSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import type { Connection } from './connection.ts';

const kept: { key: string; connection: Connection; isIdle: boolean }[] = [];

export function openKept(file: string, busyMs: number, open: () => Connection): Connection {
  const keyNow = (): string => [file, busyMs, statSync(file, { bigint: true, throwIfNoEntry: false })?.ino].join();
  if (kept.length === 0 && isMainThread) process.once('beforeExit', () => process.exit());
  const key = file === ':memory:' ? undefined : keyNow();
  const idle = kept.find((each) => each.isIdle && each.key === key);
  const entry = idle ?? { connection: open(), key: key === undefined ? '' : keyNow(), isIdle: false };
  if (!idle) kept.push(entry);
  entry.isIdle = false;
  const { connection } = entry;
  let isOpen = true;
  return {
    get inTransaction() {
      return connection.inTransaction;
    },
    exec: (sql) => connection.exec(sql),
    prepare: (sql) => connection.prepare(sql),
    close() {
      if (!isOpen) return;
      isOpen = false;
      if (connection.inTransaction) connection.exec('ROLLBACK');
      entry.isIdle = true;
    },
  };
}
