import { type AddedText, addText } from '@flint/notes/edit/add-text';
import type { PlannedChange } from '../change.ts';
import { findNote, type Named } from '../find-note.ts';
import type { Places } from '../places.ts';

/** Appends or prepends. */
export function planAddText(places: Places, name: Named, added: AddedText): PlannedChange {
  const source = findNote(places, name);
  return { operation: 'update', source, target: source.path, text: addText(source.text, added, source.path) };
}
