import type { Command } from 'commander';
import { changeNote, listNotes, showNote, textOrStdin } from '../handlers/note.ts';
import { addListing, repeated } from './declare.ts';

export function addNoteCommands(program: Command): void {
  const group = program
    .command('note')
    .description('Create, change and list notes, through hooks that can guard and amend each operation')
    .addHelpText('after', '\nA <note> is a path, a title that only one note has, or an id.');
  const add = (usage: string, description: string, ...examples: string[]): Command =>
    addListing(
      group,
      usage,
      description,
      examples.map((example) => `flint note ${example}`),
    ).option('--no-hooks', 'run no operation hooks');

  add('create <title>', 'Make a note with a new id', 'create "Fix the login" --type Task --set status=todo')
    .option('--type <type>', 'name it "(Type) NNN Title", with the next number')
    .option('--template <template>', 'start from this note, with {{title}}, {{date}} and {{time}} filled in')
    .option('--set <key=value>', 'give it a property; may be repeated', repeated)
    .option('--tag <tag>', 'give it a tag; may be repeated', repeated)
    .option('--body <text>', 'its text; - reads it from stdin')
    .option('--folder <folder>', "where to put it (default: its type's folder in Mesh/Types/, else Mesh/)")
    .action(async (title, { set: pairs, body = '', ...options }) =>
      changeNote('notes.create', { title, pairs, body: await textOrStdin(body), ...options }),
    );
  add('show <note>', 'Print a note', 'show "Fix the login"')
    .option('--no-plugins', 'run no display plug-ins')
    .action((note, options) => showNote({ note, ...options }));
  add(
    'list',
    'List notes',
    'list --type Task --status todo',
    `list --field status!=done --field 'due<=today' --columns due`,
  )
    .option('--status <status>', 'with this status; repeat for any of several', repeated)
    .option('--type <type>', 'of this type; repeat for any of several', repeated)
    .option('--tag <tag>', 'with this tag, which may be a glob; repeat to need several', repeated)
    .option(
      '--field <key=value>',
      'with this value, or absent for key=; also !=, <, <=, >, >= and ~= for a glob; repeat to need several',
      repeated,
    )
    .option('--archived', 'only archived notes')
    .option('--no-archived', 'no archived notes')
    .option('--trashed', 'the notes in .trash/')
    .option('--columns <keys>', 'further properties to show, with commas between')
    .option('--no-plugins', 'run no display plug-ins')
    .action((options) => listNotes(options));
  add(
    'set <note> [key=value...]',
    'Change properties, and no other byte',
    'set "Fix the login" status=done priority=2',
    'set Dune aliases+=Arrakis tags-=unread',
  )
    .option('--unset <key>', 'remove a property; may be repeated', repeated)
    .action((note, pairs, options) => changeNote('notes.set', { note, pairs, ...options }));
  add('tag <note> <tag...>', 'Add tags', 'tag "Fix the login" urgent proj/web').action((note, tags, options) =>
    changeNote('notes.tag', { note, tags, ...options }),
  );
  add('untag <note> <tag...>', 'Remove tags', 'untag "Fix the login" urgent').action((note, tags, options) =>
    changeNote('notes.untag', { note, tags, ...options }),
  );
  for (const [verb, at] of [
    ['append', 'end'],
    ['prepend', 'start'],
  ] as const) {
    add(
      `${verb} <note> <text>`,
      `Add lines at the ${at} of a note's body; - reads them from stdin`,
      `${verb} Journal "- Called Ana" --heading Log`,
    )
      .option('--heading <heading>', `at the ${at} of this section, which is made if it is missing`)
      .allowUnknownOption()
      .action(async (note, text, options, command) => {
        refuseMistypedFlags(command);
        await changeNote(`notes.${verb}`, { note, text: await textOrStdin(text), ...options });
      });
  }
  add(
    'move <note> [destination]',
    'Move a note to a folder or path, and update the links to it',
    'move Ideas --into Projects',
    'move Ideas "Projects/Old ideas"',
  )
    .option('--into <folder>', 'into this folder, which is made if it is missing')
    .action((note, to, options) => changeNote('notes.move', { note, to, ...options }));
  add('rename <note> <name>', 'Rename a note, and update the links to it', 'rename Ideas "Old ideas"').action(
    (note, to, options) => changeNote('notes.rename', { note, to, ...options }),
  );
  add(
    'duplicate <note> [title]',
    'Copy a note under a new id and number',
    'duplicate "Fix the login" "Fix the logout"',
  ).action((note, title, options) => changeNote('notes.duplicate', { note, title, ...options }));
  add('archive <note>', 'Move a note under Mesh/Archive/', 'archive "Fix the login"').action((note, options) =>
    changeNote('notes.archive', { note, ...options }),
  );
  add('delete <note>', 'Move a note to .trash/', 'delete Ideas')
    .option('--permanent', 'delete it for good')
    .action((note, options) => changeNote('notes.delete', { note, ...options }));
  add('restore <note>', 'Bring a note back from the archive or the trash', 'restore Ideas').action((note, options) =>
    changeNote('notes.restore', { note, ...options }),
  );
}

/** Text may start with a dash, as a list item does. One word that looks like a flag is text only after `--`. */
function refuseMistypedFlags(command: Command): void {
  const end = process.argv.indexOf('--');
  const literal = end < 0 ? [] : process.argv.slice(end + 1);
  const flag = command.args.find((word) => /^--?[a-z][\w-]*(?:=|$)/i.test(word) && !literal.includes(word));
  if (flag) command.error(`error: unknown option '${flag}'. If it is the text, put -- before it.`);
}
