import type { JsonValue } from '@flint/notes/values';
import type { EventPayloads, EventSource, EventType, FlintEvent } from '../public-types.ts';

export const SOURCES = ['editor', 'command', 'agent', 'hook', 'git', 'restore', 'copy', 'runtime'] as const;

/** How an event came about. */
export type Provenance = Pick<FlintEvent, 'catchUp' | 'source' | 'cause'>;

/** An event before it has an id and a time. */
export type EventDraft<Type extends EventType = EventType> = {
  [Each in Type]: { type: Each; payload: EventPayloads[Each] };
}[Type] &
  Provenance;

export function stampEvent(draft: EventDraft, id: string, time: number, provenance: Provenance = draft): FlintEvent {
  const { type, payload } = draft;
  const { catchUp, cause } = provenance;
  const source = sourceOf({ type, source: provenance.source });
  const timestamp = new Date(time).toISOString();
  return { id, type, timestamp, ...(catchUp && { catchUp }), source, ...(cause && { cause }), payload } as FlintEvent;
}

/** An event has no source of its own if it is only imagined, or was stored by the first release. */
export function sourceOf({ type, source }: { type: string; source?: EventSource }): EventSource {
  return source ?? (type.includes(':') ? 'command' : type.startsWith('Runtime') ? 'runtime' : 'editor');
}

/** One key of a note's frontmatter; absent is null. */
export interface FieldDiff {
  field: string;
  from: JsonValue;
  to: JsonValue;
}

/** What the events of one save say has changed. */
export function frontmatterDiff(events: EventDraft[]): FieldDiff[] {
  return events.flatMap(({ type, payload }): FieldDiff[] => {
    if (type === 'FieldChanged') return [{ field: payload.field, from: payload.from, to: payload.to }];
    if (type !== 'FileCreated' && type !== 'FileDeleted') return [];
    return Object.entries(payload.frontmatter).map(([field, value]) =>
      type === 'FileCreated' ? { field, from: null, to: value } : { field, from: value, to: null },
    );
  });
}
