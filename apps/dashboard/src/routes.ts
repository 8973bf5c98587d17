// The routes that need the token. Each turns its request into the input of an operation, and gives the answer's JSON.
import { win32 } from 'node:path';
import { call } from '@flint/api';
import type { Context, Hono, Next } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { ask, badRequest, bodyOf, type Env, limitOf, queryOf } from './request.ts';
import { streamEvents } from './stream.ts';

type Route = [
  method: string,
  path: string,
  answer: (c: Context<Env>) => Promise<object>,
  status?: ContentfulStatusCode,
];

const EVENT_FILTERS = ['type', 'since', 'note', 'search', 'runs', 'after'];
const RUN = '/runs/:run{[0-9]+}';

const run = (c: Context) => ({ run: Number(c.req.param('run')) });
const hook = (c: Context) => ({ hook: c.req.param('name') });
const numbers = (c: Context) => c.req.query('of')?.split(',').filter(Boolean).map(Number);
const status = (c: Context<Env>) => ask(c, 'runtime.status', { orDegraded: true });

/** The routes below `/runtimes/:id`. */
const OF_A_FLINT: Route[] = [
  ['GET', '', status],
  ['DELETE', '', (c) => ask(c, 'runtime.stop', {}).then(() => status(c))],
  ['GET', '/doctor', (c) => ask(c, 'doctor', {})],
  ['GET', '/recipes', async (c) => ({ recipes: await ask(c, 'hooks.recipes', {}) })],
  ['GET', '/activity', (c) => ask(c, 'runs.activity', queryOf(c, 'period'))],
  ['GET', '/upcoming', upcoming],
  ['GET', '/events', listEvents],
  ['GET', '/events/:event', (c) => ask(c, 'hooks.explain', { event: c.req.param('event') }, 'not_found')],
  ['GET', '/runs', listRuns],
  ['POST', '/runs/retry', async (c) => ask(c, 'runs.retry', await bodyOf(c)), 202],
  ['POST', '/runs/dismiss', async (c) => ask(c, 'runs.dismiss', await bodyOf(c))],
  ['GET', RUN, (c) => ask(c, 'runs.show', run(c), 'not_found')],
  ['POST', `${RUN}/retry`, (c) => ask(c, 'runs.retry', run(c), 'not_found'), 202],
  ['POST', `${RUN}/dismiss`, (c) => ask(c, 'runs.dismiss', run(c), 'not_found')],
  ['POST', `${RUN}/undo`, undoRun],
  ['GET', '/hooks', async (c) => ({ hooks: await ask(c, 'hooks.list', {}) })],
  ['POST', '/hooks', async (c) => ask(c, 'hooks.add', await hookInBody(c)), 201],
  ['POST', '/hooks/preview', async (c) => ask(c, 'hooks.preview', { ...(await hookInBody(c)), limit: limitOf(c) })],
  ['GET', '/hooks/:name', (c) => ask(c, 'hooks.show', hook(c), 'not_found')],
  ['PUT', '/hooks/:name', replaceHook],
  ['PATCH', '/hooks/:name', async (c) => ask(c, 'hooks.setEnabled', { ...(await bodyOf(c)), ...hook(c) }, 'not_found')],
  ['DELETE', '/hooks/:name', (c) => ask(c, 'hooks.remove', hook(c), 'not_found')],
  ['POST', '/hooks/:name/run', applyHook, 202],
];

/** The routes below `/page`, which only the page asks for. None of them is public. */
const OF_THE_PAGE: Route[] = [
  ['GET', '/vocabulary', (c) => ask(c, 'hooks.vocabulary', {})],
  ['GET', '/runtimes/:id/standings', (c) => ask(c, 'runs.standings', { runs: numbers(c) })],
  ['GET', '/runtimes/:id/paths', (c) => ask(c, 'events.presentPaths', { events: numbers(c) })],
];

export function addRoutes(app: Hono<Env>): void {
  app.get('/runtimes', async (c) => c.json({ runtimes: await ask(c, 'runtime.list', queryOf(c, 'all')) }));
  app.post('/runtimes', async (c) => {
    const { path } = await bodyOf(c);
    // The rule of Windows accepts a path from `/` too, so it serves every system.
    if (typeof path !== 'string' || !win32.isAbsolute(path.replace(/^~/, '')))
      throw badRequest('The body: path should be an absolute path.');
    const { status, wasRunning } = await call('runtime.start', {}, { path });
    return c.json(status, wasRunning ? 200 : 201);
  });
  app.use('/runtimes/:id/*', withRoot).use('/page/runtimes/:id/*', withRoot);
  app.get('/runtimes/:id/events/stream', (c) => streamEvents(c, queryOf(c, ...EVENT_FILTERS)));
  for (const [base, routes] of Object.entries({ '/runtimes/:id': OF_A_FLINT, '/page': OF_THE_PAGE }))
    for (const [method, path, answer, status] of routes)
      app.on(method, base + path, async (c) => c.json(await answer(c), status));
}

async function upcoming(c: Context<Env>): Promise<object> {
  return { upcoming: await ask(c, 'hooks.upcoming', { ...queryOf(c, 'hook'), limit: limitOf(c) }) };
}

async function listEvents(c: Context<Env>): Promise<object> {
  const [query, limit] = [queryOf(c, ...EVENT_FILTERS, 'before'), limitOf(c)];
  // One more than the limit tells whether there are more.
  const found = await ask(c, 'events.list', { ...query, limit: limit + 1 });
  return { events: 'after' in query ? found.slice(0, limit) : found.slice(-limit), hasMore: found.length > limit };
}

async function listRuns(c: Context<Env>): Promise<object> {
  const limit = limitOf(c);
  const found = await ask(c, 'runs.list', { ...queryOf(c, 'hook', 'failed', 'since', 'before'), limit: limit + 1 });
  return { runs: found.slice(-limit), hasMore: found.length > limit };
}

async function undoRun(c: Context<Env>): Promise<object> {
  const input = { ...(await bodyOf(c)), ...run(c) };
  await ask(c, 'runs.show', run(c), 'not_found');
  const warnings: string[] = [];
  const result = await call('undo', input, { root: c.var.root, tell: ({ text }) => warnings.push(text) });
  return { ...result, warnings };
}

async function hookInBody(c: Context): Promise<object> {
  const { on, ...keys } = await bodyOf(c);
  return { on, keys };
}

async function replaceHook(c: Context<Env>): Promise<object> {
  const { on, revision, ...keys } = await bodyOf(c);
  return ask(c, 'hooks.replace', { ...hook(c), on, keys, revision }, 'not_found', 'conflict');
}

async function applyHook(c: Context<Env>): Promise<object> {
  const { notes, revision, ...others } = await bodyOf(c);
  if (notes === undefined || Object.keys(others).length > 0)
    throw badRequest('The body should have "notes", and besides that only "revision".');
  // An unknown hook is 404, and an unknown note 400.
  await ask(c, 'hooks.show', hook(c), 'not_found');
  return ask(c, 'hooks.run', { ...hook(c), ...(notes === 'all' ? { all: true } : { notes }), revision }, 'conflict');
}

async function withRoot(c: Context<Env>, next: Next): Promise<void> {
  c.set('root', (await ask(c, 'runtime.find', { id: c.req.param('id') }, 'not_found')).root);
  await next();
}
