import { flintsOnThisMachine } from '@flint/api/hooks/overview';
import { runtimeId } from '@flint/store/state-folder';
import type { HttpBindings } from '@hono/node-server';
import type { Context, Next } from 'hono';
import * as z from 'zod/mini';
import { Refusal } from '../refusal.ts';

export interface Env {
  Bindings: HttpBindings;
  /** `root` is the Flint that `:id` names. */
  Variables: { root: string };
}

export const DEFAULT_LIMIT = 200;
export const LARGEST_LIMIT = 1000;

export async function withRoot(c: Context<Env>, next: Next): Promise<void> {
  const id = c.req.param('id');
  const root = (await flintsOnThisMachine()).find((path) => runtimeId(path) === id);
  if (!root)
    throw new Refusal(404, `No Flint on this machine has the id "${id}".`, 'GET /runtimes?all=true lists them.');
  c.set('root', root);
  await next();
}

/** An optional whole number in a query. */
export function whole(least = 0, most: number = Number.MAX_SAFE_INTEGER): z.ZodMiniOptional<z.ZodMiniType<number>> {
  const fits = (text: string): boolean => /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;
  const range = most === Number.MAX_SAFE_INTEGER ? '' : ` from ${least} to ${most}`;
  return z.optional(z.pipe(z.string().check(z.refine(fits, `should be a whole number${range}`)), z.transform(Number)));
}

export function flag(): z.ZodMiniOptional<z.ZodMiniType<boolean>> {
  return z.optional(z.stringbool());
}
