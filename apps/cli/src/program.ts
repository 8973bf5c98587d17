import { Command } from 'commander';
import { addAgentCommands } from './commands/agent.ts';
import { addCompletionCommand } from './commands/completion.ts';
import { addConnectionCommands } from './commands/connection.ts';
import { addExportCommands, addImportCommands } from './commands/exports.ts';
import { addHelperCommands } from './commands/helper.ts';
import { addHistoryCommands, addHookCommands } from './commands/hooks.ts';
import { addInitCommands } from './commands/init.ts';
import { addNoteCommands } from './commands/note.ts';
import { addPackageCommands } from './commands/packages.ts';
import { addRegistryCommands } from './commands/registry.ts';
import { addRuntimeCommands } from './commands/runtime.ts';
import { addServerCommands } from './commands/server.ts';
import { addUndoCommand } from './commands/undo.ts';
import { addWorkspaceCommands } from './commands/workspace.ts';

declare const FLINT_VERSION: string;

/** In the order of the help. Files under commands/ hold flags and help only, and load their work when it is asked for. */
const GROUPS: ((program: Command) => void)[] = [
  addInitCommands,
  addNoteCommands,
  addUndoCommand,
  addRuntimeCommands,
  addHookCommands,
  addHistoryCommands,
  addAgentCommands,
  addServerCommands,
  addRegistryCommands,
  (program) => addPackageCommands(program, 'shard'),
  (program) => addPackageCommands(program, 'mod'),
  addWorkspaceCommands,
  addConnectionCommands,
  addExportCommands,
  addImportCommands,
  addHelperCommands,
  addCompletionCommand,
];

/** Declares every command or, to save time, only as many as it takes to have the one that is wanted. */
export function createProgram(wanted?: string): Command {
  const program = new Command('flint')
    .description('Workspaces of markdown notes, and hooks that run when the notes change.')
    .version(FLINT_VERSION)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how the command is used.');
  for (const addGroup of GROUPS) {
    addGroup(program);
    if (program.commands.some((command) => command.name() === wanted)) break;
  }
  return program;
}
