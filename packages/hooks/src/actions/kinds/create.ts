import { FlintError } from '@flint/files/error';
import { editNote } from '@flint/notes/edit/edit-note';
import { withProperty } from '@flint/notes/edit/properties';
import { parseNote } from '@flint/notes/frontmatter';
import { noteTitle } from '@flint/notes/names';
import * as z from 'zod/mini';
import { key, text } from '../../config/schema.ts';
import { PATH } from '../../templates/formats.ts';
import { declareAction, described, table } from '../action.ts';

export const create = declareAction({
  label: 'Make a note',
  schema: z.strictObject({
    create: described(text('a path in quotes'), 'Makes a note, unless it exists.'),
    template: key(text('a note in quotes'), 'The template note to start from.'),
    frontmatter: key(table('{ status = "todo" }'), 'Its properties.'),
    body: key(z.string({ error: 'text in quotes' }), 'Its text.'),
  }),
  changes: 'new note',
  isSlow: true,
  template: (keys) => keys.template,
  async plan(keys, { render, templateText, listKeys }) {
    const path = await render.text(keys.create, PATH);
    if (/(?:^|\/)$/.test(path)) throw new FlintError(`"${path}" names no note.`, 'End the path with its name.');
    const start = keys.template === undefined ? '' : await templateText(keys.template, noteTitle(path));
    const model = parseNote(start);
    const lists = listKeys();
    const frontmatter = Object.entries(await render.table(keys.frontmatter ?? {})).reduce(
      (edited, [name, value]) => withProperty(edited, name, value, lists),
      model.frontmatter,
    );
    const added = await render.text(keys.body ?? '');
    const body = added === '' ? model.body : withLineEnd(model.body) + withLineEnd(added);
    return { do: 'create', path, text: editNote(start, { frontmatter, body }, path) };
  },
});

function withLineEnd(lines: string): string {
  return /[^\r\n]$/.test(lines) ? `${lines}\n` : lines;
}
