import type { EventHook, OperationHook } from '../config/model.ts';
import type { Action } from './schema.ts';

/** In a batch these are done for each event, and the others once. */
export function editsNotes({ kind }: Action): boolean {
  return kind !== 'webhook' && kind !== 'notify' && kind !== 'run';
}

export function movesNotes({ kind }: Action): boolean {
  return kind === 'move' || kind === 'rename' || kind === 'archive';
}

/** Whether it changes the note that the event is about. */
export function editsOwnNote(action: Action): boolean {
  return editsNotes(action) && action.kind !== 'create' && !('note' in action.keys);
}

/** Whether runs for different notes can go side by side. With two moves, they could clash at the place in between. */
export function mayRunInGroups(actions: Action[]): boolean {
  return actions.length > 0 && actions.every(editsOwnNote) && actions.filter(movesNotes).length <= 1;
}

/** The properties of the event's note that these actions write. */
export function keysSetBy(actions: Action[]): string[] {
  const keys = actions.filter(editsOwnNote).flatMap(({ kind, keys }) => {
    if (kind === 'unset') return keys.unset;
    if (kind === 'set') return Object.keys(keys.set);
    if (kind === 'add') return Object.keys(keys.add);
    return kind === 'remove' ? Object.keys(keys.remove) : [];
  });
  return [...new Set(keys)];
}

/** Every command that a hook may start. */
export function commandsOf(hook: EventHook | OperationHook): string[] {
  if (!('actions' in hook) || hook.actions.length === 0) return [hook.command];
  return hook.actions.flatMap(({ kind, keys }) => (kind === 'run' ? keys.run : []));
}
