import { expect, test } from 'vitest';
import { brief, note, statusEdit } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';
const B = 'Mesh/b.md';
const HOOK = { source: 'hook', hook: 'stamp', run: 4 };
const changes = async (sim, ms?) =>
  (await sim.events(ms)).flatMap((event) =>
    /Status|Renamed|Deleted/.test(event.type) ? `${brief(event)} ${event.source}` : [],
  );
const start = (config = '') =>
  new Simulation({ [A]: note('todo'), [B]: note('b', '', 'B.\n'), '.git/index': '' }, config).start();

test("Flint's writes and a person's keep their own sources, however close they come", async () => {
  const sim = await start();
  sim.disk.write(A, note('mine'));
  await sim.flintWrites(A, note('stamped'), HOOK);
  await sim.flintWrites(A, note('mine'));
  sim.disk.write(A, note('stamped'));
  expect(await changes(sim)).toEqual(
    ['todo>mine editor', 'mine>stamped hook', 'stamped>mine command', 'mine>stamped editor'].map(
      (step) => `StatusChanged ${A} ${step}`,
    ),
  );
  expect(sim.history()[3].cause).toEqual({ hook: 'stamp', run: 4 });
  await sim.save(A, note('mine'));
  expect(await changes(sim)).toEqual([`StatusChanged ${A} stamped>mine editor`]);
});

test('its moves and deletions are reported at once', async () => {
  const sim = await start();
  await sim.flintMoves(A, 'Mesh/c.md');
  await sim.flintMoves(B, '.trash/b.md');
  expect((await changes(sim, 10)).sort()).toEqual([`FileDeleted ${B} command`, `FileRenamed Mesh/c.md ${A} command`]);
});

test('what it wrote while the runtime was stopped is one net change', async () => {
  const sim = await start();
  sim.crash();
  for (const status of ['doing', 'done']) await sim.flintWrites(A, note(status));
  await sim.start();
  expect(await changes(sim)).toEqual([`StatusChanged ${A} todo>done command`]);
});

test('a write that a kill cut off is made whole, and its half is never reported', async () => {
  const sim = await start();
  await sim.flintIsKilledWriting(A, note('done'));
  expect(await sim.briefs()).toEqual(statusEdit(A, 'todo', 'done'));
});

test.each([0.3, 30])(
  'a checkout has the source git, with hints %d ms late, and a hook can leave it out',
  async (delay) => {
    const sim = await start(hook('"*"', 'quick', 'matcher = { source = "editor" }'));
    sim.hintDelayMs = delay;
    await sim.gitWrites({ [A]: note('to'), [B]: null, 'Mesh/c.md': note('new', '', 'C.\n') });
    expect((await changes(sim, 2000)).sort()).toEqual([
      `FileDeleted ${B} git`,
      `StatusChanged ${A} todo>to git`,
      'StatusChanged Mesh/c.md null>new git',
    ]);
    expect(sim.runs).toEqual([]);
    await sim.save(A, note('mine'), 'sync');
    expect(await changes(sim, delay + 5)).toEqual([`StatusChanged ${A} to>mine editor`]);
  },
);

test.each(['rebase-merge', 'MERGE_AUTOSTASH'].flatMap((marker) => [0, 5, 13_000, 600_000].map((ms) => [marker, ms])))(
  'an autostash under %s that takes %i ms gives no event',
  async (marker, ms) => {
    const sim = await start();
    sim.disk.makeFolder(`.git/${marker}`);
    await sim.gitWrites({ [A]: note('stashed'), [B]: null });
    await sim.wait(ms);
    await sim.gitWrites({
      [A]: note('todo'),
      [B]: note('b', '', 'B.\n'),
    });
    sim.disk.remove(`.git/${marker}`);
    expect(await sim.briefs()).toEqual([]);
  },
);

test('while a rebase waits, status says so and other edits go on, also across a restart', async () => {
  const sim = await start();
  sim.disk.makeFolder('.git/rebase-merge');
  await sim.gitWrites({ [A]: note('theirs') });
  await sim.wait(1000);
  expect([sim.problems, await changes(await sim.save(B, note('saved', '', 'B.\n'), 'sync'), 5)]).toEqual([
    ['git'],
    [`StatusChanged ${B} b>saved editor`],
  ]);
  await sim.save(A, note('resolved'));
  await sim.wait(20_000);
  sim.crash();
  await sim.start();
  expect([await changes(await sim.waitForRuntime()), sim.problems]).toEqual([[], ['git']]);
  sim.disk.remove('.git/rebase-merge');
  expect([await changes(sim, 1000), sim.problems]).toEqual([[`StatusChanged ${A} todo>resolved git`], []]);
});

test('a lock that git left behind delays edits only in its first 10 s', async () => {
  const sim = await start();
  sim.disk.write('.git/index.lock', '');
  await sim.save(A, note('done'));
  expect(await changes(sim, 10_100)).toEqual([`StatusChanged ${A} todo>done editor`]);
  await sim.save(A, note('again'));
  expect(await changes(sim, 5)).toHaveLength(1);
});
