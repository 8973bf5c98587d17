import { expect, test } from 'vitest';
import { note, statusEdit } from '../../../test/support/notes.ts';
import { hook, SAVERS, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';

const FILE = 'flint-hooks.toml';
const N = 'Notes/n.md';
const CONFIG = `[runtime]\nwatch = ["Notes"]\n${hook('StatusChanged', 'quick')}`;
const delivered = (sim) => sim.wait(12_000).runs.map(({ event }) => event.payload.to);

test.each(SAVERS)('a save by %s gives one reload and cancels no run', (saver) => {
  const config = hook('RuntimeStart', 'quick', 'debounce = 600') + hook('StatusChanged', 'slow');
  const sim = new Simulation({}, config).start();
  sim.save(FILE, `# Changed\n${config}`, saver).wait(12_000);
  expect(sim.log.slice(1)).toEqual(['Reloaded flint-hooks.toml: 2 hook(s)']);
});

test.each([
  ['moved away', (sim) => sim.disk.rename(FILE, 'away')],
  ['emptied', (sim) => sim.disk.write(FILE, '')],
])('an edit meets its hooks while the file is %s for 3 s', (_, takeAway) => {
  const sim = new Simulation({ [N]: note('todo') }, CONFIG).start();
  takeAway(sim);
  sim.wait(2000).save(N, note('done')).wait(1000).save(FILE, CONFIG);
  expect(delivered(sim)).toEqual(['done']);
});

test('a missing file means no hooks after 10 s, and keeps the scope, also across a restart', () => {
  const sim = new Simulation({ [N]: note('a') }, CONFIG).start();
  sim.disk.remove(FILE);
  sim.wait(9000).save(N, note('b')).wait(2000).save(N, note('c')).wait(10).crash();
  sim.save(N, note('d')).start();
  expect(delivered(sim)).toEqual(['b']);
  expect(sim.briefs()).toEqual(['ab', 'bc', 'cd'].flatMap(([from, to]) => statusEdit(N, from, to)));
});

test('queued runs outlast a start at which the file is away', () => {
  const config = `${CONFIG}debounce = 5`;
  const sim = new Simulation({ [N]: note('a') }, config).start();
  sim.save(N, note('b')).wait(10).crash();
  sim.disk.remove(FILE);
  sim.start().wait(3000).save(FILE, config);
  expect(delivered(sim)).toEqual(['b']);
});

test('an edit right after a save of the file meets the new hooks; a mistake keeps the old ones', () => {
  const sim = new Simulation({ [A]: note('a') }).start();
  sim.save(FILE, hook('StatusChanged', 'quick')).save(A, note('b')).wait(2000);
  sim.save(FILE, hook('StatusChange', 'quick')).save(A, note('c'));
  expect([delivered(sim), sim.problems]).toEqual([['b', 'c'], ['config']]);
});

test('a first start does not wait for a file that is not there', () => {
  const sim = new Simulation({ [A]: note('a') });
  sim.disk.remove(FILE);
  sim.wait(60_000);
  const before = sim.time;
  expect(sim.start().time - before).toBeLessThan(100);
});
