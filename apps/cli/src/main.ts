import { createProgram } from './program.ts';
import { reportFailure } from './report-failure.ts';

// `flint … | head` closes our output early, which is no error.
process.stdout.on('error', () => process.exit());

await createProgram().parseAsync().catch(reportFailure);
