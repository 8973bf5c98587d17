import { type Command, Option } from 'commander';
import { addCommand } from './declare.ts';
import { NO_SCRIPTS } from './packages.ts';

export function addInitCommands(program: Command): void {
  addCommand(
    program,
    'init [name]',
    'Make a new Flint, or adopt a folder of notes',
    ['flint init my-project', 'flint init research --preset default --path ~/projects', 'flint init --here'],
    'where to make it; with --here, the folder to adopt (default: the current folder)',
  )
    .addOption(new Option('--preset <name>', 'blank (the default), default, or one of your own').conflicts('here'))
    .option('--here', 'adopt an existing folder, such as an Obsidian vault; nothing in it is moved or rewritten')
    .option(...NO_SCRIPTS)
    .action(async (name, options) => (await import('../handlers/init.ts')).init(name, options));

  addCommand(program, 'sync', 'Make this Flint match its flint.toml', ['flint sync', 'flint sync --dry-run'])
    .option('--dry-run', 'print what would be done, and do nothing')
    .option(...NO_SCRIPTS)
    .action(async (options) => (await import('../handlers/sync/sync.ts')).sync(options));
}
