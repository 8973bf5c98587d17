import { brokenFrontmatter, editNote } from '@flint/notes/edit/edit-note';
import { parseNote } from '@flint/notes/frontmatter';
import type { Frontmatter } from '@flint/notes/values';
import type { PlannedChange } from '../change.ts';
import { findNote, type Named } from '../find-note.ts';
import type { Places } from '../places.ts';

export function planUpdate(
  places: Places,
  name: Named,
  edit: (frontmatter: Frontmatter) => Frontmatter,
): PlannedChange {
  const source = findNote(places, name);
  const { frontmatter, error } = parseNote(source.text);
  if (error) throw brokenFrontmatter(source.path, error);
  const text = editNote(source.text, { frontmatter: edit(frontmatter) }, source.path);
  return { operation: 'update', source, target: source.path, text };
}

/** Leaves a note as it is. */
export function planNothing(places: Places, name: Named): PlannedChange {
  const source = findNote(places, name);
  return { operation: 'update', source, target: source.path, text: source.text };
}
