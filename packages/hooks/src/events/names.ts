import type { JsonValue } from '@flint/notes/values';
import type { EventType } from '../public-types.ts';
import { declarationOf, EVENT_TYPES } from './all.ts';

/** Every name that some event gives to templates and scripts. */
const NAMES = [...new Set(EVENT_TYPES.flatMap((type) => declarationOf(type).names ?? []))];

/** The names that an event gives to templates. `task` stands for all of `task.text`, `task.line` and the like. */
export function templateNamesOf(type: EventType): string[] {
  return [...new Set(declarationOf(type).names?.map((name) => name.replace(/\..*/, '')))];
}

/** Each name with its value, which is undefined if this event does not give the name. */
export function namedValues({ type, payload }: { type: string; payload: object }): [string, JsonValue | undefined][] {
  // An operation's facts describe the property that changes.
  const { names = [] } = declarationOf(type) ?? declarationOf('FieldChanged');
  const values: Record<string, JsonValue> = { ...payload };
  return NAMES.map((name) => [name, names.includes(name) ? values[name.replace(/.*\./, '')] : undefined]);
}

/** The event's own part of a template's scope. */
export function templateValues(event: { type: string; payload: object }): Record<string, unknown> {
  const scope: Record<string, unknown> = {};
  for (const [name, value] of namedValues(event)) {
    const [outer = name, inner] = name.split('.');
    scope[outer] = inner && value !== undefined ? { ...(scope[outer] as object), [inner]: value } : value;
  }
  return scope;
}
