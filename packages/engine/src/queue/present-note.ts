import { noteOf } from '@flint/hooks/events/event-script';
import type { FlintEvent } from '@flint/hooks/public-types';
import type { Run } from '@flint/store/queue';
import type { KnownFile } from '@flint/store/snapshot';
import type { Store } from '@flint/store/store';

/**
 * Where the note that a run is about is now, or last was if the snapshot no longer knows it. Undefined if the event is
 * about no note.
 */
export function presentNoteOf(
  { events, snapshot }: Store,
  { eventSeq }: Pick<Run, 'eventSeq'>,
  event: FlintEvent,
): { path: string; isKnown: boolean } | undefined {
  const told = noteOf(event);
  if (!told) return undefined;
  const place = events.placeOfNote(eventSeq);
  if (!place) return { path: told.path, isKnown: told.exists && snapshot.get(told.path) !== undefined };
  return { path: place.path ?? place.lastPath ?? told.path, isKnown: place.path !== null };
}

/** The run's note as the snapshot has it now. */
export function knownNoteOfRun(store: Store, run: Pick<Run, 'eventSeq'>, event: FlintEvent): KnownFile | undefined {
  const note = presentNoteOf(store, run, event);
  return note?.isKnown ? store.snapshot.get(note.path) : undefined;
}
