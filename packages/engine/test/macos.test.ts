// The rules that macOS needs, on a simulated machine that behaves as its manuals say.
import { macos } from '@flint/platform/systems/macos';
import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { Simulation } from './simulation/simulation.ts';

function mac() {
  const files = { 'Mesh/Deep/a.md': note('todo'), 'Other/b.md': note('todo') };
  const sim = new Simulation(files, '[runtime]\nwatch = ["Mesh", "Other"]\n');
  return Object.assign(sim, { system: macos, deafMs: 150 });
}
const statusChanges = async (sim) => (await sim.events(3000)).filter(({ type }) => type === 'StatusChanged');

test.each([
  ['the start', () => {}],
  ['.flint/ is made', async (sim) => (await sim.wait(3000)).disk.makeFolder('.flint')],
  [
    'another watched folder is replaced',
    async (sim) => {
      await sim.wait(3000);
      sim.disk.remove('Other');
      sim.disk.makeFolder('Other');
    },
  ],
])('a save just after %s is seen at once', async (_name, disturb) => {
  for (const afterMs of [1, 20, 80, 140, 300]) {
    const sim = await mac().start();
    await disturb(sim);
    await sim.wait(afterMs);
    await sim.save('Mesh/Deep/a.md', note('done'));
    expect(await statusChanges(sim), `after ${afterMs} ms`).toHaveLength(1);
  }
});

test.each([
  ['Unknown system error -11', /iCloud.*\n.*Keep Downloaded/],
  ['EPERM', /privacy protection.*\n.*Full Disk Access/],
  ['EACCES', /not seen\.\nCheck its permissions/],
])('a note that fails with %s is explained, and its change is seen later', async (code, explanation) => {
  const sim = await mac().start();
  sim.disk.brokenCode = code;
  sim.disk.broken.add('Mesh/Deep/a.md');
  await sim.save('Mesh/Deep/a.md', note('done'));
  expect(await sim.events()).toEqual([]);
  expect(sim.log.join('\n')).toMatch(explanation);
  sim.disk.broken.clear();
  expect([(await statusChanges(sim)).length, sim.problems]).toEqual([1, []]);
});
