import {
  type Caller,
  call,
  decodeText,
  encodingNotice,
  type Input,
  type OperationName,
  type Result,
  textOf,
  toFlintError,
  valueOfKey,
} from '@flint/api';
import type { Command } from 'commander';
import { addGroup, addListing, NO_HOOKS, repeated } from '../declare.ts';
import { notice, paint, pathsOf, print, printDone, printJson, printTable, printText, warn } from '../output.ts';
import { type CommonFlags, EXIT } from '../perform.ts';

type Change = Result<'notes.set'>;
type ChangeName = { [Name in OperationName]: Result<Name> extends Change ? Name : never }[OperationName];

export const VERBS: Record<Change['operation'], string> = {
  create: 'Created',
  update: 'Updated',
  move: 'Moved',
  duplicate: 'Copied',
  archive: 'Archived',
  'soft-delete': 'Moved',
  delete: 'Deleted',
  restore: 'Restored',
};

export function addCommands(program: Command): void {
  const about = 'Create, change and list notes, through hooks that can guard and amend each operation';
  const group = addGroup(program, 'note', about);
  group.addHelpText('after', '\nA <note> is a path, a title that only one note has, or an id.');
  const add = (usage: string, description: string, ...examples: string[]): Command =>
    addListing(group, usage, description, ...examples).option(...NO_HOOKS);

  add('create <title>', 'Make a note with a new id', '"Fix the login" --type Task --set status=todo')
    .option('--type <type>', 'name it "(Type) NNN Title", with the next number')
    .option('--template <template>', 'start from this note, with {{title}}, {{date}} and {{time}} filled in')
    .option('--set <key=value>', 'give it a property; may be repeated', repeated)
    .option('--tag <tag>', 'give it a tag; may be repeated', repeated)
    .option('--body <text>', 'its text; - reads it from stdin')
    .option('--folder <folder>', "where to put it (default: its type's folder in Mesh/Types/, else Mesh/)")
    .action(async (title, { set: pairs, body = '', ...flags }) =>
      changeNote('notes.create', { title, pairs, body: await textOrStdin(body), ...flags }),
    );
  add('show <note>', 'Print a note', '"Fix the login"')
    .option('--no-plugins', 'run no display plug-ins')
    .action((note, flags) =>
      flags.json
        ? performOnNotes('notes.show', { note, ...flags }, printJson)
        : performOnNotes('notes.showText', { note, ...flags }, printNote),
    );
  add('list', 'List notes', '--type Task --status todo', `--field status!=done --field 'due<=today' --columns due`)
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
    .action(({ columns, ...flags }) => performOnNotes('notes.list', flags, (notes) => printNotes(notes, columns)));
  const changes = ['"Fix the login" status=done priority=2', 'Dune aliases+=Arrakis tags-=unread'];
  add('set <note> [key=value...]', 'Change properties, and no other byte', ...changes)
    .option('--unset <key>', 'remove a property; may be repeated', repeated)
    .action((note, pairs, flags) => changeNote('notes.set', { note, pairs, ...flags }));
  add('tag <note> <tag...>', 'Add tags', '"Fix the login" urgent proj/web').action((note, tags, flags) =>
    changeNote('notes.tag', { note, tags, ...flags }),
  );
  add('untag <note> <tag...>', 'Remove tags', '"Fix the login" urgent').action((note, tags, flags) =>
    changeNote('notes.untag', { note, tags, ...flags }),
  );
  for (const verb of ['append', 'prepend'] as const) {
    const at = verb === 'append' ? 'end' : 'start';
    const description = `Add lines at the ${at} of a note's body; - reads them from stdin`;
    add(`${verb} <note> <text>`, description, 'Journal "- Called Ana" --heading Log')
      .option('--heading <heading>', `at the ${at} of this section, which is made if it is missing`)
      .allowUnknownOption()
      .action(async (note, text, flags, command) => {
        refuseMistypedFlags(command);
        await changeNote(`notes.${verb}`, { note, text: await textOrStdin(text), ...flags });
      });
  }
  const moves = ['Ideas --into Projects', 'Ideas "Projects/Old ideas"'];
  add('move <note> [destination]', 'Move a note to a folder or path, and update the links to it', ...moves)
    .option('--into <folder>', 'into this folder, which is made if it is missing')
    .action((note, to, flags) => changeNote('notes.move', { note, to, ...flags }));
  add('rename <note> <name>', 'Rename a note, and update the links to it', 'Ideas "Old ideas"').action(
    (note, to, flags) => changeNote('notes.rename', { note, to, ...flags }),
  );
  add('duplicate <note> [title]', 'Copy a note under a new id and number', '"Fix the login" "Fix the logout"').action(
    (note, title, flags) => changeNote('notes.duplicate', { note, title, ...flags }),
  );
  add('archive <note>', 'Move a note under Mesh/Archive/', '"Fix the login"').action((note, flags) =>
    changeNote('notes.archive', { note, ...flags }),
  );
  add('delete <note>', 'Move a note to .trash/', 'Ideas')
    .option('--permanent', 'delete it for good')
    .action((note, flags) => changeNote('notes.delete', { note, ...flags }));
  add('restore <note>', 'Bring a note back from the archive or the trash', 'Ideas').action((note, flags) =>
    changeNote('notes.restore', { note, ...flags }),
  );
}

export function changeNote(name: ChangeName, flags: Input<ChangeName> & CommonFlags): Promise<void> {
  return performOnNotes(name, flags, (change) => {
    if (change.changed) printDone(`${VERBS[change.operation]} ${pathsOf(change)}`);
    else print(`${pathsOf(change)} is unchanged.`);
    for (const path of change.relinked) print(`  Updated links in ${path}`);
    for (const path of change.mentions) print(`  ${path} still mentions the old name`);
  });
}

/** As `perform`, for an operation with hooks: it shows what they say, and prints its result before the last ones run. */
export async function performOnNotes<Name extends OperationName>(
  name: Name,
  { path, json, ...input }: CommonFlags,
  describe: (result: Result<Name>) => void,
): Promise<void> {
  const reportProblem = (text: string): void => {
    warn(text);
    process.exitCode = EXIT.failed;
  };
  const caller: Caller = {
    path,
    args: process.argv.slice(2),
    tell({ level, from, text }) {
      const said = from === undefined ? text : `${from}: ${text}`;
      if (level === 'warn') warn(said);
      else if (level === 'error') notice(paint('red', 'Error: '), said);
      else if (level === 'log' || json) notice(said);
      else printText(said);
    },
    reporter: { say() {}, progress() {}, fail: (error) => reportProblem(toFlintError(error).message) },
    onResult(result: Result<Name> & Pick<Change, 'problems'>) {
      if (json) printJson(result);
      else describe(result);
      for (const problem of result.problems ?? []) reportProblem(problem);
    },
  };
  await call(name, input as Input<Name>, caller);
}

function printNote({ path, title, text }: Result<'notes.showText'>): void {
  print(paint('bold', title), paint('dim', `  ${path}`));
  printText(`\n${text.replace(/\r(?!\n)/g, '\n')}`);
}

function printNotes(notes: Result<'notes.list'>, columns: string | undefined): void {
  const keys = columns?.split(',').map((key) => key.trim()) ?? [];
  const cell = (value: Parameters<typeof textOf>[0]): string => [value].flat().map(textOf).join(', ');
  const rows = notes.map(({ path, title, status, tags, frontmatter }) => {
    const values = keys.map((key) => cell(valueOfKey(frontmatter, key)));
    return [title, cell(status), tags.join(' '), ...values, paint('dim', path)];
  });
  if (notes.length === 0) notice('No notes were found.');
  else printTable(['TITLE', 'STATUS', 'TAGS', ...keys.map((key) => key.toUpperCase()), 'PATH'], rows);
}

async function textOrStdin(text: string): Promise<string> {
  if (text !== '-') return text;
  const decoded = decodeText(Buffer.concat(await process.stdin.toArray()));
  const guessed = encodingNotice(decoded, 'The text on stdin');
  if (guessed) warn(guessed);
  return decoded.text;
}

/** Text may start with a dash, as a list item does. One word that looks like a flag is text only after `--`. */
function refuseMistypedFlags(command: Command): void {
  const end = process.argv.indexOf('--');
  const literal = end < 0 ? [] : process.argv.slice(end + 1);
  const flag = command.args.find((word) => /^--?[a-z][\w-]*(?:=|$)/i.test(word) && !literal.includes(word));
  if (flag) command.error(`error: unknown option '${flag}'. If it is the text, put -- before it.`);
}
