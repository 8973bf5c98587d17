import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

test.each([-HOUR, HOUR])('a retry and a debounce keep their time when the clock moves by %i ms', async (jump) => {
  const sim = await new Simulation(
    { [A]: note('a') },
    hook('StatusChanged', 'flaky', 'retries = 1') + hook('FileChanged', 'quick', 'debounce = 5'),
  ).start();
  await sim.save(A, note('b'));
  const savedAt = sim.time;
  await sim.wait(500);
  sim.dateOffset += jump;
  await sim.wait(10_000);
  expect(sim.runs.map(({ hook, startedAt }) => [hook, Math.round((startedAt - savedAt) / 1000)])).toEqual([
    ['flaky', 0],
    ['flaky', 1],
    ['quick', 5],
  ]);
});

test('a retry does not stall when the clock was set back while the runtime was stopped', async () => {
  const sim = await new Simulation({ [A]: note('a') }, hook('StatusChanged', 'flaky', 'retries = 1')).start();
  await sim.save(A, note('b'));
  await sim.wait(500);
  sim.crash();
  sim.dateOffset -= HOUR;
  await sim.start();
  await sim.wait(1100);
  expect(sim.runs).toHaveLength(2);
});

test.each(['running', 'restarted twice'])('a date that is 40 days ahead for 3 s erases no history, %s', async (how) => {
  const sim = await new Simulation({ [A]: note('a') }).start();
  await sim.save(A, note('b'));
  await sim.wait(70_000);
  sim.dateOffset = 40 * DAY;
  for (const status of ['c', 'd']) {
    if (how !== 'running') sim.crash();
    await sim.start();
    await sim.save(A, note(status));
    await sim.wait(1500);
  }
  sim.dateOffset = 0;
  expect(await sim.events(120_000)).toHaveLength(9);
});

test('a date that stays ahead does age the history', async () => {
  const sim = await new Simulation({ [A]: note('a') }).start();
  await sim.save(A, note('b'));
  await sim.wait(1000);
  sim.dateOffset = 31 * DAY;
  // Frozen for most of a day, which the simulation need not sit through.
  sim.time += 0.6 * DAY;
  expect(await sim.events(3000)).toEqual([]);
});
