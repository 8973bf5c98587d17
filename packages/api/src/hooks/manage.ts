// Lists the hooks, and edits them in flint-hooks.toml.

import { approvalOf } from '@flint/edits/approval/check';
import { type Failure, FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { matcherWarnings } from '@flint/hooks/config/warnings';
import { type Recipe, recipesFor } from '@flint/hooks/recipes';
import { loadConfig, readNoteScope } from '@flint/vault/config-file';
import { findHook, type HookInfo, infoOf, listHooks } from '@flint/vault/list-hooks';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';
import { flag, optionalText } from '../notes/inputs.ts';
import { type Context, operation } from '../operation.ts';
import {
  addHook,
  hookKeys,
  removeHook,
  replaceHook,
  setHookEnabled,
  type WrittenHook,
  writtenHook,
} from './edit-config.ts';
import { hookFlags, keysOfFlags } from './hook-flags.ts';

/** Public: a hook with what it takes to edit it. */
export type HookDetails = HookInfo & WrittenHook & { warnings: Failure[] };

const hook = z.string();

export const list = operation({}, (_, { root }) => listHooks(root));

export const show = operation({ hook }, (input, { root }) => detailsOf(root, input.hook));

/** The hook gets the keys of its recipe, then `keys`, then those of `flags`. A later key replaces an earlier one. */
export const add = operation(
  { on: optionalText, recipe: optionalText, keys: hookKeys, flags: hookFlags },
  async (input, context) => {
    const { root, tell } = context;
    const recipe = input.recipe === undefined ? undefined : findRecipe(root, input.recipe);
    const on = recipe?.on ?? input.on;
    if (on === undefined) throw invalidInput('The hook names no event.', 'Give one as "on", such as FileChanged.');
    const ofRecipe = recipe && { name: recipe.name, description: recipe.description, ...recipe.keys };
    const added = await addHook(root, on, { ...ofRecipe, ...input.keys, ...keysOfFlags(input.flags) });
    const { checkHooks } = await import('../doctor/check-hooks.ts');
    for (const { level, hook, message, fix } of (await checkHooks(root)).findings)
      if (level === 'warning' && hook === added.name) tell({ level: 'warn', text: `${message}\n${fix}` });
    return warnIfLocked(context, added);
  },
);

export const replace = operation(
  { hook, on: z.string(), keys: hookKeys, revision: z.string() },
  async ({ hook, on, keys, revision }, context) => {
    const { name } = await replaceHook(context.root, hook, on, keys, revision);
    return warnIfLocked(context, detailsOf(context.root, name));
  },
);

export const remove = operation({ hook }, async (input, context) =>
  warnIfLocked(context, await removeHook(context.root, input.hook)),
);

export const setEnabled = operation({ hook, enabled: z.boolean() }, async (input, context) =>
  warnIfLocked(context, await setHookEnabled(context.root, input.hook, input.enabled)),
);

/** The recipes name the folders of the caller's Flint or, with `forNewFlint`, those that `flint init` makes. */
export const recipes = operation({ forNewFlint: flag }, (input, context) =>
  recipesFor(input.forNewFlint ? 'Mesh' : readNoteScope(context.root).home),
);

function findRecipe(root: string, name: string): Recipe {
  const all = recipesFor(readNoteScope(root).home);
  const found = all.find((recipe) => recipe.name === name);
  if (found) return found;
  const names = all.map((recipe) => recipe.name);
  const fix = `${didYouMean(name, names)} \`flint hooks recipes\` lists them.`.trim();
  throw new FlintError(`There is no recipe named "${name}".`, fix, { code: 'not_found' });
}

function detailsOf(root: string, name: string): HookDetails {
  const config = loadConfig(root);
  const found = findHook(config, name);
  return { ...infoOf(found, root), ...writtenHook(root, name), warnings: matcherWarnings(found, config.runtime.watch) };
}

function warnIfLocked<Edited>({ root, tell }: Context, edited: Edited): Edited {
  if (approvalOf(root)?.failure)
    tell({ level: 'warn', text: 'The hooks are locked, so none runs until `flint hooks approve`.' });
  return edited;
}
