import { contentHash } from '@flint/files/hash';
import type { Database } from '../database.ts';
import type { NewOperation, Overwrite, StoredWrite, Write } from './model.ts';
import { JournalReader } from './reader.ts';

const MOST_BYTES = 256 * 1024 * 1024;
const MOST_AGE_MS = 30 * 24 * 60 * 60 * 1000;
/** About what a write takes in rows and indexes, beside the note's bytes. */
const ROW_BYTES = 512;

type Begun<Planned extends Unbegun> = Omit<Planned, 'writes'> & {
  id: number;
  at: number;
  writes: (Planned['writes'][number] & StoredWrite)[];
};
type Unbegun = NewOperation & { writes: Write[] };

/** The bytes of each note before and after every operation. Only the holder of the notes lock has one of these. */
export class Journal extends JournalReader {
  /** Whether notes may have been touched through it, so that the work cannot simply start again. */
  hasBegun = false;

  constructor(
    db: Database,
    private readonly mostBytes: number = MOST_BYTES,
  ) {
    super(db);
  }

  /** Puts operations on disk with one flush, before their first note is touched. */
  begin<Planned extends Unbegun>(operations: Planned[], at: number): Begun<Planned>[] {
    const begun = this.durably(() => {
      let earlierBytes = this.totalBytes();
      const all = operations.map((operation) => {
        const { name, origin, key, undoes = [], writes } = operation;
        const bytes = writes.reduce((sum, write) => sum + sizeOf(write), ROW_BYTES);
        const { id } = this.db.run(
          'INSERT INTO operations (at, name, origin, run, key, bytes, earlier_bytes) VALUES (?, ?, ?, ?, ?, ?, ?)',
          ...[at, name, JSON.stringify(origin), origin.run, key, bytes, earlierBytes],
        );
        earlierBytes += bytes;
        for (const undone of undoes) this.db.run('UPDATE operations SET undone_by = ? WHERE id = ?', id, undone);
        return {
          ...operation,
          id,
          at,
          writes: writes.map((write) => ({ ...write, id: this.insert(id, write), isMade: false })),
        };
      });
      this.prune(at, earlierBytes);
      return all;
    });
    this.hasBegun = true;
    return begun;
  }

  /** Stores a write's new bytes, after it was planned again. */
  replan(write: StoredWrite): void {
    this.durably(() => {
      this.db.run('UPDATE writes SET before_hash = ?, after_hash = ? WHERE id = ?', ...hashesOf(write), write.id);
      this.db.run('DELETE FROM overwrites WHERE write = ?', write.id);
      this.storeContents(write.id, write);
    });
  }

  /** Stores a write's new path, after another program moved its note. */
  redirect({ id, path }: StoredWrite): void {
    this.db.run('UPDATE writes SET path = ? WHERE id = ?', path, id);
  }

  /** Stores an overwrite that the write's own bytes do not foretell, because another program appended meanwhile. */
  logOverwrite(write: number, { position, before, after }: Overwrite): void {
    const values = [write, position, before.toString('hex'), after.toString('hex')];
    this.db.run('INSERT OR REPLACE INTO overwrites VALUES (?, ?, unhex(?), unhex(?))', ...values);
  }

  markMade(writes: number[]): void {
    if (writes.length === 0) return;
    this.db.run('UPDATE writes SET is_made = 1 WHERE id IN (SELECT value FROM json_each(?))', JSON.stringify(writes));
  }

  dropWrite(write: number): void {
    this.db.run('DELETE FROM writes WHERE id = ?', write);
  }

  /**
   * Marks them finished, and their writes as made. Need not be flushed: if a power cut takes it, recovery finds the
   * notes written, and finishes again.
   */
  finish(operations: number[]): void {
    const [listed, ids] = ['IN (SELECT value FROM json_each(?))', JSON.stringify(operations)];
    this.db.transaction(() => {
      this.db.run(`UPDATE writes SET is_made = 1 WHERE operation ${listed}`, ids);
      this.db.run(`UPDATE operations SET is_finished = 1 WHERE id ${listed}`, ids);
    });
  }

  /** Forgets an operation that changed nothing, which frees its key. */
  drop(operation: number): void {
    this.db.transaction(() => {
      if (this.operation(operation)?.name === 'undo')
        this.db.run('UPDATE operations SET undone_by = NULL WHERE undone_by = ?', operation);
      this.db.run('DELETE FROM operations WHERE id = ?', operation);
    });
  }

  /** The newest operation always stays, however large it is. */
  private prune(now: number, totalBytes: number): void {
    this.db.run(
      `DELETE FROM operations WHERE is_finished = 1 AND id < (
        SELECT id FROM operations WHERE at > ? AND (earlier_bytes >= ? OR is_finished = 0) ORDER BY id LIMIT 1
      )`,
      now - MOST_AGE_MS,
      totalBytes - this.mostBytes,
    );
  }

  private totalBytes(): number {
    return this.db.value<number>('SELECT earlier_bytes + bytes AS value FROM operations ORDER BY id DESC LIMIT 1') ?? 0;
  }

  private insert(operation: number, write: Write): number {
    const { id } = this.db.run(
      'INSERT INTO writes (operation, kind, path, old_path, before_hash, after_hash, facts) VALUES (?, ?, ?, ?, ?, ?, ?)',
      ...[operation, write.kind, write.path, write.oldPath, ...hashesOf(write), JSON.stringify(write.facts ?? {})],
    );
    this.storeContents(id, write);
    return id;
  }

  /** As hex, since libsql can panic on a blob that is bound or read directly. */
  private storeContents(id: number, { before, after }: Write): void {
    const values = [id, before.toString('hex'), after.toString('hex')];
    this.db.run('INSERT OR REPLACE INTO contents VALUES (?, unhex(?), unhex(?))', ...values);
  }

  private durably<T>(work: () => T): T {
    this.db.run('PRAGMA synchronous = FULL');
    try {
      return this.db.transaction(work);
    } finally {
      this.db.run('PRAGMA synchronous = NORMAL');
    }
  }
}

function hashesOf({ kind, before, after }: Write): (string | null)[] {
  return [kind === 'create' ? null : contentHash(before), kind === 'delete' ? null : contentHash(after)];
}

function sizeOf({ before, after }: Write): number {
  return before.length + after.length + ROW_BYTES;
}
