import { type AddedText, addText } from '@flint/notes/edit/add-text';
import * as z from 'zod/mini';
import { key, text } from '../../config/schema.ts';
import { type ActionContext, declareAction, described, type NoteEdit, note } from '../action.ts';

const heading = key(text(), 'The heading under which the text goes. It is made if it is missing.');

export const append = declareAction({
  label: 'Add text at the end',
  schema: z.strictObject({ append: described(text(), 'Adds lines at the end.'), heading, note }),
  changes: 'text',
  plan: (keys, context) => adding({ text: keys.append, at: 'end', heading: keys.heading }, context),
});

export const prepend = declareAction({
  label: 'Add text at the start',
  schema: z.strictObject({ prepend: described(text(), 'Adds lines at the start.'), heading, note }),
  changes: 'text',
  plan: (keys, context) => adding({ text: keys.prepend, at: 'start', heading: keys.heading }, context),
});

async function adding(templates: AddedText, { render }: ActionContext): Promise<NoteEdit | undefined> {
  const lines = await render.text(templates.text);
  if (lines.trim() === '') return undefined;
  const under = templates.heading && (await render.text(templates.heading)).replace(/\s+/g, ' ').trim();
  const added = { text: lines, at: templates.at, heading: under };
  return { do: 'rewrite', ifMissing: 'create', text: (old, path) => addText(old, added, path) };
}
