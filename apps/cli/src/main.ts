import { useShellFolder } from '@flint/api';
import { reportFailure } from './perform.ts';
import { createProgram } from './program.ts';
import { showProgressOfLoops } from './progress.ts';

// `flint … | head` closes our output early, which is no error.
process.stdout.on('error', () => process.exit());

// A command that is left waiting for nothing has not succeeded. 13 is Node's code for that.
const markUnfinished = (): void => {
  process.exitCode ??= 13;
};
process.once('beforeExit', markUnfinished);

useShellFolder();
showProgressOfLoops();
createProgram(process.argv[2])
  .then((program) => program.parseAsync())
  .catch(reportFailure)
  .finally(() => process.off('beforeExit', markUnfinished));
