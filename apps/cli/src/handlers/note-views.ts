import { call } from '@flint/api';
import { locatorFor } from '@flint/daemon/client/locate-hook-note';
import { listNotes, showNote } from '@flint/edits/listing';
import type { NoteView } from '@flint/edits/plugins';
import { locateOrFail } from '@flint/edits/run-note';
import { parseFieldFilter } from '@flint/hooks/match/field-filter';
import { editNote } from '@flint/notes/edit/edit-note';
import { statusOf, tagsOf, textOf, valueOfKey } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { noteType } from '@flint/notes/names';
import type { JsonValue } from '@flint/notes/values';
import type { FlintOptions } from '../commands/declare.ts';
import { notice, paint, print, printJson, printTable, printText } from '../output.ts';
import { type NoteOptions, noteCommand } from './note-command.ts';

interface ViewOptions extends NoteOptions {
  plugins: boolean;
}

interface ListOptions extends ViewOptions {
  status?: string[];
  type?: string[];
  tag?: string[];
  field?: string[];
  archived?: boolean;
  trashed?: boolean;
  columns?: string;
}

export function list(options: ListOptions): Promise<void> {
  const { status, type: types, tag: tags = [], field: fields = [], archived, trashed } = options;
  const wheres = fields.map((pair) => ({ where: Object.fromEntries([parseFieldFilter(pair)]) }));
  const matchers = [{ status }, ...tags.map((tag) => ({ tag })), ...wheres];
  const columns = options.columns?.split(',').map((key) => key.trim()) ?? [];
  return noteCommand(options, {
    isListing: true,
    work: (session) => listNotes(session, { matchers, types, archived, trashed }, options.plugins),
    print(views) {
      if (options.json) return printJson(views.map(jsonOf));
      if (views.length === 0) return notice('No notes were found.');
      printTable(
        ['TITLE', 'STATUS', 'TAGS', ...columns.map((key) => key.toUpperCase()), 'PATH'],
        views.map(({ path, title, frontmatter }) => [
          title,
          cell(statusOf(frontmatter)),
          tagsOf(frontmatter).join(' '),
          ...columns.map((key) => cell(valueOfKey(frontmatter, key))),
          paint('dim', path),
        ]),
      );
    },
  });
}

export function show(name: string, options: ViewOptions): Promise<void> {
  return noteCommand(options, {
    isListing: true,
    async work(session) {
      const locate = locatorFor(session.root, name);
      return showNote(session, locate ? await locateOrFail(locate) : name, options.plugins);
    },
    print(view) {
      if (options.json) return printJson({ ...jsonOf(view), body: parseNote(view.text).body });
      print(paint('bold', view.title), paint('dim', `  ${view.path}`));
      printText(`\n${shownText(view).replace(/\r(?!\n)/g, '\n')}`);
    },
  });
}

export async function newNumber(type: string, options: FlintOptions & { raw?: boolean }): Promise<void> {
  const number = await call('notes.nextNumber', { type }, options);
  print(options.raw ? String(Number(number)) : number);
}

/** The note as written, with what plug-ins changed. */
function shownText({ text, frontmatter, path }: NoteView & { text: string }): string {
  try {
    return editNote(text, { frontmatter }, path);
  } catch {
    return `---\n${JSON.stringify(frontmatter, null, 2)}\n---\n${parseNote(text).body}`;
  }
}

function jsonOf({ path, title, frontmatter }: NoteView): object {
  return { path, title, type: noteType(path), status: statusOf(frontmatter), tags: tagsOf(frontmatter), frontmatter };
}

function cell(value: JsonValue): string {
  return [value].flat().map(textOf).join(', ');
}
