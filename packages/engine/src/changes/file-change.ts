import type { Provenance } from '@flint/hooks/events/event';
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
