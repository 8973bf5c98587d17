import * as z from 'zod/mini';
import { text } from '../../config/schema.ts';
import { declareAction, described } from '../action.ts';

export const notify = declareAction({
  label: 'Show a notice',
  schema: z.strictObject({ notify: described(text(), 'Shows a desktop notice.') }),
  changes: 'nothing',
  async plan(keys, { render }) {
    const notice = (await render.text(keys.notify)).trim();
    if (notice === '') return undefined;
    return { do: 'notify', text: notice, would: `show the notice "${notice.slice(0, 200)}"` };
  },
});
