import { typedValue, withItems, withoutItems, withProperty } from '@flint/notes/edit/properties';
import type { Frontmatter, JsonValue } from '@flint/notes/values';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';
import { texts } from './inputs.ts';

const value = z.custom<JsonValue>(
  (given) => z.json().safeParse(given).success,
  'should be text, a number, true, false, null, or a list or table of those',
);
const properties = z.optional(
  z
    .record(z.string(), value)
    .check(z.refine((given) => Object.keys(given).every((key) => key.trim() !== ''), 'should have no empty key')),
);

/** `values` are typed. `pairs` are `key=value` texts, as the command line takes them. */
export const newProperties = { values: properties, pairs: z.optional(texts) };

/** `add` and `remove` change the items of lists. */
export const changedProperties = { ...newProperties, add: properties, remove: properties, unset: z.optional(texts) };

type Changes = z.output<z.ZodMiniObject<typeof changedProperties>>;

/** `listKeys` are the properties that the vault declares as lists. */
export function withChanges(frontmatter: Frontmatter, changes: Changes, listKeys: readonly string[]): Frontmatter {
  const { unset = [], values = {}, pairs = [], add = {}, remove = {} } = changes;
  let result = frontmatter;
  for (const key of unset) result = withProperty(result, key, undefined);
  for (const [key, given] of Object.entries(values)) result = withProperty(result, key, given, listKeys);
  for (const [key, items] of Object.entries(add)) result = withItems(result, key, items);
  for (const [key, items] of Object.entries(remove)) result = withoutItems(result, key, items);
  return withPairs(result, pairs, listKeys);
}

/** Applies each `key=value`, `key+=item` and `key-=item` in turn. `listKeys` are the properties declared as lists. */
function withPairs(frontmatter: Frontmatter, pairs: string[], listKeys: readonly string[]): Frontmatter {
  return pairs.reduce((result, pair) => {
    const sign = /^[^=]*([+-])=/.exec(pair)?.[1];
    const [key, text] = splitPair(sign ? pair.replace(`${sign}=`, '=') : pair);
    if (!sign) return withProperty(result, key, typedValue(text), listKeys);
    if (text.trim() === '') throw invalidInput(`"${pair}" names no item.`, `Write it as ${key}${sign}=item.`);
    return (sign === '+' ? withItems : withoutItems)(result, key, typedValue(text.trim()));
  }, frontmatter);
}

function splitPair(pair: string): [key: string, value: string] {
  const at = pair.indexOf('=');
  const key = pair.slice(0, Math.max(at, 0)).trim();
  if (key !== '') return [key, pair.slice(at + 1)];
  throw invalidInput(`"${pair}" is not key=value.`, 'Write it as status=done, and quote a value with spaces.');
}
