import type { Command } from 'commander';
import { addCommand } from './declare.ts';

export function addInitCommand(program: Command): void {
  addCommand(
    program,
    'init [name]',
    'Make a new Flint, or adopt a folder of notes',
    ['flint init my-project', 'flint init docs --path ~/projects', 'flint init --here'],
    'where to make it; with --here, the folder to adopt (default: the current folder)',
  )
    .option('--here', 'adopt an existing folder, such as an Obsidian vault; nothing in it is moved or rewritten')
    .action(async (name, options) => (await import('../actions/init.ts')).init(name, options));
}
