import { expect, onTestFinished, test, vi } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { Acting } from '../../engine/test/acting.ts';
import { Runner } from '../src/runner.ts';

const CONFIG = '[[hooks.StatusChanged]]\nactions = [{ append = "Finished" }]\n';

/** The real runner carries out the simulated engine's first run, and meets `error` as it looks for the note. */
async function afterRunThatMeets(error: Error) {
  const sim = new Acting({ 'Mesh/a.md': note('todo') }, CONFIG);
  const started = vi.spyOn(sim, 'run').mockImplementation(() => {});
  await sim.start();
  await sim.write({ 'Mesh/a.md': note('done') });

  const problems = [];
  await new Promise<void>((resolve) => {
    const tell = (input) => {
      sim.engine.take(input);
      problems.push(...sim.problems);
      if (input.is === 'run-ended') resolve();
    };
    const runner = new Runner('/flint', sim.store, tell, {
      config: () => sim.engine.config.current,
      isStopping: () => false,
      locate: () => Promise.reject(error),
      indexState: async () => undefined,
    });
    onTestFinished(() => runner.close());
    runner.start(started.mock.calls[0][0]);
  });
  sim.stepSoon();
  await sim.wait(12_000);
  return { runs: sim.recordedRuns(), problems: [...new Set([...problems, ...sim.problems])] };
}

test("an exception that is not the database's fails the run with its message, and nothing is queued again", async () => {
  expect(await afterRunThatMeets(new TypeError('x is not a function'))).toMatchObject({
    runs: [{ outcome: 'failed', summary: expect.stringContaining('x is not a function') }],
    problems: ['failed-run'],
  });
});

test('a fault of the database is a storage problem, and its run is queued again', async () => {
  const full = Object.assign(new Error('database or disk is full'), { code: 'SQLITE_FULL' });
  expect(await afterRunThatMeets(full)).toMatchObject({
    runs: [{ outcome: 'interrupted' }, { outcome: 'running', attempt: 2 }],
    problems: ['storage'],
  });
});
