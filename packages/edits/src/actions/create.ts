import { FlintError } from '@flint/files/error';
import { PATH } from '@flint/hooks/templates/formats';
import { editNote } from '@flint/notes/edit/edit-note';
import { withProperty } from '@flint/notes/edit/properties';
import { parseNote } from '@flint/notes/frontmatter';
import { noteTitle } from '@flint/notes/names';
import { planNothing } from '../plan/update.ts';
import type { Prepare } from './action.ts';
import { placeOf } from './targets.ts';
import { templateText } from './template-note.ts';

export const create: Prepare<'create'> = async (keys, context) => {
  const { places, render } = context;
  const written = await render.text(keys.create, PATH);
  if (/(?:^|\/)$/.test(written)) throw new FlintError(`"${written}" names no note.`, 'End the path with its name.');
  const { path } = placeOf(places, written);

  const start = keys.template === undefined ? '' : await templateText(context, keys.template, noteTitle(path));
  const model = parseNote(start);
  const listKeys = places.obsidian.listKeys();
  const frontmatter = Object.entries(await render.table(keys.frontmatter ?? {})).reduce(
    (edited, [key, value]) => withProperty(edited, key, value, listKeys),
    model.frontmatter,
  );
  const added = await render.text(keys.body ?? '');
  const body = added === '' ? model.body : ended(model.body) + ended(added);
  const text = editNote(start, { frontmatter, body }, path);
  return [
    {
      name: path,
      plan(now) {
        const place = placeOf(now, written);
        return place.exists ? planNothing(now, place) : { operation: 'create', target: place.path, text };
      },
    },
  ];
};

function ended(text: string): string {
  return /[^\r\n]$/.test(text) ? `${text}\n` : text;
}
