import { braceExpand } from 'minimatch';
import { EVENT_TYPES } from '../events/all.ts';
import { anyGlob } from '../match/globs.ts';
import type { EventType } from '../public-types.ts';

/** The events of the first release. Never add to this list: it is what keeps a hook on "*" from gaining events. */
const ORIGINAL_EVENTS: readonly EventType[] = [
  'FileCreated',
  'FileChanged',
  'FileDeleted',
  'FileRenamed',
  'StatusChanged',
  'FieldChanged',
  'TagAdded',
  'TagRemoved',
  'AgentStart',
  'AgentComplete',
  'ConnectionReceived',
  'RuntimeStart',
  'RuntimeStop',
];

/**
 * The events that the name of a hook's table stands for. A pattern that fits any original event means those alone, so
 * "*Changed" leaves TaskChanged out and "Task*" reaches it. Each alternative in braces counts by itself.
 */
export function eventsNamedBy(pattern: string): EventType[] {
  const alternatives = pattern.startsWith('!') ? [pattern] : braceExpand(pattern);
  const named = alternatives.flatMap((alternative) => {
    const fits = anyGlob([alternative]);
    return (ORIGINAL_EVENTS.some(fits) ? ORIGINAL_EVENTS : EVENT_TYPES).filter(fits);
  });
  return EVENT_TYPES.filter((type) => named.includes(type));
}
