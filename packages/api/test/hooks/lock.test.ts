import { expect, test } from 'vitest';
import { InProcess } from '../../../../test/support/in-process.ts';
import { hook } from '../../../../test/support/watched.ts';

test('an approval covers only the changes that were shown', async () => {
  const flint = InProcess.make({ 'flint-hooks.toml': hook('FileChanged', 'sh a.sh'), 'a.sh': 'echo one\n' });
  await flint.call('hooks.lock');
  const { revision } = await flint.write({ 'a.sh': 'echo shown\n' }).call('hooks.review');
  flint.write({ 'a.sh': 'echo unseen\n' });
  expect(await flint.refusal('hooks.approve', { revision })).toMatch(/^conflict: .*nothing was approved/);
  expect(await flint.problems()).toEqual(['unapproved']);

  const again = await flint.call('hooks.review');
  expect(again.changes[0].diff).toContain('+echo unseen');
  await flint.call('hooks.approve', { revision: again.revision });
  expect(await flint.problems()).toEqual([]);
});
