// The operations that change one note.

import { locatorFor } from '@flint/daemon/client/locate-hook-note';
import type { PlannedChange } from '@flint/edits/change';
import type { Named } from '@flint/edits/find-note';
import { type Outcome, perform, performOnRunNote } from '@flint/edits/perform';
import type { Places } from '@flint/edits/places';
import {
  planArchive,
  planDelete,
  planMove,
  planMoveInto,
  planRename,
  planRestore,
  planRetitle,
} from '@flint/edits/plan/moves';
import { planCreate, planDuplicate } from '@flint/edits/plan/new-notes';
import { planText, planUpdate } from '@flint/edits/plan/update';
import { FlintError } from '@flint/files/error';
import { TEST_COPIES } from '@flint/files/locations';
import { encodingNotice } from '@flint/files/text';
import { addText } from '@flint/notes/edit/add-text';
import { withoutTags, withTags } from '@flint/notes/edit/properties';
import { parseNote } from '@flint/notes/frontmatter';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';
import { type Context, operation } from '../operation.ts';
import { runCommand } from './command.ts';
import { anyCommand, anyTags, flag, onNote, optionalText, tagsIn, texts } from './inputs.ts';
import { changedProperties, newProperties, withChanges } from './properties.ts';

export const create = operation(
  {
    title: z.string(),
    type: optionalText,
    template: optionalText,
    folder: optionalText,
    body: optionalText,
    ...anyTags,
    ...newProperties,
    ...anyCommand,
  },
  async (input, context) => {
    const { title, type, folder, template: name, body = '' } = input;
    // Templates bring a library for dates, which no other note operation needs.
    const templates = name === undefined ? undefined : { name, ...(await import('@flint/edits/plan/templates')) };
    const now = new Date();
    return change(input, context, (places) =>
      planCreate(places, {
        title,
        type,
        folder,
        body: /[^\r\n]$/.test(body) ? `${body}\n` : body,
        template: templates && ((final) => templates.filledTemplate(places, templates.name, final, now)),
        edit: (frontmatter) => withTags(withChanges(frontmatter, input, places.obsidian.listKeys()), tagsIn(input)),
      }),
    );
  },
);

export const set = operation({ ...onNote, ...changedProperties }, (input, context) => {
  const { values, add, remove, pairs = [], unset = [] } = input;
  if (!(values ?? add ?? remove) && pairs.length + unset.length === 0)
    throw invalidInput('Nothing to set.', 'Add key=value, or --unset key. A program gives `values`.');
  return change(input, context, (places, note) =>
    planUpdate(places, note, (frontmatter) => withChanges(frontmatter, input, places.obsidian.listKeys())),
  );
});

const tagging = (edit: typeof withTags) =>
  operation({ ...onNote, tags: texts }, (input, context) =>
    change(input, context, (places, note) => planUpdate(places, note, (frontmatter) => edit(frontmatter, input.tags))),
  );
export const tag = tagging(withTags);
export const untag = tagging(withoutTags);

const addingText = (at: 'start' | 'end') =>
  operation({ ...onNote, text: z.string(), heading: optionalText }, (input, context) =>
    change(input, context, (places, note) =>
      planText(places, note, (old, path) => addText(old, { ...input, at }, path)),
    ),
  );
export const append = addingText('end');
export const prepend = addingText('start');

export const move = operation({ ...onNote, to: optionalText, into: optionalText }, (input, context) => {
  const { to, into } = input;
  if (into === undefined && to !== undefined)
    return change(input, context, (places, note) => planMove(places, note, to));
  if (into !== undefined && to === undefined)
    return change(input, context, (places, note) => planMoveInto(places, note, into));
  throw invalidInput(
    into === undefined ? 'The destination is missing.' : 'A destination and --into were both given.',
    'Give either --into <folder>, or a path or new name. A program gives `into` or `to`.',
  );
});

export const rename = operation({ ...onNote, to: z.string() }, (input, context) =>
  change(input, context, (places, note) => planRename(places, note, input.to)),
);

/** Renames a note, which keeps its "(Type) NNN". */
export const retitle = operation({ ...onNote, title: z.string() }, (input, context) =>
  change(input, context, (places, note) => planRetitle(places, note, input.title)),
);

export const duplicate = operation({ ...onNote, title: optionalText }, (input, context) =>
  change(input, context, (places, note) => planDuplicate(places, note, input.title)),
);

export const archive = operation(onNote, (input, context) => change(input, context, planArchive));

const remove = operation({ ...onNote, permanent: flag }, (input, context) =>
  change(input, context, (places, note) => planDelete(places, note, input.permanent ?? false)),
);

export { remove as delete };

/** The note is passed by its name alone, as a run does not follow its note into the trash. */
export const restore = operation(onNote, ({ note, hooks }, context) =>
  change({ hooks }, context, (places) => planRestore(places, note)),
);

/** Plans and makes one change. Inside a run, a `note` that is the run's own is followed to wherever it has gone. */
function change(
  { note = '', hooks }: { note?: string; hooks?: boolean },
  context: Context,
  plan: (places: Places, note: Named) => Promise<PlannedChange>,
) {
  const planAndWarn: typeof plan = async (places, named) => {
    const planned = await plan(places, named);
    const { source, operation } = planned;
    // To move the copy could rewrite links in the Flint's real files.
    if (operation !== 'update' && source?.path.startsWith(`${TEST_COPIES}/`))
      throw new FlintError(
        'The copy that `flint hooks test` made can only be edited.',
        'Name a note to test the hook on.',
      );
    const notice = source && encodingNotice(source, source.path);
    if (notice) places.warn(notice);
    return planned;
  };
  return runCommand(context, { hooks, note }, async (session) => {
    const locate = locatorFor(session.root, note);
    return resultOf(
      await (locate
        ? performOnRunNote(session, locate, planAndWarn)
        : perform(session, (places) => planAndWarn(places, note))),
    );
  });
}

function resultOf({ change: { operation, source, target, text }, changed, relinked, mentions, problems }: Outcome) {
  return {
    operation,
    path: target ?? null,
    oldPath: source?.path ?? null,
    changed,
    frontmatter: parseNote(text ?? source?.text ?? '').frontmatter,
    relinked,
    mentions,
    ...(problems.length > 0 && { problems }),
  };
}
