import { withItems, withoutItems } from '@flint/notes/edit/lists';
import { withProperty } from '@flint/notes/edit/properties';
import type { Frontmatter, JsonValue } from '@flint/notes/values';
import * as z from 'zod/mini';
import { texts } from './inputs.ts';
import { withPairs } from './pairs.ts';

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
