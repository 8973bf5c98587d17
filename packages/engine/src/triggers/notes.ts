import type { EventDraft } from '@flint/hooks/events/event';
import { type NoteVersion, noteEvents } from '@flint/hooks/events/note-events';
import type { KnownFile } from '@flint/store/snapshot';
import type { Versions } from '../changes/file-change.ts';

export function noteTrigger({ before, after, isReturn }: Versions): EventDraft[] {
  if (!isReturn || !before || !after) return noteEvents(before && versionOf(before), after && versionOf(after));
  // A note that is back has appeared, but its status and tags are news only where they differ from what they last were.
  const differences = noteEvents({ ...versionOf(before), path: after.path, hash: '' }, versionOf(after));
  return [creationOf(after), ...differences];
}

/** The FileCreated of a new note, once more, for the hooks that missed it while it was empty. */
export function secondLookAt(note: KnownFile): EventDraft {
  const { payload } = creationOf(note);
  return { type: 'FileCreated', payload: { ...payload, secondLook: true } };
}

function creationOf(note: KnownFile): Extract<EventDraft, { type: 'FileCreated' }> {
  return noteEvents(undefined, versionOf(note))[0] as Extract<EventDraft, { type: 'FileCreated' }>;
}

export function versionOf({ path, hash, content }: Pick<KnownFile, 'path' | 'hash' | 'content'>): NoteVersion {
  const { bodyHash, frontmatter, error, tasks, bodyTags } = content;
  return { path, hash, bodyHash, frontmatter, error, tasks, bodyTags };
}
