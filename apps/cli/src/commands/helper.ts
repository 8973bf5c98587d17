// The commands that the prompts of published shards tell agents to run.
import type { Command } from 'commander';
import { addCommand, addGroup, addListing, NO_HOOKS } from '../declare.ts';
import { print, printDone } from '../output.ts';
import { perform } from '../perform.ts';
import { changeNote, performOnNotes, VERBS } from './note.ts';

export function addCommands(program: Command): void {
  const helper = addGroup(program, 'helper', 'Small answers and edits for scripts and agents');
  const typed = addGroup(helper, 'type', 'About typed notes');
  addCommand(typed, 'newnumber <type>', 'Print the next number for a type of note', 'Task')
    .option('--raw', 'without leading zeros')
    .action((type, { raw, path }) =>
      perform('notes.nextNumber', { type, path }, (number) => print(raw ? String(Number(number)) : number)),
    );

  const aboutRename = 'Retitle a note, keeping its "(Type) NNN", and update the links to it';
  addListing(helper, 'rename <old> <new>', aboutRename, '"(Task) 007 Login" "Fix the login"')
    .option(...NO_HOOKS)
    .action((note, title, flags) => changeNote('notes.retitle', { note, title, ...flags }));

  const aboutDelete = "Move a note to .trash/, and take the links to it out of other notes' properties";
  addListing(helper, 'delete <note>', aboutDelete, '"(Task) 007 Login"')
    .option('--archive', 'archive it instead')
    .option(...NO_HOOKS)
    .action((note, flags) =>
      performOnNotes('notes.deleteAndUnlink', { note, ...flags }, ({ operation, oldPath, path, unlinked }) => {
        printDone(`${VERBS[operation]} ${oldPath} → ${path}`);
        for (const each of unlinked) print(`  Removed links from the properties of ${each}`);
      }),
    );

  addListing(program, 'index', 'Give an id to each note that has none', '--dry-run')
    .option('--dry-run', 'list those notes, and change nothing')
    .option(...NO_HOOKS)
    .action((flags) =>
      performOnNotes('notes.giveIds', flags, (paths) => {
        if (paths.length === 0 && !process.exitCode) print('Every note has an id.');
        for (const path of paths) print(`${flags.dryRun ? 'Would give' : 'Gave'} an id to ${path}`);
      }),
    );

  const resolve = addGroup(program, 'resolve', 'Print where something is on this machine', 'codebase Backend');
  addCommand(resolve, 'codebase <name...>', 'Print the path of a reference', 'Backend').action((words, flags) =>
    perform('references.resolve', { name: words.join(' '), ...flags }, print),
  );
}
