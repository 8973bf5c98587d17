import { editEach } from '@flint/edits/edit-each';
import { perform } from '@flint/edits/perform';
import { Places } from '@flint/edits/places';
import { withId } from '@flint/edits/plan/ids';
import { planArchive, planDelete } from '@flint/edits/plan/moves';
import { withoutLinks } from '@flint/edits/plan/unlink';
import { splitNote } from '@flint/notes/fences';
import { fold } from '@flint/notes/fields';
import { LinkResolver } from '@flint/notes/link-resolver';
import { noteTitle } from '@flint/notes/names';
import { watchedAmong } from '@flint/vault/template-folders';
import { paint, print, printJson, warn } from '../output.ts';
import { EXIT } from '../report-failure.ts';
import { type NoteOptions, noteCommand } from './note-command.ts';

export function remove(note: string, options: NoteOptions & { archive?: boolean }): Promise<void> {
  return noteCommand(options, {
    isListing: false,
    async work(session) {
      // The note goes first, so that a hook that refuses it leaves the links as they are.
      const { change, problems } = await perform(session, (places) =>
        options.archive ? planArchive(places, note) : planDelete(places, note, false),
      );
      const [oldPath, path] = [change.source?.path ?? '', change.target ?? ''];
      const linked = options.archive ? path : oldPath;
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
      return {
        operation: change.operation,
        path,
        oldPath,
        unlinked: swept.paths,
        problems: [...problems, ...swept.problems],
      };
    },
    print({ problems, ...result }) {
      if (options.json) printJson(result);
      else {
        print(paint('green', '✓ '), `${options.archive ? 'Archived' : 'Moved'} ${result.oldPath} → ${result.path}`);
        for (const path of result.unlinked) print(`  Removed links from the properties of ${path}`);
      }
      report(problems);
    },
  });
}

export function index(options: NoteOptions & { dryRun?: boolean }): Promise<void> {
  const { dryRun = false, json } = options;
  return noteCommand(options, {
    isListing: dryRun,
    work(session) {
      // Obsidian would copy a template's id into every note that is made from it.
      const { obsidian, scope } = new Places(session.root);
      return editEach(session, { edit: withId, except: watchedAmong(obsidian.templateFolders(), scope), dryRun });
    },
    print({ paths, problems }) {
      if (json) printJson(paths);
      else if (paths.length + problems.length === 0) print('Every note has an id.');
      else for (const path of paths) print(`${dryRun ? 'Would give' : 'Gave'} an id to ${path}`);
      report(problems);
    },
  });
}

function report(problems: string[]): void {
  for (const problem of problems) warn(problem);
  if (problems.length > 0) process.exitCode = EXIT.failed;
}
