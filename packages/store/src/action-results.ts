import type { Database } from './database.ts';

/** Public: how one action of a run ended. */
export interface ActionResult {
  /** Its place among the hook's actions, from 1. */
  step: number;
  action: string;
  /** The id of the event that it was for, which differs within a batch. */
  event: string;
  /** `earlier`: an attempt before this one had done it. */
  outcome: 'ok' | 'unchanged' | 'earlier' | 'failed';
  summary: string;
  durationMs: number;
}

/** What a hook has done for one event since it last succeeded on it. */
export interface Progress {
  /** The run that last succeeded, or 0. A retry of that one starts afresh. */
  round: number;
  /** `digest` tells an action by what it says, for when the hook has been edited between attempts. */
  finished: { step: number; action: string; digest: string }[];
}

/** Version 1 of the database, which a command may be reading, has none of these results. */
export class ActionResults {
  constructor(private readonly db: Database) {}

  add(run: number, digest: string, { step, action, event, outcome, summary, durationMs }: ActionResult): void {
    this.db.run(
      'INSERT INTO action_results (run, event, step, action, digest, outcome, summary, duration_ms) VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
      ...[run, event, step, action, digest, outcome, summary, durationMs],
    );
  }

  progress(hook: string, event: string): Progress {
    const rows = this.db.few<Progress['finished'][number] & { run: number; state: string }>(
      ['run', 'state', 'step', 'action', 'digest'],
      `SELECT run, state, step, action, digest FROM action_results CROSS JOIN runs ON runs.id = run
       WHERE event = ? AND hook = ? AND outcome <> 'failed' ORDER BY run`,
      ...[event, hook],
    );
    const round = rows.findLast(({ state }) => state === 'ok')?.run ?? 0;
    return { round, finished: rows.filter(({ run }) => run > round) };
  }

  /** For each event that a batch delivers beside its own, the run that was folded into it. */
  membersOf(batch: number): Map<string, number> {
    return this.db.pairs('events.id, runs.id', 'runs JOIN events ON seq = event_seq WHERE batch_id = ?', batch);
  }

  /** In the order in which they ended. */
  ofRun(run: number): ActionResult[] {
    if (this.db.version() < 2) return [];
    return this.db.all(
      `SELECT step, action, event, outcome, summary, duration_ms AS durationMs FROM action_results
       WHERE run = ? ORDER BY rowid`,
      run,
    );
  }

  /** A run of actions with the other attempts that share its work; any other run alone. */
  attemptsWith(run: number): number[] {
    if (this.db.version() < 2) return [run];
    const attempts = this.db.all<{ id: number; state: string; hasActions: number }>(
      `SELECT other.id, other.state, EXISTS (SELECT 1 FROM action_results WHERE run = other.id) AS hasActions
       FROM runs JOIN runs AS other ON other.event_seq = runs.event_seq AND +other.hook = runs.hook
       WHERE runs.id = ? ORDER BY other.id`,
      run,
    );
    if (!attempts.some(({ hasActions }) => hasActions)) return [run];
    const roundOf = (id: number): number => attempts.filter((each) => each.id < id && each.state === 'ok').length;
    return attempts.flatMap(({ id }) => (roundOf(id) === roundOf(run) ? id : []));
  }
}
