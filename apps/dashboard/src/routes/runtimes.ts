import { diagnose } from '@flint/api/hooks/doctor';
import { flintsOnThisMachine, statusWithoutFail } from '@flint/api/hooks/overview';
import { startRuntime } from '@flint/daemon/client/start';
import { stopRuntime } from '@flint/daemon/client/stop';
import { listRecipes } from '@flint/vault/recipes';
import { findRoot } from '@flint/workspace/root';
import { Hono } from 'hono';
import * as z from 'zod/mini';
import { bodyOf, queryOf } from '../refusal.ts';
import { historyRoutes } from './history.ts';
import { hookRoutes } from './hooks.ts';
import { type Env, flag, withRoot } from './shared.ts';

export function runtimeRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  routes.get('/', async (c) => {
    const { all } = queryOf(c, z.object({ all: flag() }));
    const runtimes = await Promise.all((await flintsOnThisMachine()).map(statusWithoutFail));
    return c.json({ runtimes: runtimes.filter(({ status }) => all || status !== 'stopped') });
  });
  routes.post('/', async (c) => {
    const absolute = z.string().check(z.regex(/^~?\/[^\0]*$/, 'should be an absolute path'));
    const { path } = await bodyOf(c, z.object({ path: absolute }));
    const { status, wasRunning } = await startRuntime(findRoot(path));
    return c.json(status, wasRunning ? 200 : 201);
  });

  routes.use('/:id/*', withRoot);
  routes.get('/:id', async (c) => c.json(await statusWithoutFail(c.var.root)));
  routes.delete('/:id', async (c) => {
    await stopRuntime(c.var.root);
    return c.json(await statusWithoutFail(c.var.root));
  });
  routes.get('/:id/doctor', async (c) => c.json(await diagnose(c.var.root)));
  routes.get('/:id/recipes', (c) => c.json({ recipes: listRecipes(c.var.root) }));
  routes.route('/:id', historyRoutes());
  routes.route('/:id/hooks', hookRoutes());
  return routes;
}
