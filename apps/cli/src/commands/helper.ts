import { call } from '@flint/api';
import type { Command } from 'commander';
import { changeNote, deleteAndUnlink, giveIds } from '../handlers/note.ts';
import { print } from '../output.ts';
import { perform } from '../reporter.ts';
import { addCommand, addGroup, addListing } from './declare.ts';

const NO_HOOKS = ['--no-hooks', 'run no operation hooks'] as const;

/** The commands that the prompts of published shards tell agents to run. */
export function addHelperCommands(program: Command): void {
  const helper = program.command('helper').description('Small answers and edits for scripts and agents');
  const type = helper.command('type').description('About typed notes');
  addCommand(type, 'newnumber <type>', 'Print the next number for a type of note', ['flint helper type newnumber Task'])
    .option('--raw', 'without leading zeros')
    .action(async (name, options) => {
      const number = await call('notes.nextNumber', { type: name }, { path: options.path });
      print(options.raw ? String(Number(number)) : number);
    });

  addListing(helper, 'rename <old> <new>', 'Retitle a note, keeping its "(Type) NNN", and update the links to it', [
    'flint helper rename "(Task) 007 Login" "Fix the login"',
  ])
    .option(...NO_HOOKS)
    .action((note, title, options) => changeNote('notes.retitle', { note, title, ...options }));

  addListing(
    helper,
    'delete <note>',
    "Move a note to .trash/, and take the links to it out of other notes' properties",
    ['flint helper delete "(Task) 007 Login"'],
  )
    .option('--archive', 'archive it instead')
    .option(...NO_HOOKS)
    .action((note, options) => deleteAndUnlink({ note, ...options }));

  addListing(program, 'index', 'Give an id to each note that has none', ['flint index --dry-run'])
    .option('--dry-run', 'list those notes, and change nothing')
    .option(...NO_HOOKS)
    .action((options) => giveIds(options));

  const example = ['flint resolve codebase Backend'];
  const resolve = addGroup(program, 'resolve', 'Print where something is on this machine', example);
  addCommand(resolve, 'codebase <name...>', 'Print the path of a reference', example).action(async (words, options) =>
    print(await perform('references.resolve', { name: words.join(' ') }, options)),
  );
}
