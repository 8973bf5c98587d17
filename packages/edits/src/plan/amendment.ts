import { FlintError } from '@flint/files/error';
import { editNote, type NoteContent } from '@flint/notes/edit/edit-note';
import { ownValue, sameValue } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import type { PlannedChange } from '../change.ts';
import type { Places } from '../places.ts';
import { planUpdate } from './update.ts';

/** What a post-update hook was shown of a note, and what it printed in its place. */
export interface Amendment {
  path: string;
  shown: NoteContent;
  wanted: Partial<NoteContent>;
}

/** Only what the hook changed is applied, since another hook or a person may have edited the note meanwhile. */
export async function planAmendment(places: Places, { path, shown, wanted }: Amendment): Promise<PlannedChange> {
  const { frontmatter = shown.frontmatter, body = shown.body } = wanted;
  const differs = (key: string): boolean => !sameValue(ownValue(shown.frontmatter, key), ownValue(frontmatter, key));
  const change = await planUpdate(places, path, (present) =>
    Object.fromEntries([
      ...Object.entries(present).filter(
        ([key]) => Object.hasOwn(frontmatter, key) || !Object.hasOwn(shown.frontmatter, key),
      ),
      ...Object.entries(frontmatter).filter(([key]) => differs(key) || !Object.hasOwn(shown.frontmatter, key)),
    ]),
  );
  if (body === shown.body) return change;
  const { text = '' } = change;
  if (parseNote(text).body !== shown.body)
    throw new FlintError('Its body has changed since.', 'Run the command again.');
  return { ...change, text: editNote(text, { body }, path) };
}
