import { FlintError } from '@flint/files/error';
import { fold } from '@flint/notes/fields';
import { noteTitle, splitTitle } from '@flint/notes/names';
import type { Places } from './places.ts';

/** A type as its notes spell it, and its next number. Archived and trashed notes keep theirs, as they may come back. */
export function nextOfType(places: Places, typed: string): { type: string; number: string } {
  const type = typed
    .trim()
    .replace(/^\((.*)\)$/, '$1')
    .trim();
  if (!/^[^()/\\:\p{Cc}]+$/u.test(type)) {
    throw new FlintError(`"${typed}" is not a type.`, 'Use a word or two without brackets or slashes, such as Task.');
  }
  const known = [...places.all(), ...places.trashed()]
    .map((path) => splitTitle(noteTitle(path)))
    .filter((title) => fold(title.type ?? '') === fold(type));
  const highest = known.reduce((most, { number }) => Math.max(most, Number(number ?? 0)), 0);
  return {
    type: known[0]?.type ?? type.replace(/^./u, (letter) => letter.toUpperCase()),
    number: String(highest + 1).padStart(3, '0'),
  };
}
