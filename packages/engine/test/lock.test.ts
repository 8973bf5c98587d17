import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const [A, CONFIG] = ['Mesh/a.md', 'flint-hooks.toml'];
const APPROVED = hook('StatusChanged', 'quick');
const CHANGED = `[runtime]\nnotify = false\nwatch = ["Elsewhere"]\n${hook('StatusChanged', 'slow')}`;

async function changedUnderLock() {
  const sim = new Simulation({ [A]: note('todo') }, APPROVED);
  sim.approvedText = APPROVED;
  await sim.start();
  await sim.save(CONFIG, CHANGED);
  await sim.wait(2000);
  await sim.save(A, note('done'));
  await sim.wait(5000);
  expect([sim.runs, sim.problems, sim.notices.length]).toEqual([[], ['unapproved'], 1]);
  return sim;
}
const ran = async (sim) => (await sim.wait(5000)).runs.map((run) => run.hook);

test('approving a change runs the new hook for what happened meanwhile, even after a restart', async () => {
  const sim = await changedUnderLock();
  sim.crash();
  await sim.start();
  expect(await ran(sim)).toEqual([]);
  sim.approvedText = CHANGED;
  expect(await ran(sim)).toEqual(['slow']);
});

test('taking it back runs the old hook, and never the one that is still loaded', async () => {
  const sim = await changedUnderLock();
  await sim.save(CONFIG, APPROVED, 'sync');
  sim.engine.lookAtQueue();
  expect([await ran(sim), sim.problems]).toEqual([['quick'], []]);
});

test('deleting the configuration cancels no run', async () => {
  const sim = await changedUnderLock();
  sim.disk.remove(CONFIG);
  await sim.wait(30_000);
  await sim.save(CONFIG, APPROVED);
  expect(await ran(sim)).toEqual(['quick']);
});

test('a RuntimeStop hook is held too', async () => {
  const sim = await changedUnderLock();
  await sim.save(CONFIG, hook('RuntimeStop', 'quick'));
  await sim.wait(2000);
  sim.engine.stop(true);
  sim.stepSoon();
  expect(await ran(sim)).toEqual([]);
});
