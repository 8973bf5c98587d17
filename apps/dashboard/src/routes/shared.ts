import type { HttpBindings } from '@hono/node-server';
import * as z from 'zod/mini';

export interface Env {
  Bindings: HttpBindings;
  /** `root` is the Flint that `:id` names. */
  Variables: { root: string };
}

export const DEFAULT_LIMIT = 200;
export const LARGEST_LIMIT = 1000;

/** An optional whole number in a query. */
export function whole(least = 0, most: number = Number.MAX_SAFE_INTEGER): z.ZodMiniOptional<z.ZodMiniType<number>> {
  const fits = (text: string): boolean => /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;
  const range = most === Number.MAX_SAFE_INTEGER ? '' : ` from ${least} to ${most}`;
  return z.optional(z.pipe(z.string().check(z.refine(fits, `should be a whole number${range}`)), z.transform(Number)));
}

export function flag(): z.ZodMiniOptional<z.ZodMiniType<boolean>> {
  return z.optional(z.stringbool());
}
