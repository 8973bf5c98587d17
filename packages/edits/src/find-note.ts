import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Disk } from '@flint/files/disk';
import { FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { relativePath, resolveTypedPath, shellFolder } from '@flint/files/paths';
import { withCount } from '@flint/files/progress';
import { diskAt } from '@flint/files/real-disk';
import { withSlashes } from '@flint/files/slashes';
import { TRASH } from '@flint/files/trash';
import { fold, textOf, valueOfKey } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { noteTitle, splitTitle } from '@flint/notes/names';
import { type NoteFile, readNoteFile } from '@flint/vault/note-files';
import type { Places } from './places.ts';
import { nameQuery } from './search/terms.ts';

const MOST_LISTED = 10;

interface Choice {
  root: string;
  disk?: Disk;
  among: string[];
  /** Completes "There is no …". */
  what?: string;
  /** A second path by which a note is known. */
  alias?: (path: string) => string;
}

/**
 * A note or folder as a person typed it, which may depend on the current folder; or its exact path from the Flint's
 * root, which never does.
 */
export type Named = string | { path: string };

/** One of a Flint's notes, archived or not. Given its path, no folder is listed. */
export async function findNote(places: Places, name: Named): Promise<NoteFile> {
  const path = typeof name === 'string' ? fileAt(places.disk, notePathsMeant(places.root, name)) : name.path;
  if (path !== undefined && places.has(path)) return places.read(path);
  if (typeof name === 'string') return places.read(await pathOfName(places, name));
  throw new FlintError(`There is no note at ${name.path}.`, '`flint note list` shows the notes.', {
    code: 'not_found',
  });
}

/** The same by a path, a title or an `id`, without reading the note. */
export async function pathOfName(places: Places, typed: string): Promise<string> {
  const { root, disk } = places;
  const name = nameIn(typed);
  const names = [name, name.replace(/\.md$/, ''), ...[name, ...notePathsMeant(root, typed)].map(noteTitle)];
  const among = await places.search.notes(nameQuery([...new Set(names)]));
  try {
    return findNotePath(typed, { root, disk, among });
  } catch (error) {
    if (!(error instanceof FlintError) || error.code !== 'not_found') throw error;
    // Any note may be the one to suggest. Without an index, all have been tried already.
    const all = places.all();
    if (all.length === among.length) throw error;
    return findNotePath(typed, { root, disk, among: all });
  }
}

export function findNoteAmong(places: Places, typed: string, choice: Omit<Choice, 'root'>): NoteFile {
  return places.read(findNotePath(typed, { ...choice, root: places.root, disk: places.disk }));
}

/** The one note that a path, a title or an `id` names; it need not exist any more. It never guesses between two. */
export function findNotePath(typed: string, choice: Choice): string {
  const { root, disk = diskAt(root), among, what = 'note', alias = (path) => path } = choice;
  const name = nameIn(typed);
  const bare = name.replace(/\.md$/, '');
  const spelled = (test: (path: string) => boolean) => (path: string) => test(path) || test(alias(path));
  const titleOf = (path: string): string => fold(noteTitle(path));
  const paths = notePathsMeant(root, typed);
  const tests = [
    ...paths.flatMap((meant) => [
      (path: string) => path === meant,
      spelled((path) => [fold(meant), `${fold(meant)}.md`].includes(fold(path))),
    ]),
    spelled((path) => `/${fold(path)}`.endsWith(`/${bare}.md`)),
    (path: string) => name !== '' && idOf(disk, path, name) === name,
    spelled((path) => {
      const { type, number, rest } = splitTitle(titleOf(path));
      return bare !== '' && (rest === bare || (number !== undefined && `(${type}) ${number}` === bare));
    }),
  ];
  for (const test of tests) {
    const [found, ...others] = filtered(among, test);
    if (found === undefined) continue;
    if (others.length === 0) {
      const file = fileAt(disk, paths);
      if (file === undefined || spelled((path) => isSameFile(disk, path, file))(found)) return found;
      throw new FlintError(`The file ${file} is no ${what} of this Flint.`, `If you meant ${found}, give that path.`, {
        code: 'invalid_input',
      });
    }
    const listed = [found, ...others].slice(0, MOST_LISTED).map((path) => `\n  ${path}`);
    throw new FlintError(`"${typed}" names ${others.length + 1} notes:${listed.join('')}`, 'Give the path of one.', {
      code: 'ambiguous',
    });
  }
  throw new FlintError(
    `There is no ${what} with the path, title or id "${typed}".`,
    `${didYouMean(typed, among.map(noteTitle))} \`flint note list\` shows the notes.`.trim(),
    { code: 'not_found' },
  );
}

/** Whether what was typed is a path in the trash. */
export function isInTrash({ root, disk }: Places, typed: string): boolean {
  const paths = notePathsMeant(root, typed);
  const file = fileAt(disk, paths);
  return (file === undefined ? paths : [file]).some((path) => path.startsWith(`${TRASH}/`));
}

function nameIn(typed: string): string {
  return fold(typed.trim().replace(/^\[\[([^|#]*).*\]\]$/, '$1'));
}

/** A lone word is a title, even when a note of that name lies in the current folder. */
function notePathsMeant(root: string, typed: string): string[] {
  return /\/|\.md$/i.test(withSlashes(typed)) ? pathsMeant(root, typed) : [];
}

/** The first that leads to a file. Whoever typed it means that file, and no namesake elsewhere. */
export function fileAt(disk: Disk, paths: string[]): string | undefined {
  return paths.flatMap((path) => [path, `${path}.md`]).find((path) => disk.stat(path)?.isFile());
}

function isSameFile(disk: Disk, a: string, b: string): boolean {
  return disk.stat(a) !== undefined && disk.realPath(a) === disk.realPath(b);
}

/** What a typed path could mean, as paths from the root: it may start at the current folder or at the root. */
export function pathsMeant(root: string, typed: string): string[] {
  const file = resolveTypedPath(typed, shellFolder() ?? root);
  const meant = [file, withRealFolder(file), resolveTypedPath(typed, root)];
  return [...new Set(meant.map((path) => relativePath(root, path)))];
}

function withRealFolder(file: string): string {
  try {
    return join(realpathSync.native(dirname(file)), basename(file));
  } catch {
    return file;
  }
}

/** Undefined, too, for a note that cannot be read or nowhere mentions `wanted`. */
function idOf(disk: Disk, path: string, wanted: string): string | undefined {
  try {
    const { text } = readNoteFile(disk, path);
    return fold(text).includes(wanted) ? fold(textOf(valueOfKey(parseNote(text).frontmatter, 'id'))) : undefined;
  } catch {
    return undefined;
  }
}

function filtered(paths: string[], test: (path: string) => boolean): string[] {
  const found: string[] = [];
  for (const path of withCount('Looking for the note:', paths)) if (test(path)) found.push(path);
  return found;
}
