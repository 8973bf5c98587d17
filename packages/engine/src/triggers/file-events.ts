import { fileEvents, noteEvents } from '@flint/hooks/events/all';
import type { EventDraft } from '@flint/hooks/events/event';
import { type NoteVersion, summaryOf } from '@flint/hooks/events/version';
import type { KnownFile } from '@flint/store/snapshot';
import type { Versions } from '../changes/file-change.ts';

export function eventsOfChange({ before, after, isReturn }: Versions): EventDraft[] {
  const [old, fresh] = [before && versionOf(before), after && versionOf(after)];
  const kind = (after ?? before)?.kind ?? '';
  if (!isReturn || kind !== 'note' || !old || !fresh) return fileEvents(kind, old, fresh);
  // A note that is back has appeared, but its status and tags are news only where they differ from what they last were.
  const differences = noteEvents({ ...old, path: fresh.path, hash: '' }, fresh);
  return [{ type: 'FileCreated', payload: summaryOf(fresh) }, ...differences];
}

/** The FileCreated of a new note, once more, for the hooks that missed it while it was empty. */
export function secondLookAt(note: KnownFile): EventDraft {
  return { type: 'FileCreated', payload: { ...summaryOf(versionOf(note)), secondLook: true } };
}

export function versionOf({ path, hash, content }: Pick<KnownFile, 'path' | 'hash' | 'content'>): NoteVersion {
  const { bodyHash, frontmatter, error, tasks, bodyTags } = content;
  return { path, hash, bodyHash, frontmatter, error, tasks, bodyTags };
}
