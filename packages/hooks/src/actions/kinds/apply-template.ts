import { brokenFrontmatter, editNote } from '@flint/notes/edit/edit-note';
import { keyFor } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { noteTitle } from '@flint/notes/names';
import * as z from 'zod/mini';
import { text } from '../../config/schema.ts';
import { declareAction, described, note } from '../action.ts';

export const applyTemplate = declareAction({
  label: 'Apply a template',
  schema: z.strictObject({
    apply_template: described(
      text('a note in quotes'),
      'Fills in missing properties, and an empty body, from a template.',
    ),
    note,
  }),
  changes: 'text',
  isSlow: true,
  template: (keys) => keys.apply_template,
  plan: async (keys, { templateText }) => ({
    do: 'rewrite',
    text: async (old, path) => filledIn(old, await templateText(keys.apply_template, noteTitle(path)), path),
  }),
});

function filledIn(old: string, template: string, path: string): string {
  const [present, model] = [parseNote(old), parseNote(template)];
  if (present.error) throw brokenFrontmatter(path, present.error);
  const missing = Object.entries(model.frontmatter).filter(
    ([key]) => !Object.hasOwn(present.frontmatter, keyFor(present.frontmatter, key)),
  );
  const frontmatter = { ...present.frontmatter, ...Object.fromEntries(missing) };
  const body = present.body.trim() === '' && model.body.trim() !== '' ? model.body : present.body;
  // A blank note takes the template's own layout and comments too.
  return editNote(old.trim() === '' ? template : old, { frontmatter, body }, path);
}
