import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { hook, Simulation, writing } from './simulation/simulation.ts';

const [A, B] = ['Mesh/a.md', 'Mesh/b.md'];

function start(config) {
  const sim = new Simulation({ [A]: note('todo'), [B]: note('todo'), 'Mesh/log.md': 'Log\n' }, config, {
    *'fails on a'({ event }) {
      yield 5;
      return event.payload.path === A ? 1 : 0;
    },
    *fails() {
      yield 5;
      return 1;
    },
    *'logs by itself'() {
      sim.disk.append('Mesh/log.md', `${sim.time}\n`);
      yield 1;
    },
    *'logs through Flint'({ run }) {
      yield sim.launch(writing('Mesh/log.md', `${sim.time}\n`), { source: 'hook', run: run.id }).ended;
    },
  });
  return sim.start();
}

test('HookFailed comes once, after the last attempt, and follows the note', async () => {
  const sim = await start(
    hook('StatusChanged', 'fails', 'retries = 2') + hook('HookFailed', 'quick') + hook('"*"', 'slow'),
  );
  await sim.save(A, note('done'));
  await sim.wait(500);
  sim.disk.rename(A, 'Mesh/moved.md');
  await sim.wait(20_000);
  const runs = sim.runsOf('quick');
  const failure = {
    hook: 'fails',
    run: sim.runsOf('fails')[2].run.id,
    summary: 'exited with 1',
    path: 'Mesh/moved.md',
  };
  expect(runs).toMatchObject([{ event: { source: 'runtime', payload: failure }, note: { exists: true } }]);
  expect(sim.runsOf('slow').map(({ event }) => event.type)).not.toContain('HookFailed');
});

test("a HookFailed hook's own failure gives none", async () => {
  const sim = await start(hook('StatusChanged', 'fails on a') + hook('HookFailed', 'fails'));
  await sim.save(A, note('done'));
  await sim.wait(5000);
  expect(sim.runsOf('fails')).toHaveLength(1);
  expect(sim.problems).toEqual(['failed-run', 'failed-run']);
});

test.each(['logs by itself', 'logs through Flint'])(
  'a loop through a failure ends when its hook %s',
  async (program) => {
    const sim = await start(hook('FileChanged', 'fails') + hook('HookFailed', program));
    await sim.save(A, note('done'));
    await sim.wait(60_000);
    expect(sim.runsOf(program).length).toBeLessThanOrEqual(12);
    expect([sim.problems[0], sim.store.queue.hasPending()]).toEqual(['loop', false]);
  },
);

test('a failure stays a problem through a success and a restart, until it is dismissed', async () => {
  const sim = await start(hook('StatusChanged', 'fails on a', 'retries = 1'));
  await sim.save(A, note('done'));
  await sim.wait(500);
  expect(sim.problems).toEqual([]);
  await sim.wait(2000);
  await sim.save(B, note('done'));
  await sim.wait(500);
  sim.crash();
  await sim.start();
  expect([sim.problems, sim.daemon.problems.isDegraded]).toEqual([['failed-run'], false]);
  sim.store.runs.dismiss(sim.store.runs.failed().map(({ id }) => id));
  expect(sim.problems).toEqual([]);
});

test('each hook gets at most one notice a minute', async () => {
  const sim = await start(
    hook('StatusChanged', 'fails') + hook('StatusChanged', 'fails on a', 'matcher = { to = "s1x" }'),
  );
  for (let n = 0; n < 8; n++) {
    await sim.save(A, note(`s${n}x`));
    await sim.wait(10_000);
  }
  const text = (name) => `Flint: ${name} failed: On Mesh/a.md it exited with 1`;
  expect(sim.notices).toEqual([text('fails'), text('fails on a'), text('fails')]);
});

test.each([
  ['', ['Flint: append was stopped in a loop', 'Flint: flint-hooks.toml has a mistake']],
  ['[runtime]\nnotify = false\n', []],
])('a loop and a broken configuration get a notice, with %j', async (runtime, titles) => {
  const sim = await start(runtime + hook('FileChanged', 'append'));
  await sim.save(A, note('done'));
  await sim.wait(10_000);
  await sim.save('flint-hooks.toml', '[[hooks.Nothing]]\n');
  await sim.wait(5000);
  expect(sim.notices.map((text) => text.split(': ').slice(0, 2).join(': '))).toEqual(titles);
});
