import { expect, test } from 'vitest';
import { manyNotes, note } from '../../../test/support/notes.ts';
import { hook, Simulation, writing } from './simulation/simulation.ts';

const A = 'Mesh/a.md';
const withActions = (on, name, key, more = '') =>
  `[[hooks.${on}]]\nname = "${name}"\nactions = [{ set = { ${key} = "{{ event.id }}x" } }]\n${more}\n`;

function start(config, files = {}) {
  let count = 0;
  const sets = (key, pathsOf = (path) => [path]) =>
    function* ({ run, note }) {
      yield 3;
      for (const path of pathsOf(note.path)) {
        const text = (sim.disk.readText(path) ?? '---\n---\n').replace(new RegExp(`^${key}: .*\n`, 'm'), '');
        const stamped = text.replace('---\n', `---\n${key}: v${++count}x\n`);
        yield sim.launch(writing(path, stamped), { source: 'hook', run: run.id }).ended;
      }
    };
  const children = () => sim.disk.files('Mesh').filter((path) => path !== A);
  const sim = new Simulation({ [A]: note('todo'), ...files }, config, {
    modified: sets('modified'),
    seen: sets('seen'),
    'to children': sets('parent', children),
    'to parent': sets('child', () => [A]),
    'to the next': sets('next', (path) => [path.replace(/\d+/, (n) => Number(n) + 1)].filter((to) => sim.disk.has(to))),
    'to a new note': sets('made', () => [`Mesh/new ${count}.md`]),
  });
  return sim.start();
}

test('a stamp runs once for an edit, and not when it comes back from another machine', async () => {
  const sim = await start(withActions('FileChanged', 'modified', 'modified'));
  await sim.save(A, note('done'));
  await sim.wait(5000);
  expect(sim.runs).toHaveLength(1);
  await sim.save(A, sim.disk.readText(A).replace(/event-\d+x/, 'elsewhere'), 'sync');
  await sim.wait(5000);
  expect(sim.runs).toHaveLength(1);
  await sim.save(A, `${sim.disk.readText(A).replace('elsewhere', 'later')}More.\n`, 'sync');
  await sim.wait(5000);
  expect(sim.runs).toHaveLength(2);
});

test.each([
  ['StatusChanged', ''],
  ['FieldChanged', 'matcher = { field = "status" }'],
  ['FileChanged', 'matcher = { status = "done" }'],
])('a %s hook that asks for the key that it sets runs for it, once', async (on, matcher) => {
  const sim = await start(withActions(on, 'status', 'status', matcher));
  await sim.save(A, note('done'));
  await sim.wait(5000);
  expect(sim.runs).toHaveLength(1);
});

test("a hook's write under a half-typed value does not make that value the hook's own", async () => {
  const sim = await start(withActions('FileChanged', 'modified', 'modified', 'debounce = 1'));
  await sim.save(A, note('todo', '', 'More.\n'));
  await sim.wait(500);
  await sim.save(A, note('to', '', 'More.\n'));
  expect((await sim.events()).find(({ type }) => type === 'StatusChanged').source).toBe('editor');
  expect(sim.runs).toHaveLength(2);
});

const stamp = (name) => withActions('FileChanged', name, name);

test.each([
  ['a command that calls Flint', hook('FileChanged', 'modified'), 12],
  ['two stamps', stamp('modified') + stamp('seen'), 16],
  ['three stamps, which fork', stamp('modified') + stamp('seen') + stamp('third'), 36],
  ['a command that makes notes', hook('FileChanged', 'to a new note'), 12],
])('a loop of %s is stopped by its count, without a pause', async (_, config, most) => {
  const sim = await start(config);
  await sim.save(A, note('done'));
  await sim.wait(450);
  expect([sim.problems[0], sim.store.queue.hasPending()]).toEqual(['loop', false]);
  await sim.wait(5000);
  expect(sim.runs.length).toBeLessThanOrEqual(most);
});

test('two hooks that hand a note to each other after a long wait go on, also in a busy Flint', async () => {
  const slow = (name) => withActions('FileChanged', name, name, 'matcher = "a.md"\nfor = "1m"');
  const sim = await start(slow('modified') + slow('seen') + hook('FileChanged', 'slow', 'matcher = "b.md"'));
  await sim.save(A, note('done'));
  for (let n = 0; n < 150; n++) {
    await sim.save('Mesh/b.md', note('todo', '', `${n}\n`));
    await sim.wait(10_000);
  }
  expect([sim.runsOf('seen').length + sim.runsOf('modified').length > 20, sim.problems]).toEqual([true, []]);
});

test('a change that passes along 40 notes is no loop', async () => {
  const files = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`Mesh/${n}.md`, note('todo', '', `${n}\n`)]));
  const sim = await start(hook('FileChanged', 'to the next'), files);
  await sim.save('Mesh/0.md', note('done'));
  await sim.wait(5000);
  expect([sim.runs.length, sim.problems]).toEqual([40, []]);
});

test('nor are 40 children that each report to their parent', async () => {
  const sim = await start(
    hook('StatusChanged', 'to children') +
      hook('FieldChanged', 'to parent', 'matcher = { field = "parent" }') +
      hook('FieldChanged', 'seen', 'matcher = { field = ["child", "status"] }'),
    manyNotes(40, 'todo'),
  );
  await sim.save(A, note('done'));
  await sim.wait(5000);
  expect([sim.runsOf('seen').length, sim.problems]).toEqual([41, []]);
});

const byRun = (run) => ({ source: 'hook', hook: 'modified', run });
const sourcesOf = async (sim) =>
  (await sim.events()).flatMap(({ type, source }) => (type.startsWith('File') ? `${type} ${source}` : []));

test.each([
  ['edited', () => A, ['FileChanged hook']],
  ['moved', async (sim) => (await sim.flintMoves(A, 'Mesh/b.md', byRun(7))) && 'Mesh/b.md', ['FileRenamed hook']],
])(
  'a note that one run has %s and another edited, as the runtime stopped, triggers neither',
  async (kind, act, first) => {
    const sim = await start(stamp('modified'));
    sim.crash();
    if (kind === 'edited') await sim.flintWrites(A, note('todo', '', 'One.\n'), byRun(7));
    await sim.flintWrites(await act(sim), note('todo', '', 'One. Two.\n'), byRun(8));
    await sim.wait(60_000);
    await sim.start();
    await sim.wait(5000);
    expect([await sourcesOf(sim), sim.runs]).toEqual([[...first, 'FileChanged hook'], []]);
  },
);

test('edits by two runs that took each other back long ago are no news at a start', async () => {
  const sim = await start('');
  await sim.flintWrites(A, note('done'), byRun(7));
  await sim.wait(1000);
  await sim.flintWrites(A, note('todo'), byRun(8));
  expect(await sourcesOf(sim)).toEqual(['FileChanged hook', 'FileChanged hook']);
  sim.crash();
  sim.store.snapshot.forgetStamps();
  await sim.wait(60_000);
  await sim.start();
  await sim.wait(5000);
  expect(await sourcesOf(sim)).toEqual([]);
});

test('a note that is moved while its edit is waited for is still a move, whichever end is heard of first', async () => {
  const sim = await start('');
  await sim.flintIsKilledWriting(A, note('todo', '', 'More.\n'), byRun(7));
  await sim.wait(5);
  sim.hintsToLose = Infinity;
  // The move's command first finishes what the killed one left. Only the hint for the new path arrives.
  await sim.flintMoves(A, 'Mesh/b.md', byRun(7));
  sim.hintsToLose = 0;
  sim.engine.take({ is: 'hint', path: 'Mesh/b.md', isFolder: false });
  sim.stepSoon();
  await sim.wait(5000);
  expect(await sourcesOf(sim)).toEqual(['FileRenamed hook', 'FileChanged hook']);
});
