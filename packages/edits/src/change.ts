import { encodeEdit } from '@flint/files/encode-edit';
import { FlintError, messageOf } from '@flint/files/error';
import { encodeText } from '@flint/files/text';
import { TRASH } from '@flint/files/trash';
import type { OperationName } from '@flint/hooks/config/operations';
import type { NoteContent } from '@flint/notes/edit/edit-note';
import { parseNote } from '@flint/notes/frontmatter';
import type { NoteFile } from '@flint/vault/note-files';
import type { Places } from './places.ts';

/** One operation on one note, planned and not yet made. Paths start at the Flint's root. */
export interface PlannedChange {
  operation: Exclude<OperationName, 'launch' | 'exit'>;
  /** The note as it was read; none for `create`. */
  source?: NoteFile;
  /** Where the result goes; none for a permanent deletion. */
  target?: string;
  /** The result's text; none for a deletion of either kind. */
  text?: string;
  /** Chooses the target again, for a new note whose number may have been taken while hooks ran. */
  retarget?: (now: Places) => string;
}

/** Not for a move into or out of the trash. */
export function affectsLinks({ operation, source, target, text }: PlannedChange): boolean {
  if (!source || target === undefined || target === source.path || text === undefined) return false;
  return operation !== 'duplicate' && !source.path.startsWith(`${TRASH}/`);
}

/** The bytes of a note's new text, in the encoding that the note has. */
export function encodedLike(source: NoteFile | undefined, text: string): Buffer {
  if (!source) return Buffer.from(text);
  if (text === source.text) return source.bytes;
  try {
    if (encodeText(source).equals(source.bytes)) return encodeEdit(source, text);
    throw new Error(`It holds bytes that are not valid ${source.encoding}, which an edit would lose.`);
  } catch (error) {
    throw new FlintError(`${source.path} cannot be changed. ${messageOf(error)}`, 'Save it as UTF-8, then try again.');
  }
}

export function contentOf(text: string | undefined): NoteContent | null {
  if (text === undefined) return null;
  const { frontmatter, body } = parseNote(text);
  return { frontmatter, body };
}
