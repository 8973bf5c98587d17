import { type AddedText, addText } from '@flint/notes/edit/add-text';
import { planAddText } from '../plan/add-text.ts';
import type { ActionContext, NoteEdit, Prepare } from './action.ts';
import { editEach } from './targets.ts';

export const append: Prepare<'append'> = (keys, context) => adding(context, keys.append, 'end', keys);
export const prepend: Prepare<'prepend'> = (keys, context) => adding(context, keys.prepend, 'start', keys);

async function adding(
  context: ActionContext,
  template: string,
  at: AddedText['at'],
  keys: { note?: string | string[]; heading?: string },
): Promise<NoteEdit[]> {
  const text = await context.render.text(template);
  if (text.trim() === '') return [];
  const heading = keys.heading && (await context.render.text(keys.heading)).replace(/\s+/g, ' ').trim();
  const added = { text, at, heading };
  return editEach(
    context,
    keys.note,
    (places, note) => planAddText(places, note, added),
    (_, { path }) => ({ operation: 'create', target: path, text: addText('', added, path) }),
  );
}
