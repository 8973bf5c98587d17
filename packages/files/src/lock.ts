import { mkdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { errorCode, FlintError, messageOf } from './error.ts';
import { hashOf } from './hash.ts';
import { flintHome } from './locations.ts';
import { entryAt } from './move.ts';
import { whereItLeads } from './paths.ts';
import { type Connection, openSqlite } from './sqlite/connection.ts';
import { isDamage } from './sqlite/faults.ts';

const LONGEST_WAIT_MS = 60_000;
const POLL_MS = 5;

/**
 * A lock on a file that is used for nothing else. SQLite is Node's one route to a kernel lock, which unlike a lock
 * file neither outlives a crash nor goes stale while its holder is frozen.
 */
export class FileLock {
  private open: { connection: Connection; inode: number | undefined } | undefined;

  /** `take` blocks this thread for up to `waitMs` while another holds the lock. */
  constructor(
    private readonly file: string,
    private readonly waitMs: number,
  ) {}

  /** Returns false when another holds the lock. */
  take(mayRepair = true): boolean {
    if (this.open && this.open.inode !== entryAt(this.file)?.ino) this.close();
    const isNew = !this.open;
    this.open ??= { connection: openSqlite(this.file, this.waitMs), inode: entryAt(this.file)?.ino };
    try {
      this.open.connection.exec(isNew ? 'PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE' : 'BEGIN EXCLUSIVE');
      return true;
    } catch (error) {
      this.close();
      if (errorCode(error) === 'SQLITE_BUSY') return false;
      if (!mayRepair || !isDamage(error)) throw error;
      truncateSync(this.file);
      return this.take(false);
    }
  }

  /** Tries `take` every 5 to 10 ms. Gives false when another still holds the lock after a minute. */
  async takeWhenFree(): Promise<boolean> {
    const deadline = performance.now() + LONGEST_WAIT_MS;
    while (!this.take()) {
      if (performance.now() > deadline) return false;
      await setTimeout(POLL_MS * (1 + Math.random()));
    }
    return true;
  }

  /** The file stays open, which makes the next `take` several times quicker. */
  release(): void {
    this.open?.connection.exec('ROLLBACK');
  }

  close(): void {
    this.open?.connection.close();
    this.open = undefined;
  }
}

/**
 * Runs `work` while nothing else in Flint holds the lock for `path`, which need not exist. Not re-entrant.
 * The lock's own file is in `$FLINT_HOME/locks/`, where no sync tool copies it and no editor lists it.
 */
export async function withLock<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  const folder = join(flintHome(), 'locks');
  const lock = new FileLock(join(folder, hashOf(whereItLeads(path)).slice(0, 32)), 0);
  let isTaken: boolean;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    isTaken = await lock.takeWhenFree();
  } catch (cause) {
    throw new FlintError(
      `${path} is changed only under a lock, and ${folder} cannot be used for one: ${messageOf(cause)}`,
      'Make that folder writable, or set FLINT_HOME to one that is.',
      { cause },
    );
  }
  if (!isTaken) {
    const fix = 'Let it finish, then try again.';
    throw new FlintError(`Another flint command is still changing ${path}.`, fix, { code: 'busy' });
  }
  try {
    return await work();
  } finally {
    lock.close();
  }
}
