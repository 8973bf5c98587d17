import type * as z from 'zod/mini';
import type { ActionDeclaration } from './action.ts';
import { append, prepend } from './kinds/add-text.ts';
import { applyTemplate } from './kinds/apply-template.ts';
import { create } from './kinds/create.ts';
import { archive, move, rename } from './kinds/moves.ts';
import { notify } from './kinds/notify.ts';
import { add, remove, set, unset } from './kinds/properties.ts';
import { run } from './kinds/run.ts';
import { webhook } from './kinds/webhook.ts';

/** Every action, by the key that names it. */
export const ACTIONS = {
  set,
  unset,
  add,
  remove,
  move,
  rename,
  archive,
  append,
  prepend,
  create,
  apply_template: applyTemplate,
  webhook,
  notify,
  run,
};

export type ActionKind = keyof typeof ACTIONS;

/** One table of a hook's `actions`. It is plain data, which can go to another thread. */
export type Action = {
  [Kind in ActionKind]: { kind: Kind; keys: z.output<(typeof ACTIONS)[Kind]['schema']> };
}[ActionKind];

export function kindOf({ kind }: Action): ActionDeclaration {
  return ACTIONS[kind];
}
