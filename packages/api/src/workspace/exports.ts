import { buildExports, exportStatuses } from '@flint/exports/build';
import * as z from 'zod/mini';
import { recoverFirst } from '../notes/recover-first.ts';
import { flag, maybeText, nothing, operation, warnerOf } from './shared.ts';

export const build = operation(z.strictObject({ name: maybeText, strict: flag }), async (input, context) => {
  await recoverFirst(context);
  return buildExports(context.root, input, context.reporter, warnerOf(context));
});

export const status = operation(nothing, (_, { root, reporter }) => exportStatuses(root, reporter.progress));
