// In these inputs, `name` is "<Flint>/<Export>".
import { addImport, removeImport } from '@flint/exports/imports';
import { listImports, listOffers } from '@flint/exports/list-imports';
import { readConfig } from '@flint/workspace/config';
import { typosIn } from '@flint/workspace/typos';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';
import { flag, maybeText, named, warnerOf } from './shared.ts';

export const list = operation(z.strictObject({ flint: maybeText }), ({ flint }, context) => {
  typosIn(readConfig(context.root), 'imports').forEach(warnerOf(context));
  return flint === undefined ? listImports(context.root) : listOffers(context.root, flint);
});

export const add = operation(z.extend(named, { strict: flag }), ({ name, strict }, { root, reporter }) =>
  addImport(root, name, strict, reporter.progress),
);

export const remove = operation(z.extend(named, { deleteFiles: flag }), ({ name, deleteFiles }, { root }) =>
  removeImport(root, name, deleteFiles),
);
