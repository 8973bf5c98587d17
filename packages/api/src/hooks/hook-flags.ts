// Reads a matcher and actions as they are typed after `flint hooks add`.

import { FlintError } from '@flint/files/error';
import { parseToml, type TomlTable } from '@flint/files/toml-parse';
import { withDatesAsText } from '@flint/hooks/config/parse';
import { parseFieldFilter } from '@flint/hooks/match/condition-mistakes';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';

const NAMES = z.enum([
  'match',
  'field',
  'from',
  'to',
  'text',
  'heading',
  'open',
  'tag',
  'status',
  'source',
  'where',
  'action',
]);

export const hookFlags = z.prefault(z.partialRecord(NAMES, z.optional(z.array(z.string()))), {});
type Flags = z.output<typeof hookFlags>;

export function keysOfFlags(flags: Flags): TomlTable {
  const matcher = matcherOf(flags);
  return { ...(matcher !== undefined && { matcher }), ...(flags.action && { actions: flags.action.map(actionOf) }) };
}

/** An inline table, with or without its braces. */
function actionOf(text: string): unknown {
  try {
    return withDatesAsText(parseToml(`action = ${/^\s*\{/.test(text) ? text : `{ ${text} }`}`, '').action);
  } catch (cause) {
    const fix = `Write it as in flint-hooks.toml: --action 'set = { completed = "{{ today }}" }'.`;
    throw new FlintError('An --action is not valid TOML.', fix, { cause, code: 'invalid_input' });
  }
}

/** The matcher in the shortest form that the configuration has for it. */
function matcherOf(flags: Flags): unknown {
  const { match, field, from, to, text, heading, open, tag, status, source, where = [] } = flags;
  const given = Object.entries({ path: match, field, from, to, heading, open, tag, status, source });
  const matcher: Record<string, unknown> = tableOf(
    given.flatMap(([key, values = []]) => values.map((value): [string, string] => [key, value])),
  );
  if (text) matcher.text = tableOf(text.map((glob) => ['like', glob]));
  if (where.length > 0) return { ...matcher, where: whereOf(where) };
  return Object.keys(matcher).every((key) => key === 'path') ? matcher.path : matcher;
}

/** Values for one key make a list, and comparisons make one table. */
function whereOf(filters: string[]): object {
  const parsed = filters.map(parseFieldFilter);
  const entries = [...new Set(parsed.map(([key]) => key))].map((key) => {
    const given = parsed.flatMap(([other, expected]) => (other === key ? expected : []));
    const values = given.filter((expected) => typeof expected === 'string');
    if (values.length === given.length) return [key, values.length === 1 ? values[0] : values];
    if (values.length > 0)
      throw invalidInput(`--where has both a value and a comparison for ${key}.`, 'Keep one of them.');
    return [key, tableOf(given.flatMap((table) => Object.entries(table) as [string, string][]))];
  });
  return Object.fromEntries(entries);
}

/** A key that comes more than once gets a list. */
function tableOf(pairs: [key: string, value: string][]): Record<string, string | string[]> {
  const table = new Map<string, string | string[]>();
  for (const [key, value] of pairs) table.set(key, table.has(key) ? [table.get(key) ?? [], value].flat() : value);
  return Object.fromEntries(table);
}
