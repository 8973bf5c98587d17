import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{apps,packages}/*/test/**/*.test.ts', 'test/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Tests wait on conditions, so these limits only matter when something is wrong or the machine is busy.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    // A process for each file would load the same modules again and again. So a test puts back whatever it changes
    // in this process, and `vi.mock` cannot be used: the module may be loaded already.
    isolate: false,
    unstubEnvs: true,
    // Most of a test's time goes to waiting for other processes.
    maxWorkers: 4,
  },
});
