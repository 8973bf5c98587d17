import { expect, test } from 'vitest';
import { brief, note, statusEdit } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';
const B = 'Mesh/b.md';
const HOOK = { source: 'hook', hook: 'stamp', run: 4 };
const changes = (sim, ms?) =>
  sim
    .events(ms)
    .flatMap((event) => (/Status|Renamed|Deleted/.test(event.type) ? `${brief(event)} ${event.source}` : []));
const start = (config = '') =>
  new Simulation({ [A]: note('todo'), [B]: note('b', '', 'B.\n'), '.git/index': '' }, config).start();

test("Flint's writes and a person's keep their own sources, however close they come", () => {
  const sim = start();
  sim.disk.write(A, note('mine'));
  sim.journal.write(A, note('stamped'), HOOK);
  sim.journal.write(A, note('mine'));
  sim.disk.write(A, note('stamped'));
  expect(changes(sim)).toEqual(
    ['todo>mine editor', 'mine>stamped hook', 'stamped>mine command', 'mine>stamped editor'].map(
      (step) => `StatusChanged ${A} ${step}`,
    ),
  );
  expect(sim.history()[3].cause).toEqual({ hook: 'stamp', run: 4 });
  sim.save(A, note('mine'));
  expect(changes(sim)).toEqual([`StatusChanged ${A} stamped>mine editor`]);
});

test('its moves and deletions are reported at once', () => {
  const sim = start();
  sim.journal.move(A, 'Mesh/c.md');
  sim.journal.move(B, '.trash/b.md');
  expect(changes(sim, 10).sort()).toEqual([`FileDeleted ${B} command`, `FileRenamed Mesh/c.md ${A} command`]);
});

test('what it wrote while the runtime was stopped is one net change', () => {
  const sim = start();
  sim.crash();
  for (const status of ['doing', 'done']) sim.journal.write(A, note(status));
  expect(changes(sim.start())).toEqual([`StatusChanged ${A} todo>done command`]);
});

test('a write that a kill cut off is made whole, and its half is never reported', () => {
  const sim = start();
  sim.journal.tear(A, note('done'));
  expect(sim.briefs()).toEqual(statusEdit(A, 'todo', 'done'));
});

test.each([0.3, 30])('a checkout has the source git, with hints %d ms late, and a hook can leave it out', (delay) => {
  const sim = start(hook('"*"', 'quick', 'matcher = { source = "editor" }'));
  sim.hintDelayMs = delay;
  sim.gitWrites({ [A]: note('to'), [B]: null, 'Mesh/c.md': note('new', '', 'C.\n') });
  expect(changes(sim, 2000).sort()).toEqual([
    `FileDeleted ${B} git`,
    `StatusChanged ${A} todo>to git`,
    'StatusChanged Mesh/c.md null>new git',
  ]);
  expect(sim.runs).toEqual([]);
  expect(changes(sim.save(A, note('mine'), 'sync'), delay + 5)).toEqual([`StatusChanged ${A} to>mine editor`]);
});

test.each(['rebase-merge', 'MERGE_AUTOSTASH'].flatMap((marker) => [0, 5, 13_000, 600_000].map((ms) => [marker, ms])))(
  'an autostash under %s that takes %i ms gives no event',
  (marker, ms) => {
    const sim = start();
    sim.disk.makeFolder(`.git/${marker}`);
    sim
      .gitWrites({ [A]: note('stashed'), [B]: null })
      .wait(ms)
      .gitWrites({ [A]: note('todo'), [B]: note('b', '', 'B.\n') });
    sim.disk.remove(`.git/${marker}`);
    expect(sim.briefs()).toEqual([]);
  },
);

test('while a rebase waits, status says so and other edits go on, also across a restart', () => {
  const sim = start();
  sim.disk.makeFolder('.git/rebase-merge');
  sim.gitWrites({ [A]: note('theirs') }).wait(1000);
  expect([sim.problems, changes(sim.save(B, note('saved', '', 'B.\n'), 'sync'), 5)]).toEqual([
    ['git'],
    [`StatusChanged ${B} b>saved editor`],
  ]);
  sim.save(A, note('resolved')).wait(20_000).crash();
  expect([changes(sim.start().waitForRuntime()), sim.problems]).toEqual([[], ['git']]);
  sim.disk.remove('.git/rebase-merge');
  expect([changes(sim, 1000), sim.problems]).toEqual([[`StatusChanged ${A} todo>resolved git`], []]);
});

test('a lock that git left behind delays edits only in its first 10 s', () => {
  const sim = start();
  sim.disk.write('.git/index.lock', '');
  expect(changes(sim.save(A, note('done')), 10_100)).toEqual([`StatusChanged ${A} todo>done editor`]);
  expect(changes(sim.save(A, note('again')), 5)).toHaveLength(1);
});
