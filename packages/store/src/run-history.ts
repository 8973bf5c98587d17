import { FlintError } from '@flint/files/error';
import { type ActionResult, ActionResults } from './action-results.ts';
import type { Database } from './database.ts';
import { Queue, type RunState } from './queue.ts';

export const FAILED = "('failed', 'timeout')";
const LATER_ATTEMPT =
  'FROM runs AS later WHERE later.event_seq = runs.event_seq AND +later.hook = runs.hook AND later.id > runs.id';
/** An SQL condition on `runs`: the run is its hook's latest attempt for its event. */
export const IS_LATEST: string = `NOT EXISTS (SELECT 1 ${LATER_ATTEMPT})`;

/** Public: one attempt of one hook on one event. */
export interface RecordedRun {
  id: number;
  hook: string;
  outcome: RunState;
  attempt: number;
  event: { id: string; type: string; timestamp: string; path: string | null };
  startedAt: string | null;
  durationMs: number | null;
  exitCode: number | null;
  summary: string | null;
  stdout: string;
  stderr: string;
  truncated: boolean;
  /** For a `batched` or `superseded` run, the run that delivered its event. */
  deliveredBy: number | null;
  /** The next attempt, if there is one. */
  retriedAs: number | null;
  /** The results of the actions that have ended. Absent until one has. */
  actions?: ActionResult[];
}

/** The type and path are those of the run's event. */
type FailedRun = Pick<RecordedRun, 'id' | 'hook' | 'summary'> & Pick<RecordedRun['event'], 'type' | 'path'>;

export interface RunCounts {
  runs: number;
  failures: number;
  /** Null without runs. */
  meanMs: number | null;
  maxMs: number | null;
}

/** Public: a hook's ended runs in a period, and in each of its equal parts, oldest first. */
export interface HookActivity extends RunCounts {
  hook: string;
  buckets: RunCounts[];
}

interface RunFilter {
  hook?: string;
  failed?: boolean;
  since?: number;
  before?: number;
}

interface Row extends Omit<RecordedRun, 'event' | 'startedAt' | 'truncated' | 'actions'> {
  eventId: string;
  type: string;
  at: number;
  path: string | null;
  startedAt: number | null;
  truncated: number | null;
}

export class RunHistory {
  constructor(private readonly db: Database) {}

  /** The newest that match, oldest first. */
  page({ hook, failed, since, before }: RunFilter, limit: number): { runs: RecordedRun[]; hasMore: boolean } {
    const runs = this.select(
      `runs.id < ?1 AND (?2 IS NULL OR hook = ?2) AND (?3 IS NULL OR coalesce(started_at, at) >= ?3)
       ${failed ? `AND state IN ${FAILED}` : ''} ORDER BY runs.id DESC LIMIT ?4`,
      before ?? Number.MAX_SAFE_INTEGER,
      hook,
      since,
      limit + 1,
    );
    return { runs: runs.slice(0, limit).reverse(), hasMore: runs.length > limit };
  }

  get(id: number): RecordedRun | undefined {
    return this.select('runs.id = ?', id)[0];
  }

  existing(id: number): RecordedRun {
    const run = this.get(id);
    if (run) return run;
    throw new FlintError(`There is no run ${id}.`, '`flint hooks runs` shows the runs that are kept.', {
      code: 'not_found',
    });
  }

  /** Every attempt for an event, each `batched` one followed by the run that delivered it. */
  ofEvent(seq: number): RecordedRun[] {
    const runs = this.select('event_seq = ? ORDER BY runs.id', seq);
    return runs.flatMap((run) =>
      [run, (run.outcome === 'batched' && run.deliveredBy !== null && this.get(run.deliveredBy)) || []].flat(),
    );
  }

  hasHook(hook: string): boolean {
    return this.db.has('runs WHERE hook = ?', hook);
  }

  /** For each hook, the last run that ended or was stopped as a loop. */
  latestOfEachHook(): RecordedRun[] {
    const ended = "state IN ('ok', 'blocked', 'failed', 'timeout', 'looped')";
    return this.select(`runs.id IN (SELECT max(id) FROM runs WHERE ${ended} GROUP BY hook) ORDER BY hook`);
  }

  /** Queues one more attempt of each run that `choose` gives, with nothing written in between. Gives the new runs. */
  repeat(choose: () => number[]): RecordedRun[] {
    const queue = new Queue(this.db);
    return this.withIds(this.db.transaction(() => choose().map((id) => queue.repeat(id, 0, 0))));
  }

  withIds(ids: number[]): RecordedRun[] {
    return this.select('runs.id IN (SELECT value FROM json_each(?)) ORDER BY runs.id', JSON.stringify(ids));
  }

  /** The runs that failed for good, and that nobody has retried or dismissed. The oldest comes first. */
  failed(): FailedRun[] {
    return this.db.all(`SELECT runs.id, hook, type, path, summary ${this.fromFailed} ORDER BY runs.id`);
  }

  /** Each hook's latest such run, and how many it has. */
  failedOfEachHook(): (FailedRun & { count: number })[] {
    const columns = 'max(runs.id) AS id, hook, type, path, summary, count(*) AS count';
    return this.db.all(`SELECT ${columns} ${this.fromFailed} GROUP BY hook ORDER BY hook`);
  }

  dismiss(ids: number[]): void {
    if (ids.length === 0) return;
    if (this.db.version() < 2) {
      throw new FlintError('This history is kept by an older version of Flint.', 'Run `flint runtime restart` first.');
    }
    this.db.run('UPDATE runs SET dismissed = 1 WHERE id IN (SELECT value FROM json_each(?))', JSON.stringify(ids));
  }

  activity(from: number, bucketMs: number, bucketCount: number): HookActivity[] {
    const rows = this.db.all<RunCounts & { hook: string; bucket: number }>(
      `SELECT hook, min(CAST((started_at - ?1) / ?2 AS INTEGER), ?3) AS bucket, count(*) AS runs,
         sum(state IN ${FAILED}) AS failures, avg(duration_ms) AS meanMs, max(duration_ms) AS maxMs
       FROM runs WHERE started_at >= ?1 AND duration_ms IS NOT NULL GROUP BY hook, bucket`,
      from,
      bucketMs,
      bucketCount - 1,
    );
    return [...new Set(rows.map(({ hook }) => hook))].map((hook) => {
      const own = rows.filter((row) => row.hook === hook);
      const buckets = Array.from({ length: bucketCount }, (_, at) => total(own.filter(({ bucket }) => bucket === at)));
      return { hook, ...total(own), buckets };
    });
  }

  private get fromFailed(): string {
    const isKept = this.db.version() < 2 ? '' : 'AND dismissed IS NULL';
    return `FROM runs CROSS JOIN events ON seq = event_seq WHERE state IN ${FAILED} ${isKept} AND ${IS_LATEST}`;
  }

  private select(condition: string, ...values: (string | number | undefined)[]): RecordedRun[] {
    const rows = this.db.all<Row>(
      `SELECT runs.id, hook, state AS outcome, attempt, events.id AS eventId, type, at, path, started_at AS startedAt,
         duration_ms AS durationMs, exit_code AS exitCode, summary, coalesce(stdout, '') AS stdout,
         coalesce(stderr, '') AS stderr, truncated, batch_id AS deliveredBy,
         (SELECT min(later.id) ${LATER_ATTEMPT}) AS retriedAs
       FROM runs CROSS JOIN events ON seq = event_seq WHERE ${condition}`,
      ...values,
    );
    return rows.map(({ eventId, type, at, path, startedAt, truncated, ...run }) => {
      const event = { id: eventId, type, timestamp: new Date(at).toISOString(), path };
      const started = startedAt === null ? null : new Date(startedAt).toISOString();
      const actions = started ? new ActionResults(this.db).ofRun(run.id) : [];
      return { ...run, event, startedAt: started, truncated: Boolean(truncated), ...(actions[0] && { actions }) };
    });
  }
}

function total(parts: RunCounts[]): RunCounts {
  const sum = (of: (part: RunCounts) => number): number => parts.reduce((so, part) => so + of(part), 0);
  const runs = sum((part) => part.runs);
  if (runs === 0) return { runs, failures: 0, meanMs: null, maxMs: null };
  const meanMs = Math.round(sum((part) => part.runs * (part.meanMs ?? 0)) / runs);
  const maxMs = Math.max(...parts.map((part) => part.maxMs ?? 0));
  return { runs, failures: sum((part) => part.failures), meanMs, maxMs };
}
