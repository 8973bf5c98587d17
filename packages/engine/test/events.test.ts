import { encodeText } from '@flint/files/text';
import { expect, test } from 'vitest';
import { brief, creation, note, statusEdit } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';

test("a note's whole life, with the payloads that hooks rely on", async () => {
  const sim = await new Simulation({ 'Mesh/old.md': note('todo') }, hook('"*"', 'quick')).start();
  const delivered = async () => {
    await sim.wait(12_000);
    return sim.runs.splice(0).map(({ event }) => [event.type, event.payload]);
  };
  expect(await delivered()).toEqual([['RuntimeStart', expect.anything()]]);

  let path = 'Mesh/Tasks/(Task) 001 Go.md';
  let frontmatter = { status: 'todo', tags: ['a'] };
  await sim.save(path, note('todo', 'tags: [a]\n'));
  expect(await delivered()).toEqual([
    ['FileCreated', { path, tags: ['#a'], status: 'todo', frontmatter }],
    ['FileChanged', { path, tags: ['#a'], status: 'todo', frontmatter, fields: ['status', 'tags'], bodyChanged: true }],
    ['StatusChanged', { path, field: 'status', from: null, to: 'todo', frontmatter }],
    ['TagAdded', { path, tag: '#a', frontmatter }],
  ]);

  frontmatter = { status: 'done', tags: ['b'], due: '2026-01-02' };
  await sim.save(path, note('done', 'tags: [b]\ndue: 2026-01-02\n'));
  expect(await delivered()).toEqual([
    [
      'FileChanged',
      { path, tags: ['#b'], status: 'done', frontmatter, fields: ['status', 'tags', 'due'], bodyChanged: false },
    ],
    ['StatusChanged', { path, field: 'status', from: 'todo', to: 'done', frontmatter }],
    ['TagAdded', { path, tag: '#b', frontmatter }],
    ['TagRemoved', { path, tag: '#a', frontmatter }],
    ['FieldChanged', { path, field: 'status', from: 'todo', to: 'done', frontmatter }],
    ['FieldChanged', { path, field: 'tags', from: ['a'], to: ['b'], frontmatter }],
    ['FieldChanged', { path, field: 'due', from: null, to: '2026-01-02', frontmatter }],
  ]);

  const oldPath = path;
  path = 'Mesh/Gone.md';
  sim.disk.rename(oldPath, path);
  expect(await delivered()).toEqual([['FileRenamed', { path, oldPath, frontmatter }]]);
  sim.disk.remove(path);
  expect(await delivered()).toEqual([['FileDeleted', { path, tags: ['#b'], status: 'done', frontmatter }]]);
});

test('a start catches up on what changed meanwhile', async () => {
  const files = { [A]: note('todo'), 'Mesh/b.md': note('old', '', 'B.\n'), 'Mesh/c.md': note('same') };
  const config = hook('StatusChanged', 'quick', 'catch_up = false') + hook('"File*"', 'slow');
  const sim = await new Simulation(files, config).start();
  sim.crash();
  await sim.wait(1000);
  sim.disk.remove('Mesh/b.md');
  await sim.save(A, note('done'));
  await sim.save('Mesh/c.md', note('same'));
  await sim.save('Mesh/d.md', note('new'));
  await sim.start();
  const events = await sim.events();
  expect(events.map(brief).sort()).toEqual(
    [...statusEdit(A, 'todo', 'done'), 'FileDeleted Mesh/b.md', ...creation('Mesh/d.md', 'new')].sort(),
  );
  expect(events.map(({ catchUp }) => catchUp)).toEqual(Array(7).fill(true));
  await sim.save(A, note('again'));
  await sim.waitForRuntime();
  expect(sim.runsOf('slow').at(-1).event).not.toHaveProperty('catchUp');
  expect(sim.runsOf('quick').map(({ event }) => event.payload.to)).toEqual(['again']);
});

test('with poll set, edits and moves are found without hints', async () => {
  const sim = await new Simulation({ [A]: note('a') }, '[runtime]\npoll = 0.1\n').start();
  sim.hintsToLose = Infinity;
  await sim.save(A, note('b'));
  expect(await sim.briefs(1000)).toEqual(statusEdit(A, 'a', 'b'));
  sim.disk.rename(A, 'Mesh/b.md');
  expect(await sim.briefs(2000)).toEqual([`FileRenamed Mesh/b.md ${A}`]);
});

test('notes that could not be read at the first start are not new when they can', async () => {
  const files = { [A]: note('done'), 'Mesh/Sub/b.md': note('done'), 'Unmounted/c.md': note('done') };
  const sim = new Simulation(files, '[runtime]\nwatch = ["Mesh", "Drive"]\n');
  sim.disk.brokenCode = 'EACCES';
  sim.disk.broken.add(A).add('Mesh/Sub');
  await sim.start();
  sim.crash();
  await sim.wait(5000);
  sim.disk.broken.clear();
  sim.disk.rename('Unmounted', 'Drive');
  await sim.save('Drive/new.md', note('new'));
  await sim.start();
  expect(await sim.briefs()).toEqual(creation('Drive/new.md', 'new'));
  expect(sim.store.snapshot.countNotes()).toBe(4);
});

test('encodings, line ends and spellings of the same status and tags are no change', async () => {
  const clean = note('café', 'tags: [a, b]\n');
  const saved = (encoding, bom, eol) => encodeText({ text: clean.replaceAll('\n', eol), encoding, bom });
  const forms = [
    saved('utf-8', true, '\r\n'),
    saved('utf-16le', true, '\r\n'),
    saved('utf-16be', true, '\n'),
    saved('windows-1252', false, '\r'),
    '---\nStatus: CAFÉ\nTAGS: "#b, A  a"\n---\nThe body.\n',
    '---\nstatus: ["café"]\ntag:\n  - b\n  -\n  - "#a"\n---\nThe body. #inline\n',
  ];
  const paths = forms.map((_, n) => `Mesh/${n}.md`);
  const sim = await new Simulation(Object.fromEntries(paths.map((path) => [path, clean]))).start();
  for (const [n, path] of paths.entries()) sim.disk.write(path, forms[n]);
  const briefs = await sim.briefs();
  expect(briefs.sort()).toEqual(paths.map((path) => `FileChanged ${path}`));
});

test('statuses stay as written', async () => {
  const sim = await new Simulation({ [A]: note('1.1') }).start();
  const seen = [];
  for (const status of ['1.10', 'no', '2026-01-02', '[a, b]']) {
    await sim.save(A, note(status));
    const [, { payload }] = await sim.events();
    seen.push(payload.to);
  }
  expect(seen).toEqual(['1.10', 'no', '2026-01-02', ['a', 'b']]);
});

test('broken frontmatter keeps the last good state, and the repair is compared with it', async () => {
  const sim = await new Simulation({ [A]: note('todo', 'tags: [a]\n') }).start();
  const broken = note('done', 'tags: [a]\nstatus: twice\n');
  await sim.save(A, broken);
  expect(await sim.events()).toMatchObject([
    {
      type: 'FileChanged',
      payload: { status: 'todo', tags: ['#a'], frontmatterError: expect.stringContaining('line 4') },
    },
  ]);
  expect(sim.log.join('\n')).toContain('Mesh/a.md, line 4: duplicated');
  await sim.save(A, broken);
  expect(await sim.briefs()).toEqual([]);
  await sim.save(A, '---\nstatus: never closed\n');
  expect(await sim.briefs()).toEqual([`FileChanged ${A}`]);
  sim.crash();
  await sim.start();
  await sim.save(A, note('done', 'tags: [a]\n'));
  expect(await sim.briefs()).toEqual(statusEdit(A, 'todo', 'done'));
});
