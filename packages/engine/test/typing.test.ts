import { expect, test } from 'vitest';
import { note, statusEdit } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';
const B = 'Mesh/b.md';

function type(sim, texts) {
  for (const text of texts) sim.save(A, text).wait(2000);
  return sim.briefs().filter((line) => /^(?:Status|Tag)/.test(line));
}
const start = (text, config = '') =>
  new Simulation({ [A]: text, [B]: note('review', 'tags: [project]\n') }, config).start();
const tagged = (tags) => note('todo', `tags:${tags}\n`);

test.each([
  [['to', '', 'do', 'don', 'done']],
  [['', 'done']],
  [['tod', 't', 'd', 'donr', 'don', 'done']],
  [['do', 'done']],
])('typing %j is one change from todo to done', (values) => {
  const sim = start(note('todo'), hook('StatusChanged', 'quick', 'matcher = { from = "todo", to = "done" }'));
  expect([
    type(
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
])('a tag does not fire on the way to a longer one: %j', (steps) => {
  expect(
    type(start(tagged(' [a]'), hook('TagAdded', 'quick', 'matcher = { tag = "proj" }')), steps.map(tagged)),
  ).toEqual([`TagAdded ${A} #project-x`]);
});

test('the start of a value that only the vault knows is held, also after a restart', () => {
  const sim = start(note('todo'));
  sim.crash();
  expect(type(sim.start().wait(10), [note('rev'), note('review')])).toEqual([`StatusChanged ${A} todo>review`]);
});

test('a value that stands for 4 s is meant, however the body is typed in meanwhile', () => {
  const sim = start(note('todo'));
  expect(
    sim
      .save(A, note('to'))
      .wait(2000)
      .save(A, note('to', '', 'The body. More.\n'))
      .briefs(1900),
  ).toEqual([]);
  expect(sim.briefs(200)).toEqual(statusEdit(A, 'todo', 'to'));
});

test.each([
  ['an unknown value', note('waiting', 'tags: [a, b]\nk: 1\n')],
  ['a known one', note('review', 'tags: [a, b]\nk: 1\n')],
  ['a longer one', note('todo-later', 'tags: [a, b]\nk: 1\n')],
  ['a tag less', note('todo', 'tags: [a]\nk: 1\n')],
  ['a property less', note('todo', 'tags: [a, b]\n')],
])('a save with %s is reported at once', (_, text) => {
  expect(start(note('todo', 'tags: [a, b]\nk: 1\n')).save(A, text).briefs(5)).toContain(`FileChanged ${A}`);
});

test("Flint's own writes never wait, and end the wait of the value that they set", () => {
  const sim = start(note('todo'));
  sim.journal.write(A, note('to'));
  expect(sim.briefs(5)).toEqual(statusEdit(A, 'todo', 'to'));
  sim.save(A, note('')).wait(1000).journal.write(A, note('', 'stamp: 1\n'));
  expect(sim.briefs(1000)).toEqual([]);
  sim.journal.write(A, note('done'));
  expect(sim.briefs(5)).toEqual(statusEdit(A, 'to', 'done'));
});

test('a debounced run gets all the events that it replaced', () => {
  const sim = start(note('todo'), hook('TagAdded', 'flaky', 'debounce = 1\nretries = 1'));
  sim.save(A, tagged(' [a, b]')).wait(500).save(A, tagged(' [a, b, c]')).wait(5000);
  expect(sim.runs.map(({ events }) => events.map(({ payload }) => payload.tag).join(''))).toEqual(['#a#b#c', '#a#b#c']);
  expect(sim.history().flatMap(({ runs }) => runs.map(({ outcome }) => outcome))).toEqual([
    'superseded',
    'superseded',
    'ok',
  ]);
});
