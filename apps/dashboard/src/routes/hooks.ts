import { planApplication, previewApplication, queueApplication } from '@flint/api/hooks/apply-hook';
import { type Failure, FlintError } from '@flint/files/error';
import { matcherWarnings } from '@flint/hooks/config/matcher-warnings';
import { loadConfig } from '@flint/vault/config-file';
import {
  addHook,
  draftHook,
  removeHook,
  replaceHook,
  requireRevision,
  setHookEnabled,
  type WrittenHook,
  writtenHook,
} from '@flint/vault/edit-hooks';
import { findHook, type HookInfo, infoOf, listHooks } from '@flint/vault/list-hooks';
import { type Context, Hono } from 'hono';
import * as z from 'zod/mini';
import { bodyOf, queryOf, Refusal } from '../refusal.ts';
import { DEFAULT_LIMIT, type Env, LARGEST_LIMIT, whole } from './shared.ts';

/** Public: a hook with what it takes to edit it. */
export type HookDetails = HookInfo & WrittenHook & { warnings: Failure[] };

export function hookRoutes(): Hono<Env> {
  const routes = new Hono<Env>();
  routes.get('/', (c) => c.json({ hooks: listHooks(c.var.root) }));
  routes.post('/', async (c) => {
    // The other keys are checked by the configuration's own validator.
    const { on, ...keys } = await bodyOf(c, z.looseObject({ on: z.string() }));
    return c.json(await addHook(c.var.root, on, withoutNulls(keys)), 201);
  });
  routes.get('/:name', (c) => c.json(detailsOf(c.var.root, nameOf(c))));
  routes.put('/:name', async (c) => {
    const { on, revision, ...keys } = await bodyOf(c, z.looseObject({ on: z.string(), revision: z.string() }));
    const { name } = await replaceHook(c.var.root, nameOf(c), on, withoutNulls(keys), revision);
    return c.json(detailsOf(c.var.root, name));
  });
  routes.post('/preview', async (c) => {
    const { limit } = queryOf(c, z.object({ limit: whole(1, LARGEST_LIMIT) }));
    const { on, ...keys } = await bodyOf(c, z.looseObject({ on: z.string() }));
    const plan = planApplication(c.var.root, draftHook(on, { name: 'draft', ...withoutNulls(keys) }), 'all');
    const preview = await previewApplication(c.var.root, plan, limit ?? DEFAULT_LIMIT);
    return c.json({ ...preview, total: plan.events.length });
  });
  routes.post('/:name/run', async (c) => {
    const which = z.union([z.literal('all'), z.array(z.string())], 'should be "all" or a list of notes');
    const { notes, revision } = await bodyOf(c, z.strictObject({ notes: which, revision: z.optional(z.string()) }));
    const name = nameOf(c);
    requireRevision(c.var.root, name, revision);
    return c.json(await queueApplication(c.var.root, planApplication(c.var.root, name, notes)), 202);
  });
  routes.patch('/:name', async (c) => {
    const { enabled } = await bodyOf(c, z.strictObject({ enabled: z.boolean() }));
    return c.json(await setHookEnabled(c.var.root, nameOf(c), enabled));
  });
  routes.delete('/:name', async (c) => c.json(await removeHook(c.var.root, nameOf(c))));
  return routes;
}

function detailsOf(root: string, name: string): HookDetails {
  const config = loadConfig(root);
  const hook = findHook(config, name);
  return { ...infoOf(hook, root), ...writtenHook(root, name), warnings: matcherWarnings(hook, config.runtime.watch) };
}

function nameOf(c: Context<Env>): string {
  const config = loadConfig(c.var.root);
  try {
    return findHook(config, c.req.param('name') ?? '').name;
  } catch (error) {
    throw error instanceof FlintError ? new Refusal(404, error.message, error.fix) : error;
  }
}

/** TOML has no null; a listing gives one for a key that is not set. */
function withoutNulls(keys: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== null));
}
