import { findNote, findNoteAmong, isInTrash, type Named } from '@flint/edits/find-note';
import { matcherQuery } from '@flint/edits/search/terms';
import { placesOf, type Session } from '@flint/edits/session';
import { messageOf } from '@flint/files/error';
import { withCount } from '@flint/files/progress';
import { encodingNotice } from '@flint/files/text';
import { compileMatcher, type MatcherSpec } from '@flint/hooks/match/matcher';
import { fold } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { noteTitle, noteType } from '@flint/notes/names';
import { type NoteFile, readNoteFile } from '@flint/vault/note-files';
import { type NoteView, withPlugins } from './plugins.ts';

export interface NoteFilter {
  /** A note must meet all of them, as it would a hook's matcher. */
  matchers: MatcherSpec[];
  /** Any of them. */
  types?: string[];
  /** Only archived notes, or none; both unless given. */
  archived?: boolean;
  trashed?: boolean;
}

/** Filters see the notes as they are on disk, before any plug-in. */
export async function listNotes(session: Session, filter: NoteFilter, usesPlugins: boolean): Promise<NoteView[]> {
  const places = placesOf(session);
  const conditions = filter.matchers.flatMap(compileMatcher);
  const types = filter.types?.map((type) => fold(type.replace(/[()]/g, '').trim()));
  const now = Date.now();
  const views: NoteView[] = [];
  const paths = filter.trashed ? places.trashed().sort() : await places.search.notes(matcherQuery(filter.matchers));
  for (const path of withCount('Reading notes:', paths)) {
    if (types && !types.includes(fold(noteType(path)))) continue;
    if (filter.archived !== undefined && filter.archived !== places.isArchived(path)) continue;
    try {
      const view = viewOf(session, readNoteFile(places.disk, path));
      if (conditions.every(({ actual, accepts }) => accepts(actual(view) ?? null, now))) views.push(view);
    } catch (error) {
      session.tell({ level: 'warn', text: `${path} is left out: ${messageOf(error)}` });
    }
  }
  return usesPlugins ? withPlugins(session, views) : views;
}

export async function showNote(
  session: Session,
  name: Named,
  usesPlugins: boolean,
): Promise<NoteView & { text: string }> {
  const places = placesOf(session);
  const note =
    typeof name === 'string' && isInTrash(places, name)
      ? findNoteAmong(places, name, { among: places.trashed() })
      : await findNote(places, name);
  const view = viewOf(session, note);
  const [shown = view] = usesPlugins ? await withPlugins(session, [view]) : [];
  return { ...shown, text: note.text };
}

function viewOf(session: Session, note: NoteFile): NoteView {
  const { path, text } = note;
  const notice = encodingNotice(note, path);
  if (notice) session.tell({ level: 'warn', text: notice });
  const { frontmatter, error } = parseNote(text);
  if (error) session.tell({ level: 'warn', text: `${path}, line ${error.line}: ${error.message}. ${error.fix}` });
  return { path, title: noteTitle(path), frontmatter };
}
