import { FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { diskAt } from '@flint/files/real-disk';
import { textOf, valueOfKey } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { noteTitle, noteType } from '@flint/notes/names';
import { readNoteFile } from '@flint/vault/note-files';
import { checkName, sameName } from '@flint/workspace/names';
import type { Source } from './source.ts';

export interface Definition {
  name: string;
  /** Of the `(Export)` note. */
  path: string;
}

export function listDefinitions(source: Source): Definition[] {
  return source.notes
    .filter((path) => path.includes('(') && noteType(path) === 'export')
    .sort()
    .map((path) => ({ name: withoutPrefix(noteTitle(path)), path }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** The one export of a name, as a person might type it. */
export function findDefinition(source: Source, typed: string): Definition {
  const all = listDefinitions(source);
  const named = (name: string): Definition[] => all.filter((definition) => sameName(definition.name, name));
  const [found, twin] = named(typed).length > 0 ? named(typed) : named(withoutPrefix(noteTitle(typed)));
  if (!found) {
    const names = all.map(({ name }) => name);
    throw new FlintError(
      `The Flint "${source.name}" has no export named "${typed}".`,
      `${didYouMean(typed, names)} A note named "(Export) ${typed}.md" would define it.`.trim(),
      { code: 'not_found' },
    );
  }
  if (twin) {
    throw new FlintError(`${found.path} and ${twin.path} both define the export "${found.name}".`, 'Rename one.', {
      code: 'ambiguous',
    });
  }
  checkName(found.name, `${found.path}: the export's name`);
  return found;
}

/** How many links away from the `(Export)` note a note may be. */
export function readDepth(source: Source, { path }: Definition): number {
  const { text } = readNoteFile(diskAt(source.root), path);
  const { frontmatter, error } = parseNote(text);
  if (error && /export-depth/i.test(text)) {
    throw new FlintError(`${path}, line ${error.line}: export-depth cannot be read: ${error.message}.`, error.fix);
  }
  const written = textOf(valueOfKey(frontmatter, 'export-depth')).trim();
  if (written === '') return 1;
  if (written === '-1') return Infinity;
  if (/^\d+$/.test(written)) return Number(written);
  throw new FlintError(
    `${path}: export-depth is "${written}", which is not a number of levels.`,
    'Use 1 for the notes that it links to, 2 for their links too, and so on, or -1 for no limit.',
  );
}

function withoutPrefix(title: string): string {
  return title.replace(/^\(\s*export\s*\)/i, '').trim();
}
