import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const [A, CONFIG] = ['Mesh/a.md', 'flint-hooks.toml'];
const APPROVED = hook('StatusChanged', 'quick');
const CHANGED = `[runtime]\nnotify = false\nwatch = ["Elsewhere"]\n${hook('StatusChanged', 'slow')}`;

function changedUnderLock() {
  const sim = new Simulation({ [A]: note('todo') }, APPROVED);
  sim.approvedText = APPROVED;
  sim.start().save(CONFIG, CHANGED).wait(2000).save(A, note('done')).wait(5000);
  expect([sim.runs, sim.problems, sim.notices.length]).toEqual([[], ['unapproved'], 1]);
  return sim;
}
const ran = (sim) => sim.wait(5000).runs.map((run) => run.hook);

test('approving a change runs the new hook for what happened meanwhile, even after a restart', () => {
  const sim = changedUnderLock();
  sim.crash();
  expect(ran(sim.start())).toEqual([]);
  sim.approvedText = CHANGED;
  expect(ran(sim)).toEqual(['slow']);
});

test('taking it back runs the old hook, and never the one that is still loaded', () => {
  const sim = changedUnderLock().save(CONFIG, APPROVED, 'sync');
  sim.engine.lookAtQueue();
  expect([ran(sim), sim.problems]).toEqual([['quick'], []]);
});

test('deleting the configuration cancels no run', () => {
  const sim = changedUnderLock();
  sim.disk.remove(CONFIG);
  expect(ran(sim.wait(30_000).save(CONFIG, APPROVED))).toEqual(['quick']);
});

test('a RuntimeStop hook is held too', () => {
  const sim = changedUnderLock().save(CONFIG, hook('RuntimeStop', 'quick')).wait(2000);
  sim.engine.stop(true);
  sim.stepSoon();
  expect(ran(sim)).toEqual([]);
});
