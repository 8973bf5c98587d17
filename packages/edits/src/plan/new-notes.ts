import { randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { findDisplaced } from '@flint/notes/displaced';
import { brokenFrontmatter, editNote, type NoteContent } from '@flint/notes/edit/edit-note';
import { withProperty } from '@flint/notes/edit/properties';
import { fold, keyFor } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { noteTitle, splitTitle } from '@flint/notes/names';
import type { Frontmatter } from '@flint/notes/values';
import type { PlannedChange } from '../change.ts';
import { findNote, type Named } from '../find-note.ts';
import { nextOfType } from '../numbers.ts';
import type { Places } from '../places.ts';
import { folderMeant } from './folders.ts';

export interface NewNote extends Partial<NoteContent> {
  title: string;
  type?: string;
  folder?: Named;
  /** Gives the text to start from, such as a filled template, for the title that the note gets. */
  template?: (title: string) => Promise<string>;
  /** The last word on the properties, after those of the template, the body and `frontmatter`. */
  edit?: (frontmatter: Frontmatter) => Frontmatter;
}

export async function planCreate(places: Places, note: NewNote): Promise<PlannedChange> {
  const { title, type, folder } = note;
  const parent = folder === undefined ? defaultFolder(places, type) : folderMeant(places, folder);
  const pathIn = (now: Places): string => newPath(now, parent, title, type);
  const target = pathIn(places);
  return { operation: 'create', target, text: await newText(note, target), retarget: pathIn };
}

async function newText(
  { frontmatter, body = '', template, edit = (same) => same }: NewNote,
  path: string,
): Promise<string> {
  // A body may be a whole note, whose frontmatter would otherwise end up as text below ours.
  const own = parseNote(body);
  const hasOwn = Object.keys(own.frontmatter).length > 0;
  if (own.error && findDisplaced(`\n${body}`)) throw brokenFrontmatter('The body', own.error, 'No note was made.');
  const start = (await template?.(noteTitle(path))) ?? (hasOwn ? body : '');
  const model = parseNote(start);
  const added = { ...own.frontmatter, ...frontmatter };
  const inherited = Object.fromEntries(Object.entries(template ? model.frontmatter : {}).filter(([key]) => !isId(key)));
  const overriding = Object.entries(added).map(([key, value]) => [keyFor(inherited, key), value]);
  const given = edit({ ...inherited, ...Object.fromEntries(overriding) });
  const withId = Object.keys(given).some(isId) ? given : { id: randomUUID(), ...given };
  const [above, below] = [template ? model.body : '', hasOwn ? own.body : body];
  const gap = below !== '' && /[^\r\n]$/.test(above) ? '\n' : '';
  return editNote(start, { frontmatter: withId, body: above + gap + below }, path);
}

function isId(key: string): boolean {
  return fold(key) === 'id';
}

/** The copy gets an `id` of its own, and the next number if the original has one. */
export async function planDuplicate(places: Places, name: Named, title?: string): Promise<PlannedChange> {
  const source = await findNote(places, name);
  const parent = posix.dirname(source.path);
  const original = noteTitle(source.path);
  const { type, number, rest } = splitTitle(original);
  const pathIn = (now: Places): string => {
    if (number !== undefined) return newPath(now, parent, title ?? (rest || 'Copy'), type);
    if (title !== undefined)
      return newPath(now, parent, type && !splitTitle(title).type ? `(${type}) ${title}` : title);
    for (let count = 1; ; count++) {
      const path = newPath(now, parent, `${original} copy${count === 1 ? '' : ` ${count}`}`);
      if (!now.takenAs(path)) return path;
    }
  };
  const frontmatter = withProperty(parseNote(source.text).frontmatter, 'id', randomUUID());
  const text = editNote(source.text, { frontmatter }, source.path);
  return { operation: 'duplicate', source, target: pathIn(places), text, retarget: pathIn };
}

function newPath(places: Places, folder: string, typedTitle: string, typedType?: string): string {
  const title = typedTitle.trim().replace(/\.md$/i, '');
  if (title === '' || title.includes('/')) {
    throw new FlintError(`"${typedTitle}" cannot be a title.`, 'Give some text without a slash. --folder says where.', {
      code: 'invalid_input',
    });
  }
  const next = typedType === undefined ? undefined : nextOfType(places, typedType);
  return places.checkNotePath(posix.join(folder, `${next ? `(${next.type}) ${next.number} ` : ''}${title}.md`));
}

/** Shards make a folder for each of their types, such as Mesh/Types/Tasks/. */
function defaultFolder(places: Places, typed: string | undefined): string {
  if (typed === undefined) return places.home;
  const { type } = nextOfType(places, typed);
  const names = [`${type}s`, `${type}es`, type.replace(/y$/, 'ies'), type];
  const folders = names.map((name) => posix.join(places.home, 'Types', name));
  return folders.find((folder) => places.isFolder(folder)) ?? places.home;
}
