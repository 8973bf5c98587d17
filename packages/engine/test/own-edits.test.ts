import { expect, test } from 'vitest';
import { manyNotes, note } from '../../../test/support/notes.ts';
import { hook, Simulation } from './simulation/simulation.ts';

const A = 'Mesh/a.md';
const withActions = (on, name, key, more = '') =>
  `[[hooks.${on}]]\nname = "${name}"\nactions = [{ set = { ${key} = "{{ now }}" } }]\n${more}\n`;

function start(config, files = {}) {
  let count = 0;
  const sets = (key, pathsOf = (path) => [path]) =>
    function* ({ run, note }) {
      yield 3;
      for (const path of pathsOf(note.path)) {
        const text = (sim.disk.readText(path) ?? '---\n---\n').replace(new RegExp(`^${key}: .*\n`, 'm'), '');
        sim.journal.write(path, text.replace('---\n', `---\n${key}: v${++count}x\n`), { source: 'hook', run: run.id });
      }
    };
  const children = () => sim.disk.files('Mesh').filter((path) => path !== A);
  const sim = new Simulation({ [A]: note('todo'), ...files }, config, {
    modified: sets('modified'),
    seen: sets('seen'),
    third: sets('third'),
    status: sets('status'),
    'to children': sets('parent', children),
    'to parent': sets('child', () => [A]),
    'to the next': sets('next', (path) => [path.replace(/\d+/, (n) => Number(n) + 1)].filter((to) => sim.disk.has(to))),
    'to a new note': sets('made', () => [`Mesh/new ${count}.md`]),
  });
  return sim.start();
}

test('a stamp runs once for an edit, and not when it comes back from another machine', () => {
  const sim = start(withActions('FileChanged', 'modified', 'modified'));
  expect(sim.save(A, note('done')).wait(5000).runs).toHaveLength(1);
  sim.save(A, sim.disk.readText(A).replace('v1x', 'elsewhere'), 'sync').wait(5000);
  expect(sim.runs).toHaveLength(1);
  sim.save(A, `${sim.disk.readText(A).replace('elsewhere', 'later')}More.\n`, 'sync').wait(5000);
  expect(sim.runs).toHaveLength(2);
});

test.each([
  ['StatusChanged', ''],
  ['FieldChanged', 'matcher = { field = "status" }'],
  ['FileChanged', 'matcher = { status = "done" }'],
])('a %s hook that asks for the key that it sets runs for it, once', (on, matcher) => {
  const sim = start(withActions(on, 'status', 'status', matcher));
  expect(sim.save(A, note('done')).wait(5000).runs).toHaveLength(1);
});

test("a hook's write under a half-typed value does not make that value the hook's own", () => {
  const sim = start(withActions('FileChanged', 'modified', 'modified', 'debounce = 1'));
  sim
    .save(A, note('todo', '', 'More.\n'))
    .wait(500)
    .save(A, note('to', '', 'More.\n'));
  expect(sim.events().find(({ type }) => type === 'StatusChanged').source).toBe('editor');
  expect(sim.runs).toHaveLength(2);
});

const stamp = (name) => withActions('FileChanged', name, name);

test.each([
  ['a command that calls Flint', hook('FileChanged', 'modified'), 12],
  ['two stamps', stamp('modified') + stamp('seen'), 16],
  ['three stamps, which fork', stamp('modified') + stamp('seen') + stamp('third'), 36],
  ['a command that makes notes', hook('FileChanged', 'to a new note'), 12],
])('a ring of %s is stopped by its count, with no rest', (_, config, most) => {
  const sim = start(config).save(A, note('done')).wait(450);
  expect([sim.problems[0], sim.store.queue.hasPending()]).toEqual(['loop', false]);
  expect(sim.wait(5000).runs.length).toBeLessThanOrEqual(most);
});

test('two hooks that hand a note to each other after a long wait go on, also in a busy Flint', () => {
  const slow = (name) => withActions('FileChanged', name, name, 'matcher = "a.md"\nfor = "1m"');
  const sim = start(slow('modified') + slow('seen') + hook('FileChanged', 'slow', 'matcher = "b.md"'));
  sim.save(A, note('done'));
  for (let n = 0; n < 150; n++) sim.save('Mesh/b.md', note('todo', '', `${n}\n`)).wait(10_000);
  expect([sim.runsOf('seen').length + sim.runsOf('modified').length > 20, sim.problems]).toEqual([true, []]);
});

test('a change that passes along 40 notes is no ring', () => {
  const files = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`Mesh/${n}.md`, note('todo', '', `${n}\n`)]));
  const sim = start(hook('FileChanged', 'to the next'), files).save('Mesh/0.md', note('done')).wait(5000);
  expect([sim.runs.length, sim.problems]).toEqual([40, []]);
});

test('nor are 40 children that each report to their parent', () => {
  const sim = start(
    hook('StatusChanged', 'to children') +
      hook('FieldChanged', 'to parent', 'matcher = { field = "parent" }') +
      hook('FieldChanged', 'seen', 'matcher = { field = ["child", "status"] }'),
    manyNotes(40, 'todo'),
  );
  expect([sim.save(A, note('done')).wait(5000).runsOf('seen').length, sim.problems]).toEqual([41, []]);
});

const byRun = (run) => ({ source: 'hook', hook: 'modified', run });
const sourcesOf = (sim) =>
  sim.events().flatMap(({ type, source }) => (type.startsWith('File') ? `${type} ${source}` : []));

test.each([
  ['edited', () => A, ['FileChanged hook']],
  ['moved', (sim) => sim.journal.move(A, 'Mesh/b.md', byRun(7)) ?? 'Mesh/b.md', ['FileRenamed hook']],
])('a note that one run has %s and another edited, as the runtime stopped, triggers neither', (kind, act, first) => {
  const sim = start(stamp('modified'));
  sim.crash();
  if (kind === 'edited') sim.journal.write(A, note('todo', '', 'One.\n'), byRun(7));
  sim.journal.write(act(sim), note('todo', '', 'One. Two.\n'), byRun(8));
  sim.wait(60_000).start().wait(5000);
  expect([sourcesOf(sim), sim.runs]).toEqual([[...first, 'FileChanged hook'], []]);
});

test('edits by two runs that took each other back long ago are no news at a start', () => {
  const sim = start('');
  sim.journal.write(A, note('done'), byRun(7));
  sim.wait(1000).journal.write(A, note('todo'), byRun(8));
  expect(sourcesOf(sim)).toEqual(['FileChanged hook', 'FileChanged hook']);
  sim.crash();
  sim.store.snapshot.forgetStamps();
  expect(sourcesOf(sim.wait(60_000).start().wait(5000))).toEqual([]);
});

test('a note that is moved while its edit is waited for is still a move, whichever end is heard of first', () => {
  const sim = start('');
  const write = sim.journal.tear(A, note('todo', '', 'More.\n'), byRun(7));
  sim.wait(5).hintsToLose = 9;
  sim.journal.finish(write);
  sim.hintsToLose = 1;
  sim.journal.move(A, 'Mesh/b.md', byRun(7));
  sim.wait(5000);
  expect(sourcesOf(sim)).toEqual(['FileRenamed hook', 'FileChanged hook']);
});
