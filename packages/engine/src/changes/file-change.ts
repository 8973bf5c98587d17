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
  /** It is recorded without events, as the file has only come into view. */
  isSilent?: boolean;
  /** The last of Flint's own writes that it accounts for. */
  lastWrite?: number;
  /** It is only a part of what has happened, and the disk has gone further. */
  hasSequel?: boolean;
  /** Flint's move, where the edit that came with it is someone else's. */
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

/** Whether that is all there is: one file has changed where it stands, and the disk has gone no further. */
export function isOneEdit([change, second]: FileChange[]): boolean {
  return !second && change?.after !== undefined && change.before?.path === change.after.path && !change.hasSequel;
}
