import { fold } from '@flint/notes/fields';
import type { EventHook } from '../config/model.ts';
import { declarationOf } from '../events/all.ts';
import type { EventDraft } from '../events/event.ts';
import { entriesOf } from './matcher.ts';

/** Whether a hook's own actions made the change. A hook with a command sees its own. */
export function isOwnEdit({ name, actions }: EventHook, { cause }: EventDraft): boolean {
  return actions.length > 0 && cause?.hook === name;
}

/**
 * The properties that changed, if the hook sets all of them and nothing else changed. Such a change is the hook's own
 * edit, synced from another machine. A property that its matcher names does not count, as the hook has asked for it.
 */
export function onlyOwnKeys({ setsKeys, matcher }: EventHook, { type, payload }: EventDraft): string[] | undefined {
  if (setsKeys.length === 0) return undefined;
  const changed = declarationOf(type).changedProperties?.(payload, matcher);
  const own = new Set(setsKeys.map(fold));
  for (const { property = '' } of entriesOf(matcher)) own.delete(fold(property));
  return changed?.length && changed.every((key) => own.has(fold(key))) ? changed : undefined;
}
