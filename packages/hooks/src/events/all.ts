import type { JsonValue } from '@flint/notes/values';
import { MATCHER_KEY_NAMES, MATCHER_KEYS, type MatcherKeyName } from '../match/all-keys.ts';
import type { EventPayloads, EventType } from '../public-types.ts';
import type { EventDeclaration, Versions } from './declaration.ts';
import type { EventDraft } from './event.ts';
import { AgentComplete, AgentStart } from './types/agents.ts';
import { ConnectionReceived } from './types/connections.ts';
import { FileChanged, FileCreated, FileDeleted, FileRenamed } from './types/files.ts';
import { FieldChanged, StatusChanged } from './types/properties.ts';
import { HookFailed, RuntimeStart, RuntimeStop } from './types/runtime.ts';
import { TagAdded, TagRemoved } from './types/tags.ts';
import { TaskChanged } from './types/tasks.ts';
import { DateReached, Schedule } from './types/time.ts';

/** The events of one change come in this order, which docs/events.md promises. */
const EVENTS: { [Type in EventType]: EventDeclaration<Type> } = {
  FileCreated,
  FileRenamed,
  FileChanged,
  FileDeleted,
  StatusChanged,
  TagAdded,
  TagRemoved,
  FieldChanged,
  TaskChanged,
  Schedule,
  DateReached,
  AgentStart,
  AgentComplete,
  ConnectionReceived,
  RuntimeStart,
  RuntimeStop,
  HookFailed,
};

export const EVENT_TYPES = Object.keys(EVENTS) as readonly EventType[];

type AnyDeclaration = EventDeclaration<EventType, EventPayloads[EventType]>;

/** Undefined for an operation's event, and for a type that a later release has stored. */
export function declarationOf(type: EventType): AnyDeclaration;
export function declarationOf(type: string): AnyDeclaration | undefined;
export function declarationOf(type: string): AnyDeclaration | undefined {
  return EVENTS[type as EventType] as AnyDeclaration;
}

/** The events between two versions of a file of this kind. */
export function fileEvents(kind: string, ...versions: Versions): EventDraft[] {
  const events: EventDraft[] = [];
  for (const type of EVENT_TYPES) {
    const { trigger, derive } = declarationOf(type);
    if (trigger === kind)
      for (const payload of derive?.(...versions) ?? []) events.push({ type, payload } as EventDraft);
  }
  return events;
}

export function noteEvents(...versions: Versions): EventDraft[] {
  return fileEvents('note', ...versions);
}

/** Whether the event is about one of the watched notes, when it is about anything. */
export function isOfWatchedNote(type: EventType): boolean {
  return ['note', 'timer'].includes(EVENTS[type].trigger);
}

export function matcherKeysOf(type: EventType): MatcherKeyName[] {
  return MATCHER_KEY_NAMES.filter((key) => {
    const { scope } = MATCHER_KEYS[key];
    return scope === 'all' || (scope === 'notes' && isOfWatchedNote(type)) || EVENTS[type].matcherKeys?.includes(key);
  });
}

export function byRank(types: readonly EventType[]): EventType[] {
  const rankOf = (type: EventType): number => EVENTS[type].rank ?? EVENT_TYPES.length;
  return types.toSorted((a, b) => rankOf(a) - rankOf(b));
}

export function readsTasks(types: readonly EventType[]): boolean {
  return types.some((type) => EVENTS[type].readsTasks);
}

/** An event's payload in a few words. */
export function detailOf({ type, payload }: EventDraft): string {
  return declarationOf(type as string)?.detail?.(payload) ?? ('path' in payload ? payload.path : '');
}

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
