// The operations that list and show notes.
import { locatorFor } from '@flint/daemon/client/locate-hook-note';
import { locateOrFail } from '@flint/edits/perform';
import { parseFieldFilter } from '@flint/hooks/match/condition-mistakes';
import { editNote } from '@flint/notes/edit/edit-note';
import { statusOf, tagsOf } from '@flint/notes/fields';
import { parseNote } from '@flint/notes/frontmatter';
import { noteType } from '@flint/notes/names';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';
import { runCommand } from './command.ts';
import { anyCommand, anyTags, flag, onNote, tagsIn, texts } from './inputs.ts';
import { listNotes, showNote } from './listing.ts';
import type { NoteView } from './plugins.ts';

export const list = operation(
  {
    status: z.optional(texts),
    type: z.optional(texts),
    ...anyTags,
    field: z.optional(texts),
    archived: flag,
    trashed: flag,
    plugins: flag,
    ...anyCommand,
  },
  (input, context) => {
    const { status, type: types, field: fields = [], archived, trashed, plugins = true, hooks } = input;
    const wheres = fields.map((pair) => ({ where: Object.fromEntries([parseFieldFilter(pair)]) }));
    const matchers = [{ status }, ...tagsIn(input).map((tag) => ({ tag })), ...wheres];
    return runCommand(context, { hooks, isListing: true }, async (session) =>
      (await listNotes(session, { matchers, types, archived, trashed }, plugins)).map(summaryOf),
    );
  },
);

const showing = <Result>(resultOf: (view: NoteView & { text: string }) => Result) =>
  operation({ ...onNote, plugins: flag }, ({ note, plugins = true, hooks }, context) =>
    runCommand(context, { hooks, note, isListing: true }, async (session) => {
      const locate = locatorFor(session.root, note);
      return resultOf(await showNote(session, locate ? await locateOrFail(locate) : note, plugins));
    }),
  );

export const show = showing((view) => ({ ...summaryOf(view), body: parseNote(view.text).body }));

/** Gives the note as it is written, with what plug-ins changed. */
export const showText = showing(({ path, title, frontmatter, text }) => {
  try {
    return { path, title, text: editNote(text, { frontmatter }, path) };
  } catch {
    return { path, title, text: `---\n${JSON.stringify(frontmatter, null, 2)}\n---\n${parseNote(text).body}` };
  }
});

function summaryOf({ path, title, frontmatter }: NoteView) {
  return { path, title, type: noteType(path), status: statusOf(frontmatter), tags: tagsOf(frontmatter), frontmatter };
}
