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
  (ms, newcomer) => {
    const sim = new Simulation({ [A]: note('todo') }, hook('StatusChanged', 'quick', 'debounce = 6')).start();
    sim.save(A, note('done')).events(100);
    sim.disk.rename(A, B);
    const briefs = sim.wait(ms).save(A, newcomer).briefs();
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

test('a run that falls due in the middle of a move waits for its end, and a retry has the new path', () => {
  const sim = new Simulation(
    { [A]: note('todo') },
    hook('StatusChanged', 'flaky', 'debounce = 1\nretries = 1'),
  ).start();
  sim.save(A, note('done')).wait(900).disk.rename(A, B);
  sim.wait(800).disk.rename(B, 'Mesh/c.md');
  expect(sim.wait(3000).runs.map(({ note }) => note.path)).toEqual([B, 'Mesh/c.md']);
});

test("a deleted note's run is not given to a newcomer, and is found again when the note returns", () => {
  const sim = new Simulation(
    { [A]: note('todo', 'id: 1\n') },
    hook('StatusChanged', 'slow', 'debounce = 5\nmatcher = { to = "done" }'),
  ).start();
  sim.save(A, note('done', 'id: 1\n')).wait(10).disk.remove(A);
  const [{ run, note: given }] = sim
    .wait(2000)
    .save(A, note('new', '', 'Another.\n'))
    .wait(4000).runs;
  expect([given, sim.engine.locate(run.id)()]).toEqual([{ path: A, exists: false }, null]);
  sim.save(B, note('done', 'id: 1\n')).wait(100);
  expect(sim.engine.locate(run.id)()).toMatchObject({ path: B });
});

test.each([A, 'Mesh/Sub/a.md', B])('a done note that is back as %s fires no status or tag', (path) => {
  const sim = new Simulation({ [A]: DONE }).start();
  sim.disk.remove(A);
  expect(withSources(sim.wait(3000).save(path, DONE).events())).toEqual([`FileDeleted ${A} (editor)`, ...back(path)]);
});

test.each([
  ['its id', B, (status) => note(status, 'id: 7\n', `${status}\n`)],
  ['its name and body', A, (status) => note(status)],
  ['a body that no other note has', B, (status) => note(status, '', 'A long body. '.repeat(9).concat('\n'))],
])('a note that is known by %s gives its real differences, also weeks and a restart later', (_, path, text) => {
  const sim = new Simulation({ [A]: text('todo') }).start();
  sim.disk.remove(A);
  sim.events();
  sim.crash();
  sim.dateOffset += 20 * 86_400_000;
  expect(sim.save(path, text('done')).start().briefs()).toEqual([
    `FileCreated ${path}`,
    ...statusEdit(path, 'todo', 'done'),
  ]);
});

test.each([
  [DONE, note('done', '', 'Another body.\n')],
  [note('done', 'id: 1\n'), note('done', 'id: 2\n')],
])('a different note under the old name is new: %#', (old, fresh) => {
  const sim = new Simulation({ [A]: old }).start();
  sim.disk.remove(A);
  expect(sim.wait(3000).save(A, fresh).briefs()).toEqual([`FileDeleted ${A}`, ...creation(A, 'done')]);
});

test("a new note from a template is not a deleted one that had the template's text", () => {
  const sim = new Simulation({ [A]: note('todo'), 'Mesh/c.md': note('todo'), 'Mesh/d.md': note('todo') }).start();
  sim.disk.remove(A);
  sim.events();
  expect(sim.save(B, note('todo')).briefs(400)).toEqual(creation(B, 'todo'));
});

test.each([DONE, note('done', 'id: 7\n')])(
  'a copy whose original goes 2 s later is a move; one that stays is a copy: %#',
  (text) => {
    const sim = new Simulation({ [A]: text }).start();
    sim.save(B, text, 'sync').wait(2000).disk.remove(A);
    expect(sim.briefs()).toEqual([`FileRenamed ${B} ${A}`]);
    expect(
      sim
        .save('Mesh/b 2.md', text)
        .events()
        .slice(0, 3)
        .map(({ type, source }) => `${type} ${source}`),
    ).toEqual(['FileCreated copy', 'FileChanged copy', 'StatusChanged copy']);
  },
);

test("iCloud's numbered copy of another version is a copy, and a second chapter is not", () => {
  const sim = new Simulation({ [A]: note('todo') }).start();
  expect(sim.save('Mesh/a 2.md', note('done')).events()[0].source).toBe('copy');
  expect(sim.save('Mesh/a 3.md', note('draft', '', 'Its own.\n')).events()[0].source).toBe('editor');
});

test('a note that is moved over another takes its place, without ids too', () => {
  const sim = new Simulation({ [A]: DONE, [B]: note('todo', '', 'B.\n') }).start();
  sim.disk.rename(A, B);
  expect(sim.briefs()).toEqual([`FileDeleted ${B}`, `FileRenamed ${B} ${A}`]);
});

test.each([
  ['emptied', '', 9000, []],
  ['without its frontmatter', 'The body.\n', 2500, []],
  ['given a line above its frontmatter', `oops\n${DONE}`, 20_000, [`FileChanged ${A}`, `FileChanged ${A}`]],
  ['given an empty line there', `\n${DONE}`, 20_000, [`FileChanged ${A}`, `FileChanged ${A}`]],
])('a done note that is %s for a while does not fire again', (_, text, ms, events) => {
  const sim = new Simulation({ [A]: DONE }).start();
  expect(sim.save(A, text).wait(ms).save(A, DONE).briefs()).toEqual(events);
});

test.each(['summary: Plan: ship it\n', 'people:\n  - @kim\n'])(
  'a note broken from the start by %j is a problem, and its repair fires only what changed',
  (line) => {
    const repaired = line.replace(/(?<=: |- ).*/, '"$&"');
    const sim = new Simulation({ [A]: note('done', `tags: [x]\n${line}`), [B]: note('todo', line) }).start();
    expect(sim.problems).toEqual(['frontmatter']);
    expect(sim.save(A, note('done', `tags: [x]\n${repaired}`)).briefs()).toEqual([`FileChanged ${A}`]);
    sim.save(B, note('done', line)).events();
    expect([sim.save(B, note('done', repaired)).briefs(), sim.problems]).toEqual([statusEdit(B, 'todo', 'done'), []]);
  },
);

const COPIES = [
  'a-DESKTOP-4F7K2LQ',
  'a (Conflicted copy MacBook Pro (2) 202411281430)',
  'a (In Konflikt stehende Kopie von Kim 2024-11-28)',
];

test.each(COPIES)('the conflict copy %s gives no event, whichever file comes first', (name) => {
  const copy = `Mesh/${name}.md`;
  const sim = new Simulation({ [A]: note('todo') }).start();
  expect(sim.save(copy, DONE).briefs()).toEqual([]);
  sim.disk.remove(copy);
  sim.wait(2000).disk.rename(A, copy);
  expect(sim.wait(600).save(A, note('doing'), 'sync').briefs()).toEqual(statusEdit(A, 'todo', 'doing'));
  sim.disk.remove(A);
  expect(sim.briefs(70_000)).toEqual([`FileDeleted ${A}`]);
});

test('a conflict copy that the first release took for a note is resolved without an event', () => {
  const copy = `Mesh/${COPIES[0]}.md`;
  const sim = new Simulation({ [A]: note('todo'), [copy]: DONE }).start();
  sim.crash();
  sim.store.snapshot.put({ ...sim.store.snapshot.get(copy), kind: 'note' });
  sim.store.set('ignoredConflictNames', true);
  sim.start().disk.remove(copy);
  expect(sim.briefs()).toEqual([]);
});

test('without an original beside it, such a name is an honest title', () => {
  const path = 'Mesh/Setup-DESKTOP-4F7K2LQ.md';
  expect(new Simulation().start().save(path, note('todo')).briefs()).toEqual(creation(path, 'todo'));
});

test('a note that iCloud evicts is not deleted, and one that was evicted at the first start is not new', () => {
  const sim = new Simulation({ [A]: DONE, 'Mesh/.b.md.icloud': 'stub' }).start();
  sim.disk.remove(A);
  expect(sim.wait(100).save('Mesh/.a.md.icloud', 'stub').briefs(130_000)).toEqual([]);
  for (const name of ['a', 'b']) sim.save(`Mesh/${name}.md`, DONE, 'sync').disk.remove(`Mesh/.${name}.md.icloud`);
  expect(sim.briefs()).toEqual([]);
  sim.save('Mesh/.a.md.icloud', 'stub').disk.remove(A);
  sim.wait(5000).disk.remove('Mesh/.a.md.icloud');
  expect(sim.briefs()).toEqual([`FileDeleted ${A}`]);
});

test.each([
  ['Mesh/p/plan.md', 'Mesh/p/Plan.md', 'Mesh/p/Plan.md'],
  ['Mesh/p', 'Mesh/P', 'Mesh/P/plan.md'],
])('on a disk that ignores case, %s becomes %s by one rename', (from, to, path) => {
  const sim = new Simulation({ 'Mesh/p/plan.md': DONE });
  sim.disk.ignoresCase = true;
  sim.start().disk.rename(from, to);
  expect([sim.briefs(70_000), sim.store.snapshot.countNotes()]).toEqual([[`FileRenamed ${path} Mesh/p/plan.md`], 1]);
});

test.each([0, 2000])('hooks that missed an empty new note get its first content, once; named after %i ms', (ms) => {
  const hooks = hook('FileCreated', 'quick', 'matcher = { tag = "task" }') + hook('FileCreated', 'slow');
  const sim = new Simulation({}, hooks).start();
  sim.save('Mesh/Untitled.md', '').wait(ms).disk.rename('Mesh/Untitled.md', A);
  sim
    .wait(3000)
    .save(A, note('todo', 'tags: <% tp.file.folder() %>\n'))
    .wait(2000)
    .save(A, note('todo', 'tags: [task]\n'));
  sim.wait(5000).save(A, note('done', 'tags: [task]\n')).wait(5000);
  expect(sim.runs.map(({ hook, event }) => [hook, event.payload.tags, event.payload.secondLook])).toEqual([
    ['slow', [], undefined],
    ['quick', ['#task'], true],
  ]);
  expect(sim.briefs().filter((line) => line.startsWith('Tag'))).toEqual([`TagAdded ${A} #task`]);
});

test('a different note under a deleted name is new, also while the deletion waits for an unrelated copy', () => {
  const sim = new Simulation({ 'Mesh/a.md': note('done', '', 'Old.\n'), 'Mesh/b.md': note('todo') }).start();
  sim.disk.remove('Mesh/a.md');
  sim
    .save('Mesh/b copy.md', note('todo'))
    .wait(2000)
    .save('Mesh/a.md', note('done', '', 'Another.\n'));
  const events = sim.events().filter(({ payload }) => payload.path === 'Mesh/a.md');
  expect(events.map(({ type }) => type)).toEqual(['FileDeleted', 'FileCreated', 'FileChanged', 'StatusChanged']);
});
