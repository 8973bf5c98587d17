import type { NewOperation, Write } from '@flint/store/journal/model';
import type { NoteFile } from '@flint/vault/note-files';

/** Where a note is, and which file it is there. */
export interface NoteLocation {
  path: string;
  ino: number;
  birthtimeMs: number;
}

/** Something about a file that a plan rests on. */
export type Read =
  | { of: 'bytes'; path: string; bytes: Buffer }
  | ({ of: 'location' } & NoteLocation)
  /** No file was there. */
  | { of: 'absence'; path: string }
  /** The file was searched for links. A move may search thousands, so their bytes are not kept. */
  | {
      of: 'links';
      path: string;
      searchedAt: number;
      /** A file with a link to update has its edit planned again as it is written, so no save makes the plan stale. */
      isEdited: boolean;
      hasLink(note: NoteFile): boolean;
    };

export interface PlannedWrite extends Write {
  /** For an edit after the first write, whose note has changed since. Without it the edit is merged in. */
  replan?: (note: NoteFile) => Buffer;
}

/** One operation, worked out and not yet made. One that writes nothing is only checked for being stale. */
export interface Plan extends NewOperation {
  reads: Read[];
  writes: PlannedWrite[];
  /** The creations and moves that it takes back. A folder that one of them made is removed if it ends up empty. */
  reverses?: Write[];
}
