import * as z from 'zod/mini';
import { text } from '../../config/schema.ts';
import { declareAction, described } from '../action.ts';

export const run = declareAction({
  label: 'Run a script',
  schema: z.strictObject({ run: described(text(), 'A script file or a shell command. Never a template.') }),
  changes: 'nothing',
  command: (keys) => keys.run,
  plan: async (keys) => ({ do: 'run', would: `run ${keys.run}` }),
});
