import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { hook, SAVERS, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';
const B = 'Mesh/b.md';
const FILE = 'flint-hooks.toml';
const TASKS = hook('TaskChanged', 'quick');
const TAGS = '[runtime]\nbody_tags = true\n';

const body = (...lines: string[]) => note('todo', '', `${lines.join('\n')}\n`);
const start = async (text: string, config = TAGS + TASKS) =>
  (await new Simulation({ [A]: text }, config).start()).wait(100);
const seen = async (sim, waitMs?: number) =>
  (await sim.briefs(waitMs))
    .filter((line) => /^Ta/.test(line))
    .map((line) => line.replace('TaskChanged ', '').replace(`${A} `, ''));
const stored = (sim) => JSON.stringify(sim.db.all('SELECT state FROM files UNION ALL SELECT state FROM deleted_notes'));

async function type(sim, texts: string[]) {
  for (const text of texts) {
    await sim.save(A, text);
    await sim.wait(2000);
  }
  return seen(sim);
}

test('a tick is reported at once, after the events of the frontmatter', async () => {
  const sim = await start(body('## Shop', '- [ ] Milk', '- [/] Eggs', '- [-] Tea'), TASKS);
  await sim.save(A, note('busy', '', '## Shop\n- [x] Milk ✅ 2026-01-05\n- [/] Eggs\n- [-] Tea\n'));
  const events = await sim.events(5);
  expect(events.map(({ type }) => type)).toEqual(['FileChanged', 'StatusChanged', 'FieldChanged', 'TaskChanged']);
  expect(events[3].payload).toEqual({
    path: A,
    text: 'Milk ✅ 2026-01-05',
    from: 'todo',
    to: 'done',
    line: 5,
    heading: 'Shop',
    open: 1,
    frontmatter: { status: 'busy' },
  });
});

test.each(SAVERS)('a save by %s gives the tick and nothing else', async (saver) => {
  const list = (mark: string) => body('- [ ] Call the plumber #home', '- [ ] Pay the rent #money', `- [${mark}] Milk`);
  const sim = await start(list(' '));
  await sim.save(A, list('x'), saver);
  expect(await seen(sim)).toEqual(['Milk todo>done']);
});

test('a card that is moved, and a task that is cut and pasted, give nothing', async () => {
  const sim = await start(body('## Next', '- [ ] Milk', '- [ ] Rent', '## Now'));
  const saves = [
    body('## Next', '- [ ] Rent', '## Now', '- [ ] Milk'),
    body('## Next', '## Now', '- [ ] Milk'),
    body('## Next', '## Now', '- [ ] Milk', '- [ ] Rent'),
  ];
  expect(await type(sim, saves)).toEqual([]);
});

test.each([
  [['', 'C', 'Call the', 'Call the plumber'], ['Call the plumber null>todo']],
  [['Buy', 'B', '', 'Ring', 'Ring Mum'], ['Ring Mum null>todo']],
  [['Oops', 'Oo', ''], []],
])('typing %j in a new task gives %j', async (texts, events) => {
  const saves = texts.map((text) => body('- [ ] Rent', `- [ ] ${text}`));
  expect(await type(await start(body('- [ ] Rent')), saves)).toEqual(events);
});

test('a task that is erased letter by letter is removed once, with its whole text', async () => {
  const saves = ['Pay the', 'Pa', ''].map((text) => body(`- [ ] ${text}`));
  expect(await type(await start(body('- [ ] Pay the rent')), saves)).toEqual(['Pay the rent todo>null']);
});

test('typing on after a pause is no event', async () => {
  const sim = await start(body('Text'));
  expect(await type(sim, [body('- [ ] Call')])).toEqual(['Call null>todo']);
  expect(await type(sim, [body('- [ ] Call the pl'), body('- [ ] Call the plumber')])).toEqual([]);
});

test('a tick ends the wait for what was typed before it, but not for what is typed with it', async () => {
  const sim = await start(body('- [ ] Rent', '- [ ] Tax'));
  await sim.save(A, body('- [x] Rent', '- [ ] Tax', '- [ ] Mi'));
  await sim.wait(2000);
  await sim.save(A, body('- [x] Rent', '- [ ] Tax', '- [ ] Milk'));
  expect(await seen(sim, 2000)).toEqual([]);
  await sim.save(A, body('- [x] Rent', '- [x] Tax', '- [ ] Milk'));
  expect(await seen(sim, 5)).toEqual(['Rent todo>done', 'Tax todo>done', 'Milk null>todo']);
});

test("the next of a series, and Flint's own writes, do not wait", async () => {
  const sim = await start(body('- [ ] Bins 🔁 every week 📅 2026-01-05'));
  const lines = ['- [ ] Bins 🔁 every week 📅 2026-01-12', '- [x] Bins 🔁 every week 📅 2026-01-05 ✅ 2026-01-05'];
  await sim.save(A, body(...lines));
  expect((await sim.events(5)).slice(1)).toMatchObject([
    { payload: { from: null, to: 'todo' } },
    { payload: { from: 'todo', to: 'done', open: 1 } },
  ]);
  await sim.flintWrites(A, body(...lines, '- [ ] Milk #shop'));
  expect(await seen(sim, 5)).toEqual(['TagAdded #shop', 'Milk #shop null>todo']);
});

test('a body tag does not fire on the way to a longer one', async () => {
  const saves = ['#', '#p', '#proj', '#project/', '#project/x'].map((tag) => body(`See ${tag} today`));
  expect(await type(await start(body('See today'), TAGS), saves)).toEqual(['TagAdded #project/x']);
});

test('a tag counts once, wherever it is written', async () => {
  const sim = await start(note('todo', 'tags: [a]\n', 'Text #b\n'), TAGS);
  await sim.save(A, note('todo', 'tags: [b]\n', 'Text #A\n'));
  expect(await sim.briefs()).toEqual([`FileChanged ${A}`, `FieldChanged ${A} tags a>b`]);
  await sim.save(A, note('todo', 'tags: [b]\n', 'Text `#A` #c\n'));
  const events = await sim.events();
  expect(events.map(({ type, payload }) => [type, payload.tag ?? payload.tags, payload.fields])).toEqual([
    ['FileChanged', ['#b', '#c'], []],
    ['TagAdded', '#c', undefined],
    ['TagRemoved', '#A', undefined],
  ]);
});

test.each([
  [TAGS, 1],
  ['', 0],
])('with %j, a matcher on a body tag runs %i time(s)', async (settings, count) => {
  const sim = await start(body('#work'), settings + hook('StatusChanged', 'quick', 'matcher = { tag = "work" }'));
  await sim.save(A, note('done', '', '#work\n'));
  await sim.wait(100);
  expect(sim.runs).toHaveLength(count);
});

const SWITCHES = {
  'while it runs': async (sim, config: string) => (await sim.save(FILE, config)).wait(12_000),
  async 'while it is stopped'(sim, config: string) {
    sim.crash();
    await sim.save(FILE, config);
    await sim.wait(100);
    await sim.start();
  },
  async 'with a crash as it begins to read'(sim, config: string) {
    sim.crash();
    await sim.save(FILE, config);
    await sim.wait(100);
    sim.boot();
    sim.crash();
    await sim.start();
  },
};

test.each(Object.keys(SWITCHES))('switching on and off %s gives no events, and leaves nothing stored', async (how) => {
  const sim = await new Simulation({ [A]: body('- [ ] Milk #shop'), [B]: body('- [x] Rent #home') }).start();
  await sim.wait(100);
  expect(stored(sim)).not.toMatch(/tasks|bodyTags/);
  await SWITCHES[how](sim, TAGS + TASKS);
  expect(await sim.briefs()).toEqual([]);
  await sim.save(A, body('- [x] Milk #shop', '#new'));
  expect(await seen(sim)).toEqual(['TagAdded #new', 'Milk #shop todo>done']);
  sim.disk.remove(B);
  expect((await sim.events())[0].payload.tags).toEqual(['#home']);

  await SWITCHES[how](sim, `${TASKS}enabled = false\n`);
  expect(await sim.briefs()).toEqual([]);
  await sim.save(A, body('- [ ] Milk #other'));
  expect(await sim.briefs(400)).toEqual([`FileChanged ${A}`]);
  expect(stored(sim)).not.toMatch(/tasks|bodyTags/);
  await SWITCHES[how](sim, TAGS + TASKS);
  expect([await sim.briefs(), await seen(await sim.save(B, body('- [x] Rent #home')))]).toEqual([[], []]);
});

test('a note that was edited while the switch was made gives only the events of its frontmatter', async () => {
  const sim = await start(body('- [x] Milk #shop'), '');
  sim.crash();
  await sim.save(FILE, TAGS + TASKS);
  await sim.save(A, note('todo', 'tags: [a]\n', '- [x] Milk #shop\n'));
  await sim.start();
  expect(await seen(sim)).toEqual(['TagAdded #a']);
});

test('a tick made while the runtime was stopped is caught up, even if the configuration is late', async () => {
  const sim = await start(body('- [ ] Milk'));
  sim.crash();
  await sim.save(A, body('- [x] Milk'));
  sim.disk.remove(FILE);
  sim.boot();
  await sim.wait(300);
  await sim.save(FILE, TAGS + TASKS);
  await sim.wait(12_000);
  expect(sim.runs.map(({ event }) => event)).toMatchObject([{ catchUp: true, payload: { to: 'done' } }]);
});

test('a new note has all its tasks added; a moved, deleted or restored one, only what differs', async () => {
  const text = (mark: string) => note('todo', 'id: one\n', `- [${mark}] Milk #shop\n- [x] Rent\n`);
  const sim = await new Simulation({}, TAGS + TASKS).start();
  await sim.save(B, text(' '));
  expect(await seen(sim, 100)).toEqual([`TagAdded ${B} #shop`, `${B} Milk #shop null>todo`, `${B} Rent null>done`]);
  sim.disk.rename(B, A);
  expect(await sim.briefs()).toEqual([`FileRenamed ${A} ${B}`]);
  sim.disk.remove(A);
  expect(await sim.briefs()).toEqual([`FileDeleted ${A}`]);
  await sim.save(A, text('x'));
  expect((await sim.events()).slice(2)).toMatchObject([
    { type: 'TaskChanged', source: 'restore', payload: { text: 'Milk #shop', from: 'todo', to: 'done' } },
  ]);
});

test("git's changes are marked as git's, and are not taken for typing", async () => {
  const sim = await new Simulation({ [A]: body('- [ ] Milk'), '.git/HEAD': 'ref', '.git/index': '' }, TASKS).start();
  await sim.wait(5000);
  await sim.gitWrites({ [A]: body('- [x] Milk', '- [ ] Rent') });
  const events = await sim.events(2000);
  expect(events.map(({ type, source }) => `${type} ${source}`)).toEqual([
    'FileChanged git',
    'TaskChanged git',
    'TaskChanged git',
  ]);
});

const WHOLE = '---\nsteps:\n  - one\n---\n- [ ] Milk #shop\n\n---\n- [ ] Rent\n';

test.each([
  ['bad YAML', WHOLE.replace('steps:', 'steps: [ #no')],
  ['frontmatter that runs on to a rule', WHOLE.replace('one\n---', 'one')],
  ['frontmatter that never ends', WHOLE.replaceAll('\n---', '').replace('- one', '- [x] one #no')],
  ['a merge conflict', WHOLE.replace('- [ ] Rent', '<<<<<<< HEAD\n- [ ] Rent\n=======\n- [x] Rent #no\n>>>>>>> b')],
])('%s gives no task or tag, and the repair is compared with the last good state', async (_, broken) => {
  const repaired = WHOLE.replace('[ ] Rent', '[x] Rent');
  const sim = await start(WHOLE);
  await sim.save(A, broken);
  expect(await seen(sim)).toEqual([]);
  await sim.save(A, repaired);
  expect(await seen(sim)).toEqual(['Rent todo>done']);
  const brokenAtFirst = await start(broken);
  await brokenAtFirst.save(A, WHOLE);
  expect(await seen(brokenAtFirst)).toEqual([]);
});

test('a tick below bad YAML is still a tick, and a quoted merge conflict is none', async () => {
  const text = (mark: string) => `---\na: [\n---\n- [${mark}] Milk\n\`\`\`\n<<<<<<< a\n=======\n>>>>>>> b\n\`\`\`\n`;
  const sim = await start(text(' '));
  await sim.save(A, text('x'));
  expect(await seen(sim)).toEqual(['Milk todo>done']);
});

test.each([
  ['to = "done"', ['Milk, 2 l #shop', 'Rent']],
  ['from = "", to = "todo"', ['Tea']],
  ['from = "/"', ['Rent']],
  ['text = "milk, 2 l #shop"', ['Milk, 2 l #shop']],
  ['text = { like = "*#shop*" }', ['Milk, 2 l #shop']],
  ['heading = "bills"', ['Rent', 'Tea']],
  ['heading = ""', ['Milk, 2 l #shop']],
  ['open = 0', []],
  ['open = { lte = 1 }, status = "todo", tag = "shop", path = "a.md", heading = { exists = true }', ['Rent', 'Tea']],
])('the matcher { %s } takes %j', async (keys, texts) => {
  const config = TAGS + hook('TaskChanged', 'quick', `matcher = { ${keys} }`);
  const sim = await start(body('- [ ] Milk, 2 l #shop', '# Bills', '- [/] Rent'), config);
  await sim.save(A, body('- [x] Milk, 2 l #shop', '# Bills', '- [x] Rent', '- [ ] Tea'));
  await sim.wait(5000);
  expect(sim.runs.map(({ event }) => event.payload.text)).toEqual(texts);
});

test.each([
  ['stays so', ['- [x] Milk', 'More text'], 1],
  ['is reopened', ['- [ ] Milk'], 0],
  ['gains an open task', ['- [x] Milk', '- [ ] Rent'], 0],
])('a hook with `for` on a finished list that %s', async (_, lines, runs) => {
  const sim = await start(
    body('- [ ] Milk'),
    hook('TaskChanged', 'quick', 'for = 10\nmatcher = { to = "done", open = 0 }'),
  );
  await sim.save(A, body('- [x] Milk'));
  await sim.wait(1000);
  await sim.save(A, body(...lines));
  await sim.wait(12_000);
  expect(sim.runs).toHaveLength(runs);
});
