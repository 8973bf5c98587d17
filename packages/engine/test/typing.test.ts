import { expect, test } from 'vitest';
import { note, statusEdit } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';
const B = 'Mesh/b.md';

async function type(sim, texts) {
  for (const text of texts) {
    await sim.save(A, text);
    await sim.wait(2000);
  }
  return (await sim.briefs()).filter((line) => /^(?:Status|Tag)/.test(line));
}
const start = (text, config = '') =>
  new Simulation({ [A]: text, [B]: note('review', 'tags: [project]\n') }, config).start();
const tagged = (tags) => note('todo', `tags:${tags}\n`);

test.each([
  [['to', '', 'do', 'don', 'done']],
  [['', 'done']],
  [['tod', 't', 'd', 'donr', 'don', 'done']],
  [['do', 'done']],
])('typing %j is one change from todo to done', async (values) => {
  const sim = await start(note('todo'), hook('StatusChanged', 'quick', 'matcher = { from = "todo", to = "done" }'));
  expect([
    await type(
      sim,
      values.map((value) => note(value)),
    ),
    sim.runs.length,
  ]).toEqual([[`StatusChanged ${A} todo>done`], 1]);
});

test.each([
  [[' [a, pro]', ' [a, proj]', ' [a, project-x]']],
  [['\n  - a\n  - ', '\n  - a\n  - zz', '\n  - a\n  - ', '\n  - a\n  - project-x']],
  [[' [a, pr]', ' [a, "project', ' [a, "project-x"]']],
])('a tag does not fire on the way to a longer one: %j', async (steps) => {
  expect(
    await type(await start(tagged(' [a]'), hook('TagAdded', 'quick', 'matcher = { tag = "proj" }')), steps.map(tagged)),
  ).toEqual([`TagAdded ${A} #project-x`]);
});

test('the start of a value that only the vault knows is held, also after a restart', async () => {
  const sim = await start(note('todo'));
  sim.crash();
  await sim.start();
  await sim.wait(10);
  expect(await type(sim, [note('rev'), note('review')])).toEqual([`StatusChanged ${A} todo>review`]);
});

test('a value that stands for 4 s is meant, however the body is typed in meanwhile', async () => {
  const sim = await start(note('todo'));
  await sim.save(A, note('to'));
  await sim.wait(2000);
  await sim.save(A, note('to', '', 'The body. More.\n'));
  expect(await sim.briefs(1900)).toEqual([]);
  expect(await sim.briefs(200)).toEqual(statusEdit(A, 'todo', 'to'));
});

test.each([
  ['an unknown value', note('waiting', 'tags: [a, b]\nk: 1\n')],
  ['a known one', note('review', 'tags: [a, b]\nk: 1\n')],
  ['a longer one', note('todo-later', 'tags: [a, b]\nk: 1\n')],
  ['a tag less', note('todo', 'tags: [a]\nk: 1\n')],
  ['a property less', note('todo', 'tags: [a, b]\n')],
])('a save with %s is reported at once', async (_, text) => {
  const sim = await start(note('todo', 'tags: [a, b]\nk: 1\n'));
  await sim.save(A, text);
  expect(await sim.briefs(5)).toContain(`FileChanged ${A}`);
});

test("Flint's own writes never wait, and end the wait of the value that they set", async () => {
  const sim = await start(note('todo'));
  await sim.flintWrites(A, note('to'));
  expect(await sim.briefs(5)).toEqual(statusEdit(A, 'todo', 'to'));
  await sim.save(A, note(''));
  await sim.wait(1000);
  await sim.flintWrites(A, note('', 'stamp: 1\n'));
  expect(await sim.briefs(1000)).toEqual([]);
  await sim.flintWrites(A, note('done'));
  expect(await sim.briefs(5)).toEqual(statusEdit(A, 'to', 'done'));
});

test('a debounced run gets all the events that it replaced', async () => {
  const sim = await start(note('todo'), hook('TagAdded', 'flaky', 'debounce = 1\nretries = 1'));
  await sim.save(A, tagged(' [a, b]'));
  await sim.wait(500);
  await sim.save(A, tagged(' [a, b, c]'));
  await sim.wait(5000);
  expect(sim.runs.map(({ events }) => events.map(({ payload }) => payload.tag).join(''))).toEqual(['#a#b#c', '#a#b#c']);
  expect(sim.history().flatMap(({ runs }) => runs.map(({ outcome }) => outcome))).toEqual([
    'superseded',
    'superseded',
    'ok',
  ]);
});
