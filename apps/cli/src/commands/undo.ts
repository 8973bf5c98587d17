import { type Command, Option } from 'commander';
import { addListing } from './declare.ts';

export function addUndoCommand(program: Command): void {
  addListing(program, 'undo [id]', 'Take back the latest operation that Flint made on notes, or the one named', [
    'flint undo --dry-run',
    'flint undo --list',
    'flint undo --run 42',
  ])
    .option('--run <id>', 'take back all that one run of a hook did; with --list, show only that')
    .option('--dry-run', 'print the diffs, and change nothing')
    .addOption(new Option('--list', 'list the operations in the journal, newest first').conflicts('dryRun'))
    .action(async (id, options) => (await import('../handlers/undo.ts')).undoCommand(id, options));
}
