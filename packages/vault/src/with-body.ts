import { diskAt } from '@flint/files/real-disk';
import type { EventHook } from '@flint/hooks/config/model';
import type { HookInput } from '@flint/hooks/public-types';
import { parseNote } from '@flint/notes/frontmatter';
import { readNoteFile } from './note-files.ts';

/** The `note` of a hook's input, with its body if the hook asks for that. */
export function withBody(root: string, { body }: EventHook, note: HookInput['note']): HookInput['note'] {
  if (!body || !note?.exists) return note;
  try {
    return { ...note, body: parseNote(readNoteFile(diskAt(root), note.path).text).body };
  } catch {
    // It has gone just now, or cannot be read.
    return note;
  }
}
