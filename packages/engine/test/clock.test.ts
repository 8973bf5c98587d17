import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

test.each([-HOUR, HOUR])('a retry and a debounce keep their time when the clock moves by %i ms', (jump) => {
  const sim = new Simulation(
    { [A]: note('a') },
    hook('StatusChanged', 'flaky', 'retries = 1') + hook('FileChanged', 'quick', 'debounce = 5'),
  ).start();
  const savedAt = sim.save(A, note('b')).time;
  sim.wait(500).dateOffset += jump;
  sim.wait(10_000);
  expect(sim.runs.map(({ hook, startedAt }) => [hook, Math.round((startedAt - savedAt) / 1000)])).toEqual([
    ['flaky', 0],
    ['flaky', 1],
    ['quick', 5],
  ]);
});

test('a retry does not stall when the clock was set back while the runtime was stopped', () => {
  const sim = new Simulation({ [A]: note('a') }, hook('StatusChanged', 'flaky', 'retries = 1')).start();
  sim.save(A, note('b')).wait(500).crash();
  sim.dateOffset -= HOUR;
  expect(sim.start().wait(1100).runs).toHaveLength(2);
});

test.each(['running', 'restarted twice'])('a date that is 40 days ahead for 3 s erases no history, %s', (how) => {
  const sim = new Simulation({ [A]: note('a') }).start();
  sim.save(A, note('b')).wait(70_000).dateOffset = 40 * DAY;
  for (const status of ['c', 'd']) {
    if (how !== 'running') sim.crash();
    sim.start().save(A, note(status)).wait(1500);
  }
  sim.dateOffset = 0;
  expect(sim.events(120_000)).toHaveLength(9);
});

test('a date that stays ahead does age the history', () => {
  const sim = new Simulation({ [A]: note('a') }).start();
  sim.save(A, note('b')).wait(1000).dateOffset = 31 * DAY;
  // Frozen for most of a day, which the simulation need not sit through.
  sim.time += 0.6 * DAY;
  expect(sim.events(3000)).toEqual([]);
});
