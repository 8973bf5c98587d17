import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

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
      sim.journal.write('Mesh/log.md', `${sim.time}\n`, { source: 'hook', run: run.id });
      yield 1;
    },
  });
  return sim.start();
}

test('HookFailed comes once, after the last attempt, and follows the note', () => {
  const sim = start(hook('StatusChanged', 'fails', 'retries = 2') + hook('HookFailed', 'quick') + hook('"*"', 'slow'));
  sim.save(A, note('done')).wait(500).disk.rename(A, 'Mesh/moved.md');
  const runs = sim.wait(20_000).runsOf('quick');
  const failure = {
    hook: 'fails',
    run: sim.runsOf('fails')[2].run.id,
    summary: 'exited with 1',
    path: 'Mesh/moved.md',
  };
  expect(runs).toMatchObject([{ event: { source: 'runtime', payload: failure }, note: { exists: true } }]);
  expect(sim.runsOf('slow').map(({ event }) => event.type)).not.toContain('HookFailed');
});

test("a HookFailed hook's own failure gives none", () => {
  const sim = start(hook('StatusChanged', 'fails on a') + hook('HookFailed', 'fails'));
  expect(sim.save(A, note('done')).wait(5000).runsOf('fails')).toHaveLength(1);
  expect(sim.problems).toEqual(['failed-run', 'failed-run']);
});

test.each(['logs by itself', 'logs through Flint'])('a ring through a failure ends when its hook %s', (program) => {
  const sim = start(hook('FileChanged', 'fails') + hook('HookFailed', program));
  expect(sim.save(A, note('done')).wait(60_000).runsOf(program).length).toBeLessThanOrEqual(12);
  expect([sim.problems[0], sim.store.queue.hasPending()]).toEqual(['loop', false]);
});

test('a failure stays a problem through a success and a restart, until it is dismissed', () => {
  const sim = start(hook('StatusChanged', 'fails on a', 'retries = 1'));
  expect(sim.save(A, note('done')).wait(500).problems).toEqual([]);
  sim.wait(2000).save(B, note('done')).wait(500).crash();
  expect([sim.start().problems, sim.daemon.problems.isDegraded]).toEqual([['failed-run'], false]);
  sim.store.failedRuns.dismiss(sim.store.failedRuns.all().map(({ id }) => id));
  expect(sim.problems).toEqual([]);
});

test('each hook gets at most one notice a minute', () => {
  const sim = start(hook('StatusChanged', 'fails') + hook('StatusChanged', 'fails on a', 'matcher = { to = "s1x" }'));
  for (let n = 0; n < 8; n++) sim.save(A, note(`s${n}x`)).wait(10_000);
  const text = (name) => `Flint: ${name} failed: On Mesh/a.md it exited with 1`;
  expect(sim.notices).toEqual([text('fails'), text('fails on a'), text('fails')]);
});

test.each([
  ['', ['Flint: append was stopped in a loop', 'Flint: flint-hooks.toml has a mistake']],
  ['[runtime]\nnotify = false\n', []],
])('a loop and a broken configuration get a notice, with %j', (runtime, titles) => {
  const sim = start(runtime + hook('FileChanged', 'append'));
  sim.save(A, note('done')).wait(10_000).save('flint-hooks.toml', '[[hooks.Nothing]]\n').wait(5000);
  expect(sim.notices.map((text) => text.split(': ').slice(0, 2).join(': '))).toEqual(titles);
});
