import type * as z from 'zod/mini';
import type { Hook } from '../config/model.ts';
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

/** Whether it changes any note. In a batch such an action is done for each event, and any other once. */
export function editsNotes(action: Action): boolean {
  return kindOf(action).changes !== 'nothing';
}

/** The templates that name the notes that an action works on. Undefined when it works on the event's note, or none. */
export function targetsOf({ keys }: Action): string | string[] | undefined {
  return 'note' in keys ? keys.note : undefined;
}

/** Whether it changes the note that the event is about. */
export function editsOwnNote(action: Action): boolean {
  const { changes } = kindOf(action);
  return (changes === 'text' || changes === 'place') && targetsOf(action) === undefined;
}

/** Whether runs for different notes can go side by side. With two moves, they could clash at the place in between. */
export function mayRunInGroups(actions: Action[]): boolean {
  const moves = actions.filter((action) => kindOf(action).changes === 'place');
  return actions.length > 0 && actions.every(editsOwnNote) && moves.length <= 1;
}

/** The properties of the event's note that these actions write. */
export function keysSetBy(actions: Action[]): string[] {
  const own = actions.filter(editsOwnNote);
  return [...new Set(own.flatMap((action) => kindOf(action).properties?.(action.keys) ?? []))];
}

export function commandOf(action: Action): string | undefined {
  return kindOf(action).command?.(action.keys);
}

/** Every command that a hook may start. */
export function commandsOf(hook: Hook): string[] {
  if (!('actions' in hook) || hook.actions.length === 0) return [hook.command];
  return hook.actions.flatMap((action) => commandOf(action) ?? []);
}
