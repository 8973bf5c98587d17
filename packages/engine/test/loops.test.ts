import { expect, test } from 'vitest';
import { manyNotes, note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';

let unique = 0;

function start(config) {
  const append = (path) => sim.disk.append(path, `Line ${++unique}.\n`);
  const appendAfter = (ms, pathsOf = ({ path }) => [path]) =>
    function* ({ event }) {
      yield ms;
      for (const path of pathsOf(event.payload)) append(path);
    };
  const setStatus = (to) =>
    function* ({ event }) {
      sim.disk.write(event.payload.path, note(to));
      yield 1;
    };
  const create = (count) =>
    function* () {
      for (let n = 0; n < count; n++) sim.disk.write(`Mesh/new ${++unique}.md`, note('new', '', `${unique}\n`));
      yield 1;
    };
  const sim = new Simulation({ [A]: note('a'), 'Mesh/b.md': note('b') }, config, {
    'append later': appendAfter(50),
    'append slowly': appendAfter(20_000),
    'append to all': appendAfter(5, () => sim.disk.files('Mesh')),
    'append to a': appendAfter(5, () => [A]),
    'append to b': appendAfter(5, () => ['Mesh/b.md']),
    'stamp once': appendAfter(10, ({ path }) => (sim.disk.readText(path).includes('Line') ? [] : [path])),
    'log elsewhere': appendAfter(200, ({ path }) => (path === A ? [] : [A])),
    *'append twice'(job) {
      yield* appendAfter(0)(job);
      yield* appendAfter(20)(job);
    },
    *'make children'({ event }) {
      yield 10;
      if (!event.payload.path.includes('new')) yield* create(3)();
    },
    *agent() {
      yield 600_000;
    },
    on: setStatus('on'),
    off: setStatus('off'),
    'create one': create(1),
    'create two': create(2),
  }).start();
  return sim;
}

const looped = (sim) => sim.history().flatMap(({ runs }) => runs.filter(({ outcome }) => outcome === 'looped'));
const flip = (from, to) => hook('StatusChanged', to, `matcher = { to = "${from}" }`);

const LOOPS = {
  'a hook that appends to its note': hook('FileChanged', 'append'),
  'one that does so twice': hook('FileChanged', 'append twice'),
  'a slow one': hook('FileChanged', 'append slowly'),
  'a debounced one': hook('FileChanged', 'append', 'debounce = 3'),
  'a batched one': hook('FileChanged', 'append', 'batch = true'),
  'one that is polled for': `[runtime]\npoll = 2\n${hook('FileChanged', 'append')}`,
  'two that append': hook('FileChanged', 'append') + hook('FileChanged', 'append later'),
  'two that flip a status': flip('on', 'off') + flip('off', 'on'),
  'one that rewrites every note': hook('FileChanged', 'append to all'),
  'one that makes a note': hook('FileChanged', 'create one'),
  'one that makes two': hook('FileChanged', 'create two'),
};

test.each(Object.keys(LOOPS).flatMap((name) => [0, 2000, -2000].map((offset) => [name, offset])))(
  '%s is stopped within 12 runs, with file times %i ms off',
  (name, offset) => {
    const sim = start(LOOPS[name]);
    sim.diskOffset = offset;
    sim.save(A, note('on')).until(() => sim.runs.length > 30 || sim.time > 600_000, 700_000);
    expect(sim.runs.length).toBeLessThanOrEqual(12);
    expect([sim.problems[0], sim.store.queue.hasPending()]).toEqual(['loop', false]);
  },
);

test('a ring of two hooks over two notes is stopped within 12 runs of each', () => {
  const sim = start(
    hook('FileChanged', 'append to b', 'matcher = "a.md"') + hook('FileChanged', 'append to a', 'matcher = "b.md"'),
  );
  expect(sim.save(A, note('on')).wait(20_000).runs.length).toBeLessThanOrEqual(24);
  expect(sim.problems).toEqual(['loop']);
});

test('a bystander gets every event, and an outside edit runs the stopped hook again', () => {
  const sim = start(hook('FileChanged', 'append') + hook('FileChanged', 'slow'));
  const first = sim.save(A, note('on')).wait(300_000).runsOf('append').length;
  expect([first <= 12, sim.runsOf('slow').length, looped(sim).map(({ hook }) => hook)]).toEqual([
    true,
    first + 1,
    ['append'],
  ]);
  sim.save(A, note('off')).until(() => sim.runsOf('append').length > first);
  expect(sim.problems).toEqual([]);
});

test('a retry of a stopped run is stopped again after that one run, unless the hook is mended', () => {
  const sim = start(hook('FileChanged', 'append'));
  const retry = () => {
    const before = sim.runs.length;
    sim.store.queue.repeat(looped(sim).at(-1).id, 0, 0);
    sim.engine.lookAtQueue();
    return [sim.wait(5000).runs.length - before, sim.problems];
  };
  sim.save(A, note('on')).until(() => sim.problems.includes('loop'));
  expect(retry()).toEqual([1, ['loop']]);
  sim.programs.append = sim.programs.quick;
  expect(retry()).toEqual([1, []]);
});

test.each([
  ['a 3 s hook', 2000, hook('StatusChanged', 'slow')],
  ['a 3 s hook', 100, hook('StatusChanged', 'slow')],
  ['a 3 s hook', 3000, hook('StatusChanged', 'slow')],
  ['a debounced hook', 4000, hook('StatusChanged', 'slow', 'debounce = 2')],
  [
    'a hook that writes to the note, and one that waits for that',
    30,
    hook('StatusChanged', 'append later') + hook('FileChanged', 'flaky'),
  ],
  [
    'a slow hook and an agent',
    2000,
    hook('StatusChanged', 'slow') + hook('StatusChanged', 'agent', 'matcher = { to = "s3x" }'),
  ],
])('a person who saves under %s every %i ms loses nothing', (_, everyMs, config) => {
  const sim = start(config);
  for (let n = 0; n < 60; n++) sim.save(A, note(`s${n}x`), 'sync').wait(everyMs);
  sim.until(() => !sim.store.queue.hasPending(), 1_000_000);
  expect([looped(sim).length, sim.problems.includes('loop'), sim.runs.at(-1).endedAt > 0]).toEqual([0, false, true]);
});

test.each(['stamp once', 'log elsewhere', 'make children'])('an import under the hook "%s" is no loop', (program) => {
  const sim = start(hook('FileChanged', program));
  for (const [path, text] of Object.entries(manyNotes(100, 'todo'))) sim.save(path, text).wait(5);
  sim.until(() => !sim.store.queue.hasPending(), 120_000).wait(5000);
  expect([looped(sim).length, sim.problems]).toEqual([0, []]);
  expect(sim.runs.length).toBeGreaterThanOrEqual(200);
});

test.each([
  ['one hook', hook('FileChanged', 'slow', 'concurrency = 8')],
  [
    'many hooks',
    Array.from({ length: 8 }, (_, n) =>
      hook('FileChanged', 'slow', `name = "h${n}"\nconcurrency = 8`).replace('name = "slow"', ''),
    ).join(''),
  ],
])('one save under many runs of %s at once holds nothing back', (_, config) => {
  const sim = start(config);
  const paths = Object.keys(manyNotes(24, 'todo'));
  for (const path of paths) sim.save(path, note('todo', '', `${path}\n`));
  sim.until(() => sim.runs.length > 0 && !sim.store.queue.hasPending(), 600_000).wait(60_000);
  const startedAt = sim.time;
  for (const [at, path] of paths.entries()) sim.save(path, note('done', '', `${path}\n`)).wait(at === 7 ? 500 : 1);
  sim.until(() => !sim.store.queue.hasPending(), 600_000);
  expect(sim.time - startedAt).toBeLessThan(4 * 3000);
});
