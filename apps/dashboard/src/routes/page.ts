// What only the page asks for. None of it is public.
import { operationsOfRun } from '@flint/edits/undo/history';
import { withHistory } from '@flint/store/history';
import { askJournal } from '@flint/store/journal/open';
import type { RecordedRun } from '@flint/store/run-history';
import { type Context, Hono } from 'hono';
import * as z from 'zod/mini';
import { queryOf } from '../refusal.ts';
import { vocabulary } from '../vocabulary.ts';
import { type Env, withRoot } from './shared.ts';

/** What can still be done about a run. */
export interface RunStanding {
  /** Null if the journal has no edit of it. */
  edits: 'standing' | 'undone' | null;
  /** Null unless it failed and has not been retried. */
  failure: 'open' | 'dismissed' | null;
}

export function pageRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  routes.get('/vocabulary', (c) => c.json(vocabulary()));
  routes.use('/runtimes/:id/*', withRoot);

  routes.get('/runtimes/:id/standings', (c) => {
    const runs = withHistory(c.var.root, ({ runs }) => runs.withIds(numbersOf(c)));
    const open = new Set(withHistory(c.var.root, ({ failedRuns }) => failedRuns.all()).map(({ id }) => id));
    const standingOf = ({ id, outcome, retriedAs }: RecordedRun): RunStanding => {
      const hasFailed = (outcome === 'failed' || outcome === 'timeout') && retriedAs === null;
      return { edits: editsOf(c.var.root, id), failure: hasFailed ? (open.has(id) ? 'open' : 'dismissed') : null };
    };
    return c.json(Object.fromEntries(runs.map((run) => [run.id, standingOf(run)])));
  });

  // By seq, the present path of each event's note; null for a note that is gone.
  routes.get('/runtimes/:id/paths', (c) => {
    return c.json(
      withHistory(c.var.root, (history) =>
        Object.fromEntries(numbersOf(c).map((seq) => [seq, history.presentPath(seq) ?? null])),
      ),
    );
  });
  return routes;
}

function numbersOf(c: Context): number[] {
  const of = z.string().check(z.regex(/^[\d,]*$/, 'should be numbers with commas between them'));
  return queryOf(c, z.object({ of })).of.split(',').filter(Boolean).map(Number);
}

function editsOf(root: string, run: number): RunStanding['edits'] {
  const operations = askJournal(root, (journal) => operationsOfRun(root, journal, run)) ?? [];
  if (operations.length === 0) return null;
  return operations.some(({ undoneBy }) => undoneBy === undefined) ? 'standing' : 'undone';
}
