import { brokenFrontmatter, editNote } from '@flint/notes/edit/edit-note';
import { keyFor } from '@flint/notes/edit/properties';
import { parseNote } from '@flint/notes/frontmatter';
import { noteTitle } from '@flint/notes/names';
import type { PlannedChange } from '../change.ts';
import { planNothing } from '../plan/update.ts';
import type { NoteEdit, Prepare } from './action.ts';
import { editEach } from './targets.ts';
import { templateText } from './template-note.ts';

export const applyTemplate: Prepare<'apply_template'> = async (keys, context) => {
  const notes = await editEach(context, keys.note, planNothing);
  return Promise.all(
    notes.map(async ({ name, plan }): Promise<NoteEdit> => {
      const template = await templateText(context, keys.apply_template, noteTitle(plan(context.places).target ?? ''));
      return { name, plan: (places) => filledIn(plan(places), template) };
    }),
  );
};

function filledIn(change: PlannedChange, template: string): PlannedChange {
  const { text = '', target: path = '' } = change;
  const [note, model] = [parseNote(text), parseNote(template)];
  if (note.error) throw brokenFrontmatter(path, note.error);
  const missing = Object.entries(model.frontmatter).filter(
    ([key]) => !Object.hasOwn(note.frontmatter, keyFor(note.frontmatter, key)),
  );
  const frontmatter = { ...note.frontmatter, ...Object.fromEntries(missing) };
  const body = note.body.trim() === '' && model.body.trim() !== '' ? model.body : note.body;
  // A blank note takes the template's own layout and comments too.
  return { ...change, text: editNote(text.trim() === '' ? template : text, { frontmatter, body }, path) };
}
