import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { makeStateFolder } from '@flint/store/state-folder';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { openLog } from '../src/log/logger.ts';
import { readLog } from '../src/log/read-log.ts';

test('the log is rotated, stays bounded and reads in order', () => {
  vi.stubEnv('FLINT_HOME', new Sandbox().path('elsewhere'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const folder = makeStateFolder('/notes');
  const log = openLog('/notes');
  for (let n = 0; n < 400; n++) log.info({ n }, 'x'.repeat(60_000));
  expect(readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0)).toBeLessThan(
    11_000_000,
  );
  const kept = readLog('/notes').map(({ n }) => n);
  expect(kept.length).toBeGreaterThan(80);
  expect(kept).toEqual(kept.map((_, index) => 400 - kept.length + index));
});
