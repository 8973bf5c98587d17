import type { EventHook } from '../config/model.ts';
import type { EventType } from '../public-types.ts';
import { declarationOf } from './all.ts';
import type { EventDraft } from './event.ts';
import { sampleNote } from './sample-values.ts';
import type { SampleNote } from './version.ts';

/** A made-up event of this type about the note, with the change that the hook waits for. */
export function sampleEvent(type: EventType, hook: EventHook, note: SampleNote, root: string, now: number): EventDraft {
  const { sample, derive } = declarationOf(type);
  const made = sample({ hook, note, root, now });
  const payload = Array.isArray(made) ? derive?.(...made)[0] : made;
  if (payload) return { type, payload, ...(!derive && { source: 'runtime' }) } as EventDraft;
  // The matcher asks for what no edit can give, such as from = "done" with to = "done".
  return sampleEvent(type, { ...hook, matcher: {} }, sampleNote({}, now), root, now);
}
