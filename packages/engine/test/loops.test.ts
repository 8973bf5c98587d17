import { expect, test } from 'vitest';
import { manyNotes, note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';

let unique = 0;

async function start(config) {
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
  const sim = await new Simulation({ [A]: note('a'), 'Mesh/b.md': note('b') }, config, {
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
  async (name, offset) => {
    const sim = await start(LOOPS[name]);
    sim.diskOffset = offset;
    await sim.save(A, note('on'));
    await sim.until(() => sim.runs.length > 30 || sim.time > 600_000, 700_000);
    expect(sim.runs.length).toBeLessThanOrEqual(12);
    expect([sim.problems[0], sim.store.queue.hasPending()]).toEqual(['loop', false]);
  },
);

test('a loop of two hooks over two notes is stopped within 12 runs of each', async () => {
  const sim = await start(
    hook('FileChanged', 'append to b', 'matcher = "a.md"') + hook('FileChanged', 'append to a', 'matcher = "b.md"'),
  );
  await sim.save(A, note('on'));
  await sim.wait(20_000);
  expect(sim.runs.length).toBeLessThanOrEqual(24);
  expect(sim.problems).toEqual(['loop']);
});

test('a bystander gets every event, and an outside edit runs the stopped hook again', async () => {
  const sim = await start(hook('FileChanged', 'append') + hook('FileChanged', 'slow'));
  await sim.save(A, note('on'));
  await sim.wait(300_000);
  const first = sim.runsOf('append').length;
  expect([first <= 12, sim.runsOf('slow').length, looped(sim).map(({ hook }) => hook)]).toEqual([
    true,
    first + 1,
    ['append'],
  ]);
  await sim.save(A, note('off'));
  await sim.until(() => sim.runsOf('append').length > first);
  expect(sim.problems).toEqual([]);
});

test('a retry of a stopped run is stopped again after that one run, unless the hook is mended', async () => {
  const sim = await start(hook('FileChanged', 'append'));
  const retry = async () => {
    const before = sim.runs.length;
    sim.store.queue.repeat(looped(sim).at(-1).id, 0, 0);
    sim.engine.lookAtQueue();
    await sim.wait(5000);
    return [sim.runs.length - before, sim.problems];
  };
  await sim.save(A, note('on'));
  await sim.until(() => sim.problems.includes('loop'));
  expect(await retry()).toEqual([1, ['loop']]);
  sim.programs.append = sim.programs.quick;
  expect(await retry()).toEqual([1, []]);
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
])('a person who saves under %s every %i ms loses nothing', async (_, everyMs, config) => {
  const sim = await start(config);
  for (let n = 0; n < 60; n++) {
    await sim.save(A, note(`s${n}x`), 'sync');
    await sim.wait(everyMs);
  }
  await sim.until(() => !sim.store.queue.hasPending(), 1_000_000);
  expect([looped(sim).length, sim.problems.includes('loop'), sim.runs.at(-1).endedAt > 0]).toEqual([0, false, true]);
});

test.each(['stamp once', 'log elsewhere', 'make children'])(
  'an import under the hook "%s" is no loop',
  async (program) => {
    const sim = await start(hook('FileChanged', program));
    for (const [path, text] of Object.entries(manyNotes(100, 'todo'))) {
      await sim.save(path, text);
      await sim.wait(5);
    }
    await sim.until(() => !sim.store.queue.hasPending(), 120_000);
    await sim.wait(5000);
    expect([looped(sim).length, sim.problems]).toEqual([0, []]);
    expect(sim.runs.length).toBeGreaterThanOrEqual(200);
  },
);

test.each([
  ['one hook', hook('FileChanged', 'slow', 'concurrency = 8')],
  [
    'many hooks',
    Array.from({ length: 8 }, (_, n) =>
      hook('FileChanged', 'slow', `name = "h${n}"\nconcurrency = 8`).replace('name = "slow"', ''),
    ).join(''),
  ],
])('one save under many runs of %s at once holds nothing back', async (_, config) => {
  const sim = await start(config);
  const paths = Object.keys(manyNotes(24, 'todo'));
  for (const path of paths) await sim.save(path, note('todo', '', `${path}\n`));
  await sim.until(() => sim.runs.length > 0 && !sim.store.queue.hasPending(), 600_000);
  await sim.wait(60_000);
  const startedAt = sim.time;
  for (const [at, path] of paths.entries()) {
    await sim.save(path, note('done', '', `${path}\n`));
    await sim.wait(at === 7 ? 500 : 1);
  }
  await sim.until(() => !sim.store.queue.hasPending(), 600_000);
  expect(sim.time - startedAt).toBeLessThan(4 * 3000);
});
