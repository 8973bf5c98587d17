import { existsSync, statSync } from 'node:fs';
import { attempt } from '@flint/files/attempt';
import { renameWhenFree } from '@flint/files/held';
import { isDamage } from '@flint/files/sqlite/faults';
import { Database, type SqlValue } from './database.ts';
import { MIGRATIONS } from './schema.ts';
import { openAsItIs, Store } from './store.ts';

/** A larger database would slow every start; damage in it is found when a query meets it. */
const CHECK_UP_TO_BYTES = 32 * 1024 * 1024;
const MOST_UNREADABLE_IN_A_ROW = 20_000;
const JSON_COLUMNS = {
  settings: 'value',
  changes: 'frontmatter',
  events: 'payload',
  runs: undefined,
  files: 'state',
  deleted_notes: 'state',
  action_results: undefined,
  date_timers: undefined,
};

/**
 * Opens the store for the holder of the instance lock, who alone may migrate it. A damaged database is moved to `setAside`,
 * and a new one gets every row that can still be read.
 */
export function openOrRebuild(file: string, isKnownDamaged: boolean): { store: Store; setAside?: string } {
  const sound = isKnownDamaged ? undefined : openIfSound(file);
  if (sound) return { store: new Store(sound) };

  const setAside = `${file}.damaged-${new Date().toISOString().replaceAll(':', '')}`;
  for (const suffix of ['', '-wal', '-shm'])
    if (existsSync(file + suffix)) renameWhenFree(file + suffix, setAside + suffix);
  const damaged = attempt(() => openAsItIs(setAside));
  if (damaged) {
    // The rows fit the version that wrote them, and are then migrated like any others.
    const copy = openAndMigrate(file, MIGRATIONS.slice(0, damaged.version()));
    copy.transaction(() => salvage(damaged, copy));
    for (const db of [damaged, copy]) db.close();
  }
  return { store: new Store(openAndMigrate(file)), setAside };
}

/** The daemon waits only briefly for a lock, because it can answer no request meanwhile. */
function openAndMigrate(file: string, migrations = MIGRATIONS): Database {
  return new Database(file, migrations, { checkpoints: false, busyMs: 1000 });
}

function openIfSound(file: string): Database | undefined {
  let db: Database | undefined;
  try {
    db = openAndMigrate(file);
    if (statSync(file).size > CHECK_UP_TO_BYTES) return db;
    if (db.get<{ quick_check: string }>('PRAGMA quick_check(1)')?.quick_check === 'ok') return db;
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  db?.close();
  return undefined;
}

function salvage(from: Database, to: Database): void {
  for (const [table, jsonColumn] of Object.entries(JSON_COLUMNS)) {
    if (to.all(`PRAGMA table_info(${table})`).length === 0) continue;
    let isWhole = copyReadableRows(from, to, table);
    if (jsonColumn && to.run(`DELETE FROM ${table} WHERE NOT json_valid(${jsonColumn})`).changes > 0) isWhole = false;
    // Without its rules, the timers are set anew from the notes.
    if (table === 'date_timers' && !isWhole) to.run("DELETE FROM settings WHERE key = 'dateRules'");
    // The lost notes would seem new. Without a scope, the next scan records them as a first start does.
    if (table === 'files' && !isWhole) to.run("DELETE FROM settings WHERE key = 'scope'");
  }
  to.run('DELETE FROM events WHERE change_id NOT IN (SELECT id FROM changes) AND change_id IS NOT NULL');
  to.run('DELETE FROM runs WHERE event_seq NOT IN (SELECT seq FROM events)');
}

/** Copies a table, skipping the rows on damaged pages. Says whether every row could be read. */
function copyReadableRows(from: Database, to: Database, table: string): boolean {
  const columns = to.all<{ name: string }>(`PRAGMA table_info(${table})`).map(({ name }) => name);
  const insert = `INSERT OR IGNORE INTO ${table} (${columns}) VALUES (${columns.map(() => '?')})`;
  const select = `SELECT rowid AS row_number, * FROM ${table} WHERE rowid >= ? ORDER BY rowid LIMIT 1`;
  let isWhole = true;
  for (let next = 1, unreadable = 0; unreadable < MOST_UNREADABLE_IN_A_ROW; next++) {
    const read = attempt(() => ({ row: from.get<Record<string, SqlValue>>(select, next) }));
    unreadable = read ? 0 : unreadable + 1;
    isWhole &&= read !== undefined;
    if (!read) continue;
    const { row } = read;
    if (!row) break;
    to.run(insert, ...columns.map((column) => row[column]));
    next = Math.max(next, Number(row.row_number));
  }
  return isWhole;
}
