import { buildExports, exportStatuses } from '@flint/exports/build';
import { recoverFirst } from '../notes/recover-first.ts';
import { operation } from '../operation.ts';
import { flag, maybeText, warnerOf } from './shared.ts';

export const build = operation({ name: maybeText, strict: flag }, async (input, context) => {
  await recoverFirst(context);
  return buildExports(context.root, input, context.reporter, warnerOf(context));
});

export const status = operation({}, (_, { root, reporter }) => exportStatuses(root, reporter.progress));
