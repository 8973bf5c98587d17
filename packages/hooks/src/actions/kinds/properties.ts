import { editProperties } from '@flint/notes/edit/edit-note';
import { withItems, withoutItems, withProperty } from '@flint/notes/edit/properties';
import type { Frontmatter, JsonValue } from '@flint/notes/values';
import * as z from 'zod/mini';
import { key } from '../../config/schema.ts';
import { isTemplate } from '../../templates/parse.ts';
import { declareAction, described, type NoteEdit, note, table, texts } from '../action.ts';

export const set = declareAction({
  label: 'Set properties',
  schema: z.strictObject({ set: described(table('{ status = "done" }'), 'Sets properties.'), note }),
  changes: 'text',
  properties: (keys) => Object.keys(keys.set),
  async plan(keys, { render, listKeys }) {
    const [values, lists] = [await render.table(keys.set), listKeys()];
    return editing(Object.entries(values), (all, name, value) => withProperty(all, name, value, lists));
  },
});

export const unset = declareAction({
  label: 'Remove properties',
  schema: z.strictObject({ unset: described(texts('a list of property names'), 'Removes properties.'), note }),
  changes: 'text',
  properties: (keys) => [keys.unset].flat(),
  *faults(keys) {
    if ([keys.unset].flat().some(isTemplate)) yield ['unset', 'the name of a property cannot be a template.'];
  },
  plan: async (keys) =>
    editing(
      [keys.unset].flat().map((name) => [name, undefined]),
      withProperty,
    ),
});

export const add = declareAction({
  label: 'Add to a list',
  schema: z.strictObject({
    add: described(table('{ tags = "done" }'), 'Adds items to lists.'),
    skip_missing: key(z.boolean({ error: 'true or false' }), 'Passes over a link in "note" that leads nowhere.'),
    note,
  }),
  changes: 'text',
  properties: (keys) => Object.keys(keys.add),
  plan: async (keys, { render }) =>
    editing(itemsOf(await render.table(keys.add)), withItems, keys.skip_missing ? 'skip' : undefined),
});

export const remove = declareAction({
  label: 'Remove from a list',
  schema: z.strictObject({ remove: described(table('{ tags = "inbox" }'), 'Removes items from lists.'), note }),
  changes: 'text',
  properties: (keys) => Object.keys(keys.remove),
  // A link that leads nowhere has nothing to remove. Every rename and deletion leaves such a link in `from`.
  plan: async (keys, { render }) => editing(itemsOf(await render.table(keys.remove)), withoutItems, 'skip'),
});

function editing<Value>(
  entries: [name: string, value: Value][],
  change: (frontmatter: Frontmatter, name: string, value: Value) => Frontmatter,
  ifMissing?: 'skip',
): NoteEdit {
  const edit = (frontmatter: Frontmatter): Frontmatter =>
    entries.reduce((edited, [name, value]) => change(edited, name, value), frontmatter);
  return { do: 'rewrite', ifMissing, text: (text, path) => editProperties(text, edit, path) };
}

/** An item that comes out empty is left out, so a template can choose to give none. */
function itemsOf(lists: Frontmatter): [name: string, item: JsonValue][] {
  return Object.entries(lists).flatMap(([name, value]) =>
    [value]
      .flat()
      .flat()
      .flatMap((item): [string, JsonValue][] => (item === null || item === '' ? [] : [[name, item]])),
  );
}
