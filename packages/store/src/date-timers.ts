import type { WrittenDate } from '@flint/hooks/time/date-rule';
import type { Database } from './database.ts';

interface DateTimer extends WrittenDate {
  path: string;
  hook: string;
  /** Null once it has fired. */
  due: number | null;
}

const SELECT = 'SELECT path, hook, field, date, due FROM date_timers';

/** The dates in notes that DateReached hooks wait for, and those that have fired. */
export class DateTimers {
  constructor(private readonly db: Database) {}

  of(path: string, hook: string): DateTimer[] {
    return this.db.all(`${SELECT} WHERE path = ? AND hook = ?`, path, hook);
  }

  put({ path, hook, field, date, due }: DateTimer): void {
    const sql = 'INSERT OR REPLACE INTO date_timers (path, hook, field, date, due) VALUES (?, ?, ?, ?, ?)';
    this.db.run(sql, path, hook, field, date, due);
  }

  removeOf(path: string, hook: string): void {
    this.db.run('DELETE FROM date_timers WHERE path = ? AND hook = ?', path, hook);
  }

  move(from: string, to: string): void {
    this.db.run('UPDATE OR REPLACE date_timers SET path = ? WHERE path = ?', to, from);
  }

  /** A hook's timers that have not fired, the earliest first. */
  pending(hook: string, most: number, skipped = 0): (DateTimer & { due: number })[] {
    const sql = `${SELECT} WHERE hook = ? AND due IS NOT NULL ORDER BY due LIMIT ? OFFSET ?`;
    return this.db.all(sql, hook, most, skipped);
  }

  /** Timers that have fired stay, so that none fires again if the hook comes back with another offset. */
  removePending(hook: string): void {
    this.db.run('DELETE FROM date_timers WHERE hook = ? AND due IS NOT NULL', hook);
  }
}
