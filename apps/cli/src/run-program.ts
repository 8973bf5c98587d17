import { useShellFolder } from '@flint/api';
import { Command } from 'commander';
import { showProgressOfLoops } from './progress.ts';
import { reportFailure } from './report-failure.ts';

declare const FLINT_VERSION: string;

export function emptyProgram(): Command {
  return new Command('flint')
    .description('Workspaces of markdown notes, and hooks that run when the notes change.')
    .version(FLINT_VERSION)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see how the command is used.');
}

export function runProgram(program: Command): void {
  // `flint … | head` closes our output early, which is no error.
  process.stdout.on('error', () => process.exit());

  // A command that is left waiting for nothing has not succeeded. 13 is Node's code for that.
  const markUnfinished = (): void => {
    process.exitCode ??= 13;
  };
  process.once('beforeExit', markUnfinished);

  useShellFolder();
  showProgressOfLoops();
  program
    .parseAsync()
    .catch(reportFailure)
    .finally(() => process.off('beforeExit', markUnfinished));
}
