import { expect, test } from 'vitest';
import { hook, untilExists, Watched } from '../support/watched.ts';
import { FIRST_RELEASE } from './released.ts';

test('start replaces a released runtime once its hook has ended, unless the configuration has mistakes', async () => {
  const flint = Watched.make({}, hook('RuntimeStart', `echo began >> life; ${untilExists('go')}; echo ended >> life`));
  const releasedStart = () => flint.exec(process.execPath, [FIRST_RELEASE, 'runtime', 'start']);
  await releasedStart();
  await expect.poll(() => flint.lines('life')).toEqual(['began']);
  const config = flint.read('flint-hooks.toml');
  flint.write({ 'flint-hooks.toml': `${config}\n[[hooks` });
  expect((await flint.run(['runtime', 'start'])).stderr).toContain('The older runtime goes on');
  expect(await flint.status()).toMatchObject({ status: 'running', version: null });

  flint.write({ 'flint-hooks.toml': config });
  const starting = flint.start();
  flint.write({ go: '' });
  await starting;
  await flint.wait();
  expect(flint.lines('life')).toEqual(['began', 'ended', 'began', 'ended']);
  const { pid, version } = await flint.status();
  expect(version).toBe((await flint.flint('--version')).trim());
  expect((await releasedStart()).stdout).toContain(`(pid ${pid})`);
});
