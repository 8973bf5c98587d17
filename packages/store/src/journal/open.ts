import { existsSync, type Stats, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { FlintError, messageOf } from '@flint/files/error';
import { renameWhenFree } from '@flint/files/held';
import { FileLock } from '@flint/files/lock';
import { entryAt } from '@flint/files/move';
import { isDamage } from '@flint/files/sqlite/faults';
import { Database } from '../database.ts';
import { makeStateFolder, stateFolder } from '../state-folder.ts';
import { Journal } from './journal.ts';
import { JournalReader } from './reader.ts';
import { JOURNAL_MIGRATIONS } from './schema.ts';

/** Up to this size the file holds no tables yet. Making them is a write, so it is left to the holder of the lock. */
const FIRST_PAGE_BYTES = 4096;
const SETTINGS = ['foreign_keys = ON', 'secure_delete = FAST', 'fullfsync = ON', 'wal_autocheckpoint = 500'];

const locks = new Map<string, FileLock>();
const connections = new Map<string, { db: Database; inode: number }>();
/** Whether the file is still the same is asked once for a stretch of code without a pause. */
let justRead: { root: string; reader: JournalReader } | undefined;

/**
 * Runs `work` with the notes lock held, or gives undefined at once if another has it. SQLite can damage a database that
 * two connections write and checkpoint at once, so there is no other way to write to the journal. Not re-entrant.
 */
export function withJournal<T>(
  root: string,
  warn: (text: string) => void,
  work: (journal: Journal) => Promise<T>,
): Promise<T> | undefined {
  const lock = takeNotesLock(root);
  return lock && withSoundJournal(journalFile(root), warn, work).finally(() => lock.release());
}

/** A FlintError may only quote a note that speaks of damage. */
export function isJournalDamage(error: unknown): boolean {
  return isDamage(error) && !(error instanceof FlintError);
}

/** A damaged journal is set aside, and `warn` is told. */
async function withSoundJournal<T>(
  file: string,
  warn: (text: string) => void,
  work: (journal: Journal) => Promise<T>,
): Promise<T> {
  let journal: Journal | undefined;
  try {
    journal = new Journal(connectToWrite(file));
    return await work(journal);
  } catch (error) {
    if (!isJournalDamage(error)) throw error;
    const text = `The journal of edits was damaged, so earlier operations cannot be undone. It is now ${setAside(file)}.`;
    if (journal?.hasBegun) throw new FlintError(text, 'Check whether the change was made before you try again.');
    warn(text);
    return work(new Journal(connectToWrite(file)));
  }
}

function takeNotesLock(root: string): FileLock | undefined {
  try {
    const file = join(makeStateFolder(root), 'notes.lock');
    const lock = locks.get(file) ?? new FileLock(file, 0);
    locks.set(file, lock);
    return lock.take() ? lock : undefined;
  } catch (cause) {
    if (cause instanceof FlintError) throw cause;
    throw new FlintError(
      `No note is changed without a journal, and its folder cannot be used: ${messageOf(cause)}`,
      'Make that folder writable, or set FLINT_HOME to one that is.',
      { cause },
    );
  }
}

/** Undefined when there is no journal; none is made. */
export function readJournal(root: string): JournalReader | undefined {
  if (justRead?.root === root) return justRead.reader;
  const file = journalFile(root);
  // The daemon asks for every file that it reads, and this is the quicker no.
  const stats = connections.has(file) || existsSync(file) ? entryAt(file) : undefined;
  if (!hasTables(stats)) return undefined;
  const reader = new JournalReader(connect(file, stats));
  justRead = { root, reader };
  queueMicrotask(() => {
    justRead = undefined;
  });
  return reader;
}

/** For a reader that can do without: a journal that is missing, damaged or too new knows of nothing. */
export function askJournal<T>(root: string, ask: (journal: JournalReader) => T): T | undefined {
  try {
    const journal = readJournal(root);
    return journal && ask(journal);
  } catch (error) {
    if (isDamage(error) || error instanceof FlintError) return undefined;
    throw error;
  }
}

function journalFile(root: string): string {
  return `${stateFolder(root)}${sep}journal.db`;
}

function hasTables(stats: Stats | undefined): boolean {
  return (stats?.size ?? 0) > FIRST_PAGE_BYTES;
}

function connectToWrite(file: string): Database {
  const stats = entryAt(file);
  const db = connect(file, stats);
  if (hasTables(stats)) return db;
  // A running daemon remembers how far it has read an earlier journal, so the ids of writes must go on rising.
  db.run(
    "INSERT INTO sqlite_sequence SELECT 'writes', CAST(? AS INTEGER) WHERE NOT EXISTS (SELECT 1 FROM sqlite_sequence)",
    Date.now(),
  );
  db.get('PRAGMA wal_checkpoint(FULL)');
  return db;
}

/** The connection is kept, until another process puts a new file in the old one's place. */
function connect(file: string, stats: Stats | undefined): Database {
  const known = connections.get(file);
  if (known && known.inode === stats?.ino) return known.db;
  disconnect(file);
  const db = new Database(file, JOURNAL_MIGRATIONS);
  for (const setting of SETTINGS) db.all(`PRAGMA ${setting}`);
  connections.set(file, { db, inode: statSync(file).ino });
  return db;
}

function disconnect(file: string): void {
  justRead = undefined;
  connections.get(file)?.db.close();
  connections.delete(file);
}

/** Only the last damaged journal is kept. */
function setAside(file: string): string {
  disconnect(file);
  for (const suffix of ['-wal', '-shm', ''])
    if (existsSync(file + suffix)) renameWhenFree(file + suffix, `${file}.damaged${suffix}`);
  return `${file}.damaged`;
}
