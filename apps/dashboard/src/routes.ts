// The routes that need the token. Each turns its request into the input of an operation.
import { win32 } from 'node:path';
import { call, type Input } from '@flint/api';
import { type Context, Hono, type Next } from 'hono';
import { ask, badRequest, bodyOf, type Env, limitOf, queryOf } from './request.ts';
import { streamEvents } from './stream.ts';

const EVENT_FILTERS = ['type', 'since', 'note', 'search', 'runs', 'after'];

export function runtimeRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  routes.get('/', async (c) => c.json({ runtimes: await ask(c, 'runtime.list', queryOf(c, 'all')) }));
  routes.post('/', async (c) => {
    const { path } = await bodyOf(c);
    // The rule of Windows accepts a path from `/` too, so it serves every system.
    if (typeof path !== 'string' || !win32.isAbsolute(path.replace(/^~/, '')))
      throw badRequest('The body: path should be an absolute path.');
    const { status, wasRunning } = await call('runtime.start', {}, { path });
    return c.json(status, wasRunning ? 200 : 201);
  });

  routes.use('/:id/*', withRoot);
  routes.get('/:id', async (c) => c.json(await ask(c, 'runtime.status', { orDegraded: true })));
  routes.delete('/:id', async (c) => {
    await ask(c, 'runtime.stop', {});
    return c.json(await ask(c, 'runtime.status', { orDegraded: true }));
  });
  routes.get('/:id/doctor', async (c) => c.json(await ask(c, 'doctor', {})));
  routes.get('/:id/recipes', async (c) => c.json({ recipes: await ask(c, 'hooks.recipes', {}) }));
  routes.get('/:id/activity', async (c) => c.json(await ask(c, 'runs.activity', queryOf(c, 'period'))));
  routes.get('/:id/upcoming', async (c) =>
    c.json({ upcoming: await ask(c, 'hooks.upcoming', { ...queryOf(c, 'hook'), limit: limitOf(c) }) }),
  );
  routes.route('/:id/events', eventRoutes());
  routes.route('/:id/runs', runRoutes());
  routes.route('/:id/hooks', hookRoutes());
  return routes;
}

/** What only the page asks for. None of it is public. */
export function pageRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  const numbers = (c: Context): number[] | undefined => c.req.query('of')?.split(',').filter(Boolean).map(Number);
  routes.get('/vocabulary', async (c) => c.json(await ask(c, 'hooks.vocabulary', {})));
  routes.use('/runtimes/:id/*', withRoot);
  routes.get('/runtimes/:id/standings', async (c) => c.json(await ask(c, 'runs.standings', { runs: numbers(c) })));
  routes.get('/runtimes/:id/paths', async (c) => c.json(await ask(c, 'events.presentPaths', { events: numbers(c) })));
  return routes;
}

function eventRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  routes.get('/', async (c) => {
    const [query, limit] = [queryOf(c, ...EVENT_FILTERS, 'before'), limitOf(c)];
    // One more than the limit tells whether there are more.
    const found = await ask(c, 'events.list', { ...query, limit: limit + 1 });
    return c.json({
      events: 'after' in query ? found.slice(0, limit) : found.slice(-limit),
      hasMore: found.length > limit,
    });
  });
  routes.get('/stream', (c) => streamEvents(c, queryOf(c, ...EVENT_FILTERS)));
  routes.get('/:event', async (c) =>
    c.json(await ask(c, 'hooks.explain', { event: c.req.param('event') }, 'not_found')),
  );
  return routes;
}

function runRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  const run = (c: Context): number => Number(c.req.param('run'));
  routes.get('/', async (c) => {
    const limit = limitOf(c);
    const found = await ask(c, 'runs.list', { ...queryOf(c, 'hook', 'failed', 'since', 'before'), limit: limit + 1 });
    return c.json({ runs: found.slice(-limit), hasMore: found.length > limit });
  });
  routes.post('/retry', async (c) => c.json(await ask(c, 'runs.retry', await bodyOf(c)), 202));
  routes.post('/dismiss', async (c) => c.json(await ask(c, 'runs.dismiss', await bodyOf(c))));
  routes.get('/:run{[0-9]+}', async (c) => c.json(await ask(c, 'runs.show', { run: run(c) }, 'not_found')));
  routes.post('/:run{[0-9]+}/retry', async (c) =>
    c.json(await ask(c, 'runs.retry', { run: run(c) }, 'not_found'), 202),
  );
  routes.post('/:run{[0-9]+}/dismiss', async (c) => c.json(await ask(c, 'runs.dismiss', { run: run(c) }, 'not_found')));
  routes.post('/:run{[0-9]+}/undo', async (c) => {
    const input: Input<'undo'> = { ...(await bodyOf(c)), run: run(c) };
    await ask(c, 'runs.show', { run: run(c) }, 'not_found');
    const warnings: string[] = [];
    const result = await call('undo', input, { root: c.var.root, tell: ({ text }) => warnings.push(text) });
    return c.json({ ...result, warnings });
  });
  return routes;
}

function hookRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  const named = (c: Context): { hook?: string } => ({ hook: c.req.param('name') });
  routes.get('/', async (c) => c.json({ hooks: await ask(c, 'hooks.list', {}) }));
  routes.post('/', async (c) => {
    const { on, ...keys } = await bodyOf(c);
    return c.json(await ask(c, 'hooks.add', { on, keys }), 201);
  });
  routes.post('/preview', async (c) => {
    const { on, ...keys } = await bodyOf(c);
    return c.json(await ask(c, 'hooks.preview', { on, keys, limit: limitOf(c) }));
  });
  routes.get('/:name', async (c) => c.json(await ask(c, 'hooks.show', named(c), 'not_found')));
  routes.put('/:name', async (c) => {
    const { on, revision, ...keys } = await bodyOf(c);
    return c.json(await ask(c, 'hooks.replace', { ...named(c), on, keys, revision }, 'not_found', 'conflict'));
  });
  routes.patch('/:name', async (c) =>
    c.json(await ask(c, 'hooks.setEnabled', { ...(await bodyOf(c)), ...named(c) }, 'not_found')),
  );
  routes.delete('/:name', async (c) => c.json(await ask(c, 'hooks.remove', named(c), 'not_found')));
  routes.post('/:name/run', async (c) => {
    const { notes, revision, ...others } = await bodyOf(c);
    if (notes === undefined || Object.keys(others).length > 0)
      throw badRequest('The body should have "notes", and besides that only "revision".');
    // An unknown hook is 404, and an unknown note 400.
    await ask(c, 'hooks.show', named(c), 'not_found');
    const which = notes === 'all' ? { all: true } : { notes };
    return c.json(await ask(c, 'hooks.run', { ...named(c), ...which, revision }, 'conflict'), 202);
  });
  return routes;
}

async function withRoot(c: Context<Env>, next: Next): Promise<void> {
  c.set('root', (await ask(c, 'runtime.find', { id: c.req.param('id') }, 'not_found')).root);
  await next();
}
