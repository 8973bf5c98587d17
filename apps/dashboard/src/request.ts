// Turns a request into the input of an operation. The operation checks the values.
import { call, FlintError, type Input, type OperationName, type Result } from '@flint/api';
import { isTable } from '@flint/api/hooks';
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import * as z from 'zod/mini';
import { type CodeWithStatus, withStatus } from './refusal.ts';

const USUAL_LIMIT = 200;
const LARGEST_LIMIT = 1000;

export interface Env {
  Bindings: HttpBindings;
  /** `root` is the Flint that `:id` names. */
  Variables: { root: string };
}

/** Calls an operation on the request's Flint. A failure with one of the `codes` gets the status of that code. */
export function ask<Name extends OperationName>(
  c: Context<Env>,
  name: Name,
  input: { [Key in keyof Input<Name>]?: unknown },
  ...codes: CodeWithStatus[]
): Promise<Result<Name>> {
  return call(name, input as Input<Name>, { root: c.var.root }).catch((error: unknown) => {
    throw withStatus(error, codes);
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
