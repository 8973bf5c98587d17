import { FlintError } from '@flint/files/error';
import * as z from 'zod/mini';
import { text } from '../../config/schema.ts';
import { PATH } from '../../templates/formats.ts';
import { declareAction, described, note } from '../action.ts';

export const move = declareAction({
  label: 'Move to a folder',
  schema: z.strictObject({
    move: described(text('a folder in quotes'), "Moves the note into a folder, from the Flint's root."),
    note,
  }),
  changes: 'place',
  isSlow: true,
  async plan(keys, { render }) {
    const folder = await render.text(keys.move, PATH);
    if (folder === '') throw new FlintError('The folder to move to is empty.', 'Have the template always give one.');
    return { do: 'move', folder };
  },
});

export const rename = declareAction({
  label: 'Rename the note',
  schema: z.strictObject({ rename: described(text('a name in quotes'), 'Renames the note.'), note }),
  changes: 'place',
  isSlow: true,
  plan: async (keys, { render }) => ({ do: 'rename', title: await render.text(keys.rename, PATH) }),
});

export const archive = declareAction({
  label: 'Archive the note',
  schema: z.strictObject({
    archive: described(z.literal(true, { error: 'true' }), 'Moves the note into the archive.'),
    note,
  }),
  changes: 'place',
  isSlow: true,
  plan: async () => ({ do: 'archive' }),
});
