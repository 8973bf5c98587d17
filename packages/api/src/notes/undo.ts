import { inheritedOrigin } from '@flint/edits/session';
import { listOperations } from '@flint/edits/undo/history';
import { undo as takeBack } from '@flint/edits/undo/undo';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';
import { operation } from '../operation.ts';
import { recoverFirst } from './recover-first.ts';

const id = z.optional(z.int());

export const undo = operation({ id, run: id, dryRun: z.optional(z.boolean()) }, (request, context) => {
  if (request.id !== undefined && request.run !== undefined)
    throw invalidInput('Both an id and a run were given.', 'Give only one.');
  const { root, tell } = context;
  return takeBack({ root, origin: inheritedOrigin(root), tell }, request);
});

export const list = operation({ run: id }, async ({ run }, context) => {
  await recoverFirst(context);
  return listOperations(context.root, run);
});
