import { Command } from 'commander';
import { addExportCommands, addImportCommands } from './commands/exports.ts';
import { addInitCommand } from './commands/init.ts';

declare const FLINT_VERSION: string;

/** Declares every command. Files under commands/ hold flags and help only, and load their work when it is asked for. */
export function createProgram(): Command {
  const program = new Command('flint')
    .description('Workspaces of markdown notes, and hooks that run when the notes change.')
    .version(FLINT_VERSION)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how the command is used.');
  addInitCommand(program);
  addExportCommands(program);
  addImportCommands(program);
  return program;
}
