// Turns a request into the input of an operation. The operation checks the values.
import { type Caller, call, FlintError, type Input, type OperationName, type Result } from '@flint/api';
import { isTable } from '@flint/api/hooks';
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import * as z from 'zod/mini';
import { Refusal } from './refusal.ts';

const STATUSES = { not_found: 404, conflict: 409 } as const;
const USUAL_LIMIT = 200;
const LARGEST_LIMIT = 1000;

export interface Env {
  Bindings: HttpBindings;
  /** `root` is the Flint that `:id` names. */
  Variables: { root: string };
}

/**
 * Calls an operation on the request's Flint. A failure gets the status of its code, if that is among `codes`. A route
 * lists the codes that are about its address or its `revision`: an unknown hook is 404 in the address, and a bad request
 * in a query or a body.
 */
export function ask<Name extends OperationName>(
  c: Context<Env>,
  name: Name,
  input: { [Key in keyof Input<Name>]?: unknown },
  ...codes: (keyof typeof STATUSES)[]
): Promise<Result<Name>> {
  // An answer has no place for a warning, such as that of a damaged registry, so it goes to the server's log.
  const caller: Caller = { root: c.var.root, tell: ({ text }) => console.error(text) };
  return call(name, input as Input<Name>, caller).catch((error: FlintError) => {
    const code = codes.find((each) => each === error.code);
    throw code ? new Refusal(STATUSES[code], error.message, error.fix) : error;
  });
}

/** These keys of the query, as numbers and flags where they are such. An empty value counts as none. */
export function queryOf(c: Context, ...keys: string[]): Record<string, unknown> {
  const typed = (key: string, text: string): unknown => {
    if (key === 'all' || key === 'failed') return z.stringbool().safeParse(text).data ?? text;
    return ['before', 'after', 'limit'].includes(key) && /^\d+$/.test(text) ? Number(text) : text;
  };
  const given = Object.entries(c.req.query()).filter(([key, text]) => keys.includes(key) && text !== '');
  return Object.fromEntries(given.map(([key, text]) => [key, typed(key, text)]));
}

/** The server bounds the size of its answers. */
export function limitOf(c: Context): number {
  const { limit = USUAL_LIMIT } = queryOf(c, 'limit');
  if (typeof limit === 'number' && limit >= 1 && limit <= LARGEST_LIMIT) return limit;
  throw badRequest(`The query: limit should be a whole number from 1 to ${LARGEST_LIMIT}.`);
}

/** No body counts as `{}`. */
export async function bodyOf(c: Context): Promise<Record<string, unknown>> {
  const text = await c.req.text();
  let body: unknown;
  try {
    body = JSON.parse(text || '{}');
  } catch {
    throw badRequest('The body is not valid JSON.');
  }
  if (isTable(body)) return body;
  throw badRequest('The body should be one JSON object.');
}

export function badRequest(message: string): FlintError {
  return new FlintError(message, 'Correct the request; docs/server.md lists the routes.', { code: 'invalid_input' });
}
