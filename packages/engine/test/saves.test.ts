import { expect, test } from 'vitest';
import { creation, note, statusEdit } from '../../../test/support/notes.ts';
import { SAVERS, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';

test.each(SAVERS)('a save by %s gives one set of events', async (saver) => {
  const sim = await new Simulation({ [A]: note('todo') }).start();
  await sim.save(A, note('done', '', 'A body that takes several chunks to write.\n'), saver);
  expect(await sim.briefs()).toEqual(statusEdit(A, 'todo', 'done'));
});

test('a save that looks whole is reported at once, also that of a new note without a body', async () => {
  const sim = await new Simulation({ [A]: note('todo') }).start();
  await sim.save(A, note('done'));
  expect(await sim.briefs(5)).toEqual(statusEdit(A, 'todo', 'done'));
  await sim.save('Mesh/b.md', note('new', '', ''));
  expect(await sim.briefs(5)).toEqual(creation('Mesh/b.md', 'new'));
  await sim.save(A, note('done', '', ''));
  expect([await sim.briefs(250), await sim.briefs(100)]).toEqual([[], [`FileChanged ${A}`]]);
});

test('a note that stays empty is a real change', async () => {
  const sim = await new Simulation({ [A]: note('todo') }).start();
  await sim.save(A, '');
  expect(await sim.briefs()).toEqual(statusEdit(A, 'todo', null));
});

test('settle merges edits that follow each other closely', async () => {
  const sim = await new Simulation({ [A]: note('a') }, '[runtime]\nsettle = 2').start();
  await sim.save(A, note('b'));
  await sim.wait(1900);
  await sim.save(A, note('c'));
  expect(await sim.briefs()).toEqual(statusEdit(A, 'a', 'c'));
});

test.each([0, 2000, -2000])(
  'two writes in one tick of a disk whose clock is %i ms off are both found by polling',
  async (offset) => {
    const sim = await new Simulation({ [A]: note('aaaa') }, '[runtime]\npoll = 0.001').start();
    sim.diskOffset = offset;
    for (const status of ['bbbb', 'cccc', 'dddd', 'eeee']) {
      await sim.wait(1.7);
      sim.disk.write(A, note(status));
    }
    expect((await sim.events(100)).at(-1).payload.to).toBe('eeee');
  },
);

test('a move is still a move after a quick save that replaces the file', async () => {
  const sim = await new Simulation({ [A]: note('done') }).start();
  sim.disk.rename(A, 'Mesh/b.md');
  await sim.wait(150);
  await sim.save('Mesh/b.md', note('done', '', 'Rewritten body.\n'), 'sync');
  expect(await sim.briefs()).toEqual([`FileRenamed Mesh/b.md ${A}`, 'FileChanged Mesh/b.md']);
});

test.each(['running', 'stopped'])("ids tell notes apart when one takes another's name while %s", async (when) => {
  const withId = (name) => note(`status-${name}`, `id: ${name}\n`);
  const sim = await new Simulation(
    Object.fromEntries([...'abcdefg'].map((name) => [`Mesh/${name}.md`, withId(name)])),
  ).start();
  if (when === 'stopped') sim.crash();
  const moves = ['c z', 'b c', 'a b', 'd e', 'f old'].map((pair) => pair.split(' ').map((name) => `Mesh/${name}.md`));
  for (const [from, to] of moves) sim.disk.rename(from, to);
  await sim.save('Mesh/f.md', withId('fresh'));
  await sim.save('Mesh/g.md', note('status-g', 'id: edited\n'));
  await sim.start();
  expect((await sim.briefs()).sort()).toEqual(
    [
      ...moves.map(([from, to]) => `FileRenamed ${to} ${from}`),
      'FileDeleted Mesh/e.md',
      ...creation('Mesh/f.md', 'status-fresh'),
      'FileChanged Mesh/g.md',
      'FieldChanged Mesh/g.md id g>edited',
    ].sort(),
  );
});

test('a lost hint is made up for by the routine scan, and at once after a sleep', async () => {
  const sim = await new Simulation({ [A]: note('a') }).start();
  sim.hintsToLose = 2;
  await sim.save(A, note('b'));
  expect([await sim.briefs(), await sim.briefs(60_000)]).toEqual([[], statusEdit(A, 'a', 'b')]);
  sim.hintsToLose = 2;
  await sim.save(A, note('c'));
  sim.dateOffset += 3_600_000;
  expect(await sim.briefs(1100)).toEqual(statusEdit(A, 'b', 'c'));
});

test('at the watch limit it polls, and after 10 s it watches again', async () => {
  const sim = await new Simulation({ [A]: note('a') }).start();
  sim.daemon.watched.clear();
  sim.engine.take({ is: 'watch-limit', folder: 'Mesh' });
  await sim.save(A, note('b'));
  expect([await sim.briefs(2500), sim.problems]).toEqual([statusEdit(A, 'a', 'b'), ['watch-limit']]);
  await sim.wait(10_000);
  await sim.save(A, note('c'));
  expect([await sim.briefs(10), sim.problems]).toEqual([statusEdit(A, 'b', 'c'), []]);
});
