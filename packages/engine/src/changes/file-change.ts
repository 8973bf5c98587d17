import { fileEvents, noteEvents } from '@flint/hooks/events/all';
import type { EventDraft, Provenance } from '@flint/hooks/events/event';
import { type NoteVersion, summaryOf } from '@flint/hooks/events/version';
import type { KnownFile } from '@flint/store/snapshot';
import type { DirtyPath } from './pending.ts';

/** A tracked file before and after a change; undefined where it does not exist. */
export interface Versions {
  before?: KnownFile;
  after?: KnownFile;
  /** `before` is not in the snapshot as a note: it was deleted, or taken for a conflict copy. */
  isReturn?: boolean;
}

/** A difference between the snapshot and the disk that is to be reported. */
export interface FileChange extends Versions, DirtyPath, Pick<Provenance, 'source' | 'cause'> {
  /** The change is stored without events, because the file is watched for the first time. */
  isSilent?: boolean;
  /** The journal id of the last of Flint's own writes that this change includes. */
  lastWrite?: number;
  /** `after` is an earlier version than the one on the disk, so the path needs another look. */
  isIntermediate?: boolean;
  /** Who moved the note, when Flint moved it and someone else edited it. */
  move?: Pick<FileChange, 'source' | 'cause' | 'lastWrite'>;
}

/** What is wrong with the file now, and was not when it was last seen. */
export function newWarnings({ before, after }: Versions): string[] {
  const of = ({ content }: KnownFile): string[] => [
    ...(content.error ? [content.error] : []),
    ...(content.warnings ?? []),
  ];
  const known = before ? of(before) : [];
  return after ? of(after).filter((warning) => !known.includes(warning)) : [];
}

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
