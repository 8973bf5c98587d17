import { expect, test } from 'vitest';
import { brief, creation, note, statusEdit } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';
const B = 'Mesh/b.md';
const DONE = note('done', 'tags: [x]\n');
const withSources = (events) => events.map((event) => `${brief(event)} (${event.source})`);
const back = (path) => [`FileCreated ${path} (restore)`, `FileChanged ${path} (restore)`];

test.each([0, 100, 1500].flatMap((ms) => ['', note('todo'), note('done')].map((text) => [ms, text])))(
  'a run follows its note when another takes the name %i ms later: %j',
  async (ms, newcomer) => {
    const sim = await new Simulation({ [A]: note('todo') }, hook('StatusChanged', 'quick', 'debounce = 6')).start();
    await sim.save(A, note('done'));
    await sim.events(100);
    sim.disk.rename(A, B);
    await sim.wait(ms);
    await sim.save(A, newcomer);
    const briefs = await sim.briefs();
    expect(briefs.filter((line) => line.startsWith('File'))).toEqual([
      `FileRenamed ${B} ${A}`,
      `FileCreated ${A}`,
      `FileChanged ${A}`,
    ]);
    expect(sim.runs[0]).toMatchObject({
      event: { payload: { path: A, from: 'todo' } },
      note: { path: B, exists: true },
    });
  },
);

test('a run that falls due in the middle of a move waits for its end, and a retry has the new path', async () => {
  const sim = await new Simulation(
    { [A]: note('todo') },
    hook('StatusChanged', 'flaky', 'debounce = 1\nretries = 1'),
  ).start();
  await sim.save(A, note('done'));
  await sim.wait(900);
  sim.disk.rename(A, B);
  await sim.wait(800);
  sim.disk.rename(B, 'Mesh/c.md');
  await sim.wait(3000);
  expect(sim.runs.map(({ note }) => note.path)).toEqual([B, 'Mesh/c.md']);
});

test("a deleted note's run is not given to a newcomer, and is found again when the note returns", async () => {
  const sim = await new Simulation(
    { [A]: note('todo', 'id: 1\n') },
    hook('StatusChanged', 'slow', 'debounce = 5\nmatcher = { to = "done" }'),
  ).start();
  await sim.save(A, note('done', 'id: 1\n'));
  await sim.wait(10);
  sim.disk.remove(A);
  await sim.wait(2000);
  await sim.save(A, note('new', '', 'Another.\n'));
  await sim.wait(4000);
  const [{ run, note: given }] = sim.runs;
  expect([given, sim.engine.locate(run.id)()]).toEqual([{ path: A, exists: false }, null]);
  await sim.save(B, note('done', 'id: 1\n'));
  await sim.wait(100);
  expect(sim.engine.locate(run.id)()).toMatchObject({ path: B });
});

test.each([A, 'Mesh/Sub/a.md', B])('a done note that is back as %s fires no status or tag', async (path) => {
  const sim = await new Simulation({ [A]: DONE }).start();
  sim.disk.remove(A);
  await sim.wait(3000);
  await sim.save(path, DONE);
  expect(withSources(await sim.events())).toEqual([`FileDeleted ${A} (editor)`, ...back(path)]);
});

test.each([
  ['its id', B, (status) => note(status, 'id: 7\n', `${status}\n`)],
  ['its name and body', A, (status) => note(status)],
  ['a body that no other note has', B, (status) => note(status, '', 'A long body. '.repeat(9).concat('\n'))],
])('a note that is known by %s gives its real differences, also weeks and a restart later', async (_, path, text) => {
  const sim = await new Simulation({ [A]: text('todo') }).start();
  sim.disk.remove(A);
  await sim.events();
  sim.crash();
  sim.dateOffset += 20 * 86_400_000;
  await sim.save(path, text('done'));
  await sim.start();
  expect(await sim.briefs()).toEqual([`FileCreated ${path}`, ...statusEdit(path, 'todo', 'done')]);
});

test.each([
  [DONE, note('done', '', 'Another body.\n')],
  [note('done', 'id: 1\n'), note('done', 'id: 2\n')],
])('a different note under the old name is new: %#', async (old, fresh) => {
  const sim = await new Simulation({ [A]: old }).start();
  sim.disk.remove(A);
  await sim.wait(3000);
  await sim.save(A, fresh);
  expect(await sim.briefs()).toEqual([`FileDeleted ${A}`, ...creation(A, 'done')]);
});

test("a new note from a template is not a deleted one that had the template's text", async () => {
  const sim = await new Simulation({ [A]: note('todo'), 'Mesh/c.md': note('todo'), 'Mesh/d.md': note('todo') }).start();
  sim.disk.remove(A);
  await sim.events();
  await sim.save(B, note('todo'));
  expect(await sim.briefs(400)).toEqual(creation(B, 'todo'));
});

test.each([DONE, note('done', 'id: 7\n')])(
  'a copy whose original goes 2 s later is a move; one that stays is a copy: %#',
  async (text) => {
    const sim = await new Simulation({ [A]: text }).start();
    await sim.save(B, text, 'sync');
    await sim.wait(2000);
    sim.disk.remove(A);
    expect(await sim.briefs()).toEqual([`FileRenamed ${B} ${A}`]);
    await sim.save('Mesh/b 2.md', text);
    expect((await sim.events()).slice(0, 3).map(({ type, source }) => `${type} ${source}`)).toEqual([
      'FileCreated copy',
      'FileChanged copy',
      'StatusChanged copy',
    ]);
  },
);

test("iCloud's numbered copy of another version is a copy, and a second chapter is not", async () => {
  const sim = await new Simulation({ [A]: note('todo') }).start();
  await sim.save('Mesh/a 2.md', note('done'));
  expect((await sim.events())[0].source).toBe('copy');
  await sim.save('Mesh/a 3.md', note('draft', '', 'Its own.\n'));
  expect((await sim.events())[0].source).toBe('editor');
});

test('a note that is moved over another takes its place, without ids too', async () => {
  const sim = await new Simulation({ [A]: DONE, [B]: note('todo', '', 'B.\n') }).start();
  sim.disk.rename(A, B);
  expect(await sim.briefs()).toEqual([`FileDeleted ${B}`, `FileRenamed ${B} ${A}`]);
});

test.each([
  ['emptied', '', 9000, []],
  ['without its frontmatter', 'The body.\n', 2500, []],
  ['given a line above its frontmatter', `oops\n${DONE}`, 20_000, [`FileChanged ${A}`, `FileChanged ${A}`]],
  ['given an empty line there', `\n${DONE}`, 20_000, [`FileChanged ${A}`, `FileChanged ${A}`]],
])('a done note that is %s for a while does not fire again', async (_, text, ms, events) => {
  const sim = await new Simulation({ [A]: DONE }).start();
  await sim.save(A, text);
  await sim.wait(ms);
  await sim.save(A, DONE);
  expect(await sim.briefs()).toEqual(events);
});

test.each(['summary: Plan: ship it\n', 'people:\n  - @kim\n'])(
  'a note broken from the start by %j is a problem, and its repair fires only what changed',
  async (line) => {
    const repaired = line.replace(/(?<=: |- ).*/, '"$&"');
    const sim = await new Simulation({ [A]: note('done', `tags: [x]\n${line}`), [B]: note('todo', line) }).start();
    expect(sim.problems).toEqual(['frontmatter']);
    await sim.save(A, note('done', `tags: [x]\n${repaired}`));
    expect(await sim.briefs()).toEqual([`FileChanged ${A}`]);
    await sim.save(B, note('done', line));
    await sim.events();
    await sim.save(B, note('done', repaired));
    expect([await sim.briefs(), sim.problems]).toEqual([statusEdit(B, 'todo', 'done'), []]);
  },
);

const COPIES = [
  'a-DESKTOP-4F7K2LQ',
  'a (Conflicted copy MacBook Pro (2) 202411281430)',
  'a (In Konflikt stehende Kopie von Kim 2024-11-28)',
];

test.each(COPIES)('the conflict copy %s gives no event, whichever file comes first', async (name) => {
  const copy = `Mesh/${name}.md`;
  const sim = await new Simulation({ [A]: note('todo') }).start();
  await sim.save(copy, DONE);
  expect(await sim.briefs()).toEqual([]);
  sim.disk.remove(copy);
  await sim.wait(2000);
  sim.disk.rename(A, copy);
  await sim.wait(600);
  await sim.save(A, note('doing'), 'sync');
  expect(await sim.briefs()).toEqual(statusEdit(A, 'todo', 'doing'));
  sim.disk.remove(A);
  expect(await sim.briefs(70_000)).toEqual([`FileDeleted ${A}`]);
});

test('a conflict copy that the first release took for a note is resolved without an event', async () => {
  const copy = `Mesh/${COPIES[0]}.md`;
  const sim = await new Simulation({ [A]: note('todo'), [copy]: DONE }).start();
  sim.crash();
  sim.store.snapshot.put({ ...sim.store.snapshot.get(copy), kind: 'note' });
  sim.store.set('ignoredConflictNames', true);
  await sim.start();
  sim.disk.remove(copy);
  expect(await sim.briefs()).toEqual([]);
});

test('without an original beside it, such a name is an honest title', async () => {
  const path = 'Mesh/Setup-DESKTOP-4F7K2LQ.md';
  const sim = await new Simulation().start();
  await sim.save(path, note('todo'));
  expect(await sim.briefs()).toEqual(creation(path, 'todo'));
});

test('a note that iCloud evicts is not deleted, and one that was evicted at the first start is not new', async () => {
  const sim = await new Simulation({ [A]: DONE, 'Mesh/.b.md.icloud': 'stub' }).start();
  sim.disk.remove(A);
  await sim.wait(100);
  await sim.save('Mesh/.a.md.icloud', 'stub');
  expect(await sim.briefs(130_000)).toEqual([]);
  for (const name of ['a', 'b']) {
    await sim.save(`Mesh/${name}.md`, DONE, 'sync');
    sim.disk.remove(`Mesh/.${name}.md.icloud`);
  }
  expect(await sim.briefs()).toEqual([]);
  await sim.save('Mesh/.a.md.icloud', 'stub');
  sim.disk.remove(A);
  await sim.wait(5000);
  sim.disk.remove('Mesh/.a.md.icloud');
  expect(await sim.briefs()).toEqual([`FileDeleted ${A}`]);
});

test.each([
  ['Mesh/p/plan.md', 'Mesh/p/Plan.md', 'Mesh/p/Plan.md'],
  ['Mesh/p', 'Mesh/P', 'Mesh/P/plan.md'],
])('on a disk that ignores case, %s becomes %s by one rename', async (from, to, path) => {
  const sim = new Simulation({ 'Mesh/p/plan.md': DONE });
  sim.disk.ignoresCase = true;
  await sim.start();
  sim.disk.rename(from, to);
  expect([await sim.briefs(70_000), sim.store.snapshot.countNotes()]).toEqual([
    [`FileRenamed ${path} Mesh/p/plan.md`],
    1,
  ]);
});

test.each([0, 2000])(
  'hooks that missed an empty new note get its first content, once; named after %i ms',
  async (ms) => {
    const hooks = hook('FileCreated', 'quick', 'matcher = { tag = "task" }') + hook('FileCreated', 'slow');
    const sim = await new Simulation({}, hooks).start();
    await sim.save('Mesh/Untitled.md', '');
    await sim.wait(ms);
    sim.disk.rename('Mesh/Untitled.md', A);
    await sim.wait(3000);
    await sim.save(A, note('todo', 'tags: <% tp.file.folder() %>\n'));
    await sim.wait(2000);
    await sim.save(A, note('todo', 'tags: [task]\n'));
    await sim.wait(5000);
    await sim.save(A, note('done', 'tags: [task]\n'));
    await sim.wait(5000);
    expect(sim.runs.map(({ hook, event }) => [hook, event.payload.tags, event.payload.secondLook])).toEqual([
      ['slow', [], undefined],
      ['quick', ['#task'], true],
    ]);
    expect((await sim.briefs()).filter((line) => line.startsWith('Tag'))).toEqual([`TagAdded ${A} #task`]);
  },
);

test('a different note under a deleted name is new, also while the deletion waits for an unrelated copy', async () => {
  const sim = await new Simulation({ 'Mesh/a.md': note('done', '', 'Old.\n'), 'Mesh/b.md': note('todo') }).start();
  sim.disk.remove('Mesh/a.md');
  await sim.save('Mesh/b copy.md', note('todo'));
  await sim.wait(2000);
  await sim.save('Mesh/a.md', note('done', '', 'Another.\n'));
  const events = (await sim.events()).filter(({ payload }) => payload.path === 'Mesh/a.md');
  expect(events.map(({ type }) => type)).toEqual(['FileDeleted', 'FileCreated', 'FileChanged', 'StatusChanged']);
});
