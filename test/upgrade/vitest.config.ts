import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

export default defineConfig({
  test: {
    ...base.test,
    env: { ONLY_BINARY: '1' },
    include: ['test/upgrade/*.test.ts'],
    globalSetup: 'test/upgrade/released.ts',
  },
});
