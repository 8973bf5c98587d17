import { FlintError } from '@flint/files/error';
import type { Database } from './database.ts';
import { FAILED, IS_LATEST } from './run-history.ts';

export interface FailedRun {
  id: number;
  hook: string;
  /** The type and path are those of the run's event. */
  type: string;
  path: string | null;
  summary: string;
}

/** The runs that failed for good, and that nobody has retried or dismissed. */
export class FailedRuns {
  constructor(private readonly db: Database) {}

  /** Oldest first. */
  all(): FailedRun[] {
    return this.db.all(`SELECT runs.id, hook, type, path, summary ${this.from} ORDER BY runs.id`);
  }

  /** Each hook's latest failed run, and how many it has. */
  ofEachHook(): (FailedRun & { count: number })[] {
    const columns = 'max(runs.id) AS id, hook, type, path, summary, count(*) AS count';
    return this.db.all(`SELECT ${columns} ${this.from} GROUP BY hook ORDER BY hook`);
  }

  dismiss(ids: number[]): void {
    if (ids.length === 0) return;
    if (this.db.version() < 2) {
      throw new FlintError('This history is kept by an older version of Flint.', 'Run `flint runtime restart` first.');
    }
    this.db.run('UPDATE runs SET dismissed = 1 WHERE id IN (SELECT value FROM json_each(?))', JSON.stringify(ids));
  }

  private get from(): string {
    const isKept = this.db.version() < 2 ? '' : 'AND dismissed IS NULL';
    return `FROM runs CROSS JOIN events ON seq = event_seq WHERE state IN ${FAILED} ${isKept} AND ${IS_LATEST}`;
  }
}
