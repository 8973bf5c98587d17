// The operations of `flint helper` and `flint index`, which the prompts of published shards tell agents to run.
import { nextOfType } from '@flint/edits/numbers';
import { perform } from '@flint/edits/perform';
import { Places } from '@flint/edits/places';
import { withId } from '@flint/edits/plan/ids';
import { planArchive, planDelete } from '@flint/edits/plan/moves';
import { withoutLinks } from '@flint/edits/plan/unlink';
import { FlintError } from '@flint/files/error';
import { splitNote } from '@flint/notes/fences';
import { fold } from '@flint/notes/fields';
import { LinkResolver } from '@flint/notes/link-resolver';
import { noteTitle } from '@flint/notes/names';
import { watchedAmong } from '@flint/vault/template-folders';
import * as z from 'zod/mini';
import { operation } from '../operation.ts';
import { runCommand } from './command.ts';
import { editEach } from './edit-each.ts';
import { anyCommand, flag, onNote } from './inputs.ts';

export const nextNumber = operation(
  { type: z.string() },
  ({ type }, { root }) => nextOfType(new Places(root), type).number,
);

/** Moves a note to the trash or the archive, and takes the links to it out of other notes' properties. */
export const deleteAndUnlink = operation({ ...onNote, archive: flag }, ({ note, archive, hooks }, context) =>
  runCommand(context, { hooks }, async (session) => {
    // The note goes first, so that a hook that refuses it leaves the links as they are.
    const { change, problems } = await perform(session, (places) =>
      archive ? planArchive(places, note) : planDelete(places, note, false),
    );
    const [oldPath, path] = [change.source?.path ?? '', change.target ?? ''];
    const linked = archive ? path : oldPath;
    const resolver = new LinkResolver([...new Set([...new Places(session.root).vault.allFiles(), linked])]);
    const swept = await editEach(session, {
      mayConcern: (text) => {
        const head = fold(text.slice(0, splitNote(text).bodyStart));
        // YAML may escape or fold a title, but not its first word.
        return head.includes('[[') && head.includes(/[\p{L}\p{N}]+/u.exec(fold(noteTitle(linked)))?.[0] ?? '');
      },
      edit: (frontmatter, from) =>
        from === linked
          ? frontmatter
          : withoutLinks(frontmatter, (target) => resolver.resolve(target, from) === linked),
    });
    const all = [...problems, ...swept.problems];
    return {
      operation: change.operation,
      path,
      oldPath,
      unlinked: swept.paths,
      ...(all.length > 0 && { problems: all }),
    };
  }),
);

/** Gives the paths of the notes that got an id. The reporter is told of each note that could not get one. */
export const giveIds = operation({ ...anyCommand, dryRun: flag }, ({ dryRun, hooks }, context) =>
  runCommand(context, { hooks, isListing: dryRun }, async (session) => {
    // Obsidian would copy a template's id into every note that is made from it.
    const { obsidian, scope } = new Places(session.root);
    const except = watchedAmong(obsidian.templateFolders(), scope);
    const { paths, problems } = await editEach(session, { edit: withId, except, dryRun });
    for (const problem of problems) context.reporter.fail(new FlintError(problem, 'Mend that note, then try again.'));
    return paths;
  }),
);
