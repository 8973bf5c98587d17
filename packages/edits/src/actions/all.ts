import type { Action, ActionKind } from '@flint/hooks/actions/schema';
import type { ActionContext, Effect, NoteEdit, Prepare } from './action.ts';
import { append, prepend } from './add-text.ts';
import { applyTemplate } from './apply-template.ts';
import { archive } from './archive.ts';
import { create } from './create.ts';
import { add, remove } from './lists.ts';
import { move } from './move.ts';
import { notify } from './notify.ts';
import { rename } from './rename.ts';
import { set } from './set.ts';
import { unset } from './unset.ts';
import { webhook } from './webhook.ts';

const ACTIONS: { [Kind in ActionKind]: Prepare<Kind> } = {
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
  // The runtime starts it, as it does any hook's command.
  run: async ({ run }) => ({ would: `run ${run}` }),
};

export function prepare<Kind extends ActionKind>(
  action: Action<Kind>,
  context: ActionContext,
): Promise<NoteEdit[] | Effect> {
  return ACTIONS[action.kind](action.keys, context);
}
