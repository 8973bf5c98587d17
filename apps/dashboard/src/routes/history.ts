import { call, type Input } from '@flint/api';
import { dismissRuns } from '@flint/api/hooks/dismiss';
import { explainEvent } from '@flint/api/hooks/explain';
import { retryRuns } from '@flint/api/hooks/retry';
import { listUpcoming } from '@flint/api/hooks/upcoming';
import { undo } from '@flint/edits/undo/undo';
import { withHistory } from '@flint/store/history';
import type { RecordedRun } from '@flint/store/run-history';
import { type Context, Hono } from 'hono';
import * as z from 'zod/mini';
import { bodyOf, queryOf, Refusal } from '../refusal.ts';
import { DEFAULT_LIMIT, type Env, flag, LARGEST_LIMIT, whole } from './shared.ts';
import { streamEvents } from './stream.ts';

/** SQLite takes only so long a pattern. */
const LONGEST_SEARCH = 1000;
const HOUR_MS = 3_600_000;
/** Each period as so many buckets of so many milliseconds. */
const PERIODS = {
  hour: [30, HOUR_MS / 30],
  day: [24, HOUR_MS],
  week: [28, 6 * HOUR_MS],
  month: [30, 24 * HOUR_MS],
} as const;

export function historyRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  const text = z.optional(z.string());
  const paging = { since: text, before: whole(), limit: whole(1, LARGEST_LIMIT) };
  const eventQuery = z.object({
    ...paging,
    after: whole(),
    type: text,
    note: text,
    search: z.optional(z.string().check(z.maxLength(LONGEST_SEARCH, `should be at most ${LONGEST_SEARCH} characters`))),
    runs: z.optional(z.enum(['any', 'failed'])),
  });
  const eventFilterOf = (c: Context): Input<'events.list'> => {
    const { type, since, note, ...others } = queryOf(c, eventQuery);
    return { ...others, type: type || undefined, since: since || undefined, note: note || undefined };
  };

  routes.get('/events', async (c) => {
    const { limit = DEFAULT_LIMIT, ...filter } = eventFilterOf(c);
    const events = await call('events.list', { ...filter, limit: limit + 1 }, { path: c.var.root });
    return c.json({
      events: filter.after === undefined ? events.slice(-limit) : events.slice(0, limit),
      hasMore: events.length > limit,
    });
  });
  routes.get('/events/stream', (c) => {
    const { before: _before, ...filter } = eventFilterOf(c);
    return streamEvents(c, filter);
  });
  routes.get('/events/:event', (c) => {
    const explanation = explainEvent(c.var.root, c.req.param('event'));
    if (explanation) return c.json(explanation);
    throw new Refusal(404, 'There is no such event.', 'The history keeps 30 days or 100,000 events.');
  });

  routes.get('/upcoming', async (c) => {
    const { limit = DEFAULT_LIMIT, hook } = queryOf(c, z.object({ limit: paging.limit, hook: text }));
    return c.json({ upcoming: await listUpcoming(c.var.root, limit, hook) });
  });

  routes.get('/runs', async (c) => {
    const { limit = DEFAULT_LIMIT, since, ...rest } = queryOf(c, z.object({ ...paging, hook: text, failed: flag() }));
    const runs = await call(
      'runs.list',
      { ...rest, since: since || undefined, limit: limit + 1 },
      { path: c.var.root },
    );
    return c.json({ runs: runs.slice(-limit), hasMore: runs.length > limit });
  });
  const allFailed = z.strictObject({ failed: z.literal(true), hook: text });
  routes.post('/runs/retry', async (c) => c.json(await retryRuns(c.var.root, await bodyOf(c, allFailed)), 202));
  routes.post('/runs/dismiss', async (c) => c.json(dismissRuns(c.var.root, await bodyOf(c, allFailed))));
  routes.get('/runs/:run{[0-9]+}', (c) => c.json(runOf(c)));
  routes.post('/runs/:run{[0-9]+}/retry', async (c) => c.json(await retryRuns(c.var.root, { id: runOf(c).id }), 202));
  routes.post('/runs/:run{[0-9]+}/dismiss', (c) => c.json(dismissRuns(c.var.root, { id: runOf(c).id })));
  routes.post('/runs/:run{[0-9]+}/undo', async (c) => {
    const { dryRun } = await bodyOf(c, z.strictObject({ dryRun: z.optional(z.boolean()) }));
    const warnings: string[] = [];
    const tell = ({ text }: { text: string }): void => void warnings.push(text);
    const result = await undo({ root: c.var.root, origin: { source: 'command' }, tell }, { run: runOf(c).id, dryRun });
    return c.json({ ...result, warnings });
  });

  routes.get('/activity', (c) => {
    const { period = 'day' } = queryOf(c, z.object({ period: z.optional(z.enum(['hour', 'day', 'week', 'month'])) }));
    const [count, bucketMs] = PERIODS[period];
    // Buckets begin on the local clock's round times, and the last is the one under way.
    const offset = new Date().getTimezoneOffset() * 60_000;
    const from = (Math.floor((Date.now() - offset) / bucketMs) + 1 - count) * bucketMs + offset;
    const hooks = withHistory(c.var.root, ({ runs }) => runs.activity(from, bucketMs, count));
    return c.json({ from: new Date(from).toISOString(), bucketMs, hooks });
  });
  return routes;
}

function runOf(c: Context<Env>): RecordedRun {
  const id = c.req.param('run');
  const run = withHistory(c.var.root, ({ runs }) => runs.get(Number(id)));
  if (run) return run;
  throw new Refusal(404, `There is no run ${id}.`, 'The history keeps 30 days or 100,000 events.');
}
