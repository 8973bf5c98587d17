import { expect, test } from 'vitest';
import { manyNotes, note } from '../../../test/support/notes.ts';
import { Acting } from './acting.ts';
import { hook } from './simulation/simulation.ts';

const [N0, N1] = ['Mesh/n0.md', 'Mesh/n1.md'];
const PROGRAMS = {
  *long() {
    yield 60_000;
  },
  *hopeless() {
    yield 1;
    return 1;
  },
};
const start = (config: string) => new Acting(manyNotes(2, 'a'), config, PROGRAMS).start();
const changesOf = (runs) => runs.map(({ event: { payload } }) => `${payload.path} ${payload.to}`);

test("concurrency runs several notes at once, and one note's runs in order", async () => {
  const sim = await start(hook('StatusChanged', 'long', 'concurrency = 3'));
  await sim.write({ [N0]: note('b') });
  await sim.write({ [N0]: note('c'), [N1]: note('b') });
  expect([changesOf(sim.runs), sim.store.queue.countQueued()]).toEqual([[`${N0} b`, `${N1} b`], 1]);
  await sim.waitForRuntime();
  expect(changesOf(sim.runs)).toEqual([`${N0} b`, `${N1} b`, `${N0} c`]);
});

test('debounce runs once per note with the latest event, and with batch once for all', async () => {
  const sim = await start(
    hook('StatusChanged', 'quick', 'debounce = 20') + hook('StatusChanged', 'slow', 'debounce = 20\nbatch = true'),
  );
  await sim.write({ [N0]: note('b'), [N1]: note('b') });
  await sim.write({ [N0]: note('c') });
  await sim.waitForRuntime();
  expect(changesOf(sim.runsOf('quick'))).toEqual([`${N1} b`, `${N0} c`]);
  const [batch, ...more] = sim.runsOf('slow');
  expect([batch.events.map(({ payload }) => payload.to), batch.event.payload.to, more]).toEqual([
    ['b', 'b', 'c'],
    'c',
    [],
  ]);
});

test('a failed run is retried until it succeeds or has no retry left', async () => {
  const sim = await start(
    hook('RuntimeStart', 'flaky', 'retries = 5') + hook('RuntimeStart', 'hopeless', 'retries = 1'),
  );
  await sim.wait(120_000);
  const attemptsOf = (name: string) => sim.runsOf(name).map(({ run }) => run.attempt);
  expect([attemptsOf('flaky'), attemptsOf('hopeless')]).toEqual([
    [1, 2],
    [1, 2],
  ]);
});

test('a running hook outlives its removal, and its queued runs are cancelled', async () => {
  const sim = await start(hook('StatusChanged', 'long'));
  await sim.write({ [N0]: note('b'), [N1]: note('b') });
  await sim.write({ 'flint-hooks.toml': hook('FileDeleted', 'quick') });
  expect(sim.log.join('\n')).toContain('1 queued run(s) cancelled');
  await sim.waitForRuntime();
  expect(sim.recordedRuns().map(({ outcome }) => outcome)).toEqual(['ok', 'cancelled']);
});

test('discarding spares a debounced run from before the pause', async () => {
  const sim = await start(hook('StatusChanged', 'quick', 'debounce = 60'));
  await sim.write({ [N0]: note('before') });
  sim.engine.pause();
  await sim.write({ [N0]: note('during') });
  await sim.resume({ discard: true });
  await sim.waitForRuntime();
  expect(changesOf(sim.runs)).toEqual([`${N0} before`]);
});
