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
