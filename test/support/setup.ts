import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';

// Code called in this process must never reach the real ~/.flint. Sandboxes give their commands a home of their own.
process.env.FLINT_HOME = join(tmpdir(), `flint-test-home-${process.pid}`);
fc.configureGlobal({ seed: 20261220, numRuns: 200 });
