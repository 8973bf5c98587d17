import { editProperties } from '@flint/notes/edit/edit-note';
import type { Frontmatter } from '@flint/notes/values';
import type { PlannedChange } from '../change.ts';
import { findNote, type Named } from '../find-note.ts';
import type { Places } from '../places.ts';

export async function planText(
  places: Places,
  name: Named,
  edit: (text: string, path: string) => string | Promise<string>,
): Promise<PlannedChange> {
  const source = await findNote(places, name);
  return { operation: 'update', source, target: source.path, text: await edit(source.text, source.path) };
}

export function planUpdate(
  places: Places,
  name: Named,
  edit: (frontmatter: Frontmatter) => Frontmatter,
): Promise<PlannedChange> {
  return planText(places, name, (text, path) => editProperties(text, edit, path));
}
