import { expect, test } from 'vitest';
import { note, statusEdit } from '../../../test/support/notes.ts';
import { hook, SAVERS, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';

const FILE = 'flint-hooks.toml';
const N = 'Notes/n.md';
const CONFIG = `[runtime]\nwatch = ["Notes"]\n${hook('StatusChanged', 'quick')}`;
const delivered = async (sim) => (await sim.wait(12_000)).runs.map(({ event }) => event.payload.to);

test.each(SAVERS)('a save by %s gives one reload and cancels no run', async (saver) => {
  const config = hook('RuntimeStart', 'quick', 'debounce = 600') + hook('StatusChanged', 'slow');
  const sim = await new Simulation({}, config).start();
  await sim.save(FILE, `# Changed\n${config}`, saver);
  await sim.wait(12_000);
  expect(sim.log.slice(1)).toEqual(['Reloaded flint-hooks.toml: 2 hook(s)']);
});

test.each([
  ['moved away', (sim) => sim.disk.rename(FILE, 'away')],
  ['emptied', (sim) => sim.disk.write(FILE, '')],
])('an edit meets its hooks while the file is %s for 3 s', async (_, takeAway) => {
  const sim = await new Simulation({ [N]: note('todo') }, CONFIG).start();
  takeAway(sim);
  await sim.wait(2000);
  await sim.save(N, note('done'));
  await sim.wait(1000);
  await sim.save(FILE, CONFIG);
  expect(await delivered(sim)).toEqual(['done']);
});

test('a missing file means no hooks after 10 s, and keeps the scope, also across a restart', async () => {
  const sim = await new Simulation({ [N]: note('a') }, CONFIG).start();
  sim.disk.remove(FILE);
  await sim.wait(9000);
  await sim.save(N, note('b'));
  await sim.wait(2000);
  await sim.save(N, note('c'));
  await sim.wait(10);
  sim.crash();
  await sim.save(N, note('d'));
  await sim.start();
  expect(await delivered(sim)).toEqual(['b']);
  expect(await sim.briefs()).toEqual(['ab', 'bc', 'cd'].flatMap(([from, to]) => statusEdit(N, from, to)));
});

test('queued runs outlast a start at which the file is away', async () => {
  const config = `${CONFIG}debounce = 5`;
  const sim = await new Simulation({ [N]: note('a') }, config).start();
  await sim.save(N, note('b'));
  await sim.wait(10);
  sim.crash();
  sim.disk.remove(FILE);
  await sim.start();
  await sim.wait(3000);
  await sim.save(FILE, config);
  expect(await delivered(sim)).toEqual(['b']);
});

test('an edit right after a save of the file meets the new hooks; a mistake keeps the old ones', async () => {
  const sim = await new Simulation({ [A]: note('a') }).start();
  await sim.save(FILE, hook('StatusChanged', 'quick'));
  await sim.save(A, note('b'));
  await sim.wait(2000);
  await sim.save(FILE, hook('StatusChange', 'quick'));
  await sim.save(A, note('c'));
  expect([await delivered(sim), sim.problems]).toEqual([['b', 'c'], ['config']]);
});

test('a first start does not wait for a file that is not there', async () => {
  const sim = new Simulation({ [A]: note('a') });
  sim.disk.remove(FILE);
  await sim.wait(60_000);
  const before = sim.time;
  await sim.start();
  expect(sim.time - before).toBeLessThan(100);
});
