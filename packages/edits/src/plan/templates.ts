import { posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { encodingNotice } from '@flint/files/text';
import { fillTemplate } from '@flint/notes/edit/template';
import { fold } from '@flint/notes/fields';
import { noteTitle } from '@flint/notes/names';
import { listFiles, type NoteFile } from '@flint/vault/note-files';
import { fileAt, findNotePath, type Named, pathsMeant } from '../find-note.ts';
import type { Places } from '../places.ts';

/** A template's text for a note with this title. It may lie anywhere in the Flint, watched or not. */
export async function filledTemplate(places: Places, name: Named, title: string, now: Date): Promise<string> {
  const template = await readTemplate(places, name);
  return fillTemplate(template.text, { title, now, ...places.obsidian.templates() }, template.path);
}

export async function readTemplate(places: Places, name: Named): Promise<NoteFile> {
  const template = places.read(await findTemplate(places, name, places.obsidian.templates().folder));
  const notice = encodingNotice(template, template.path);
  if (notice) places.warn(notice);
  return template;
}

/** A path wins, then a name in Obsidian's template folder, then in any folder called Templates, then anywhere. */
async function findTemplate(places: Places, name: Named, folder: string | undefined): Promise<string> {
  const { root, disk } = places;
  const typed = typeof name === 'string' ? name.trim().replace(/^\[\[([^|#]*).*\]\]$/, '$1') : name.path;
  const paths =
    typeof name !== 'string' ? [posix.normalize(typed)] : /[\\/]/.test(typed) ? pathsMeant(root, typed) : [];
  const file = fileAt(disk, paths.filter(staysInside));
  if (file !== undefined && isMarkdown(file)) return file;

  const ending = `/${fold(typed).replace(/\.md$/, '')}.md`;
  const namedIn = (files: string[]): string[] => files.filter((path) => `/${fold(path)}`.endsWith(ending));
  const own = folder !== undefined && staysInside(folder) ? listFiles(disk, folder).filter(isMarkdown) : [];
  const anywhere = namedIn(own).length > 0 ? [] : (await places.search.filesNamed(posix.basename(ending))).toSorted();
  const direct = own.filter((path) => fold(path) === fold(`${folder}`) + ending);
  const [found, ...others] =
    [direct, own, anywhere.filter(isAmongTemplates), anywhere].map(namedIn).find((each) => each.length > 0) ?? [];
  if (found !== undefined) {
    return others.length === 0
      ? found
      : findNotePath(typed, { root, disk, among: [found, ...others], what: 'template' });
  }
  const likely = places.vault.allFiles().filter((path) => isMarkdown(path) && isAmongTemplates(path));
  throw new FlintError(
    `There is no template "${typed}".`,
    `${didYouMean(typed, [...own, ...likely].map(noteTitle))} Give the name or path of a .md file in the Flint.`.trim(),
    { code: 'not_found' },
  );
}

function staysInside(path: string): boolean {
  return !posix.isAbsolute(path) && !path.split(/[\\/]/).includes('..');
}

function isAmongTemplates(path: string): boolean {
  return /templates?\//i.test(path);
}

function isMarkdown(path: string): boolean {
  return /\.md$/i.test(path);
}
