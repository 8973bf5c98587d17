import { appendFileSync, chmodSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { LinkResolver } from '@flint/notes/link-resolver';
import { findLinks } from '@flint/notes/markdown/links';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeNote } from '../src/commit/merge.ts';
import { Places } from '../src/places.ts';
import { planArchive, planDelete, planRestore } from '../src/plan/moves.ts';
import { planCreate, planDuplicate } from '../src/plan/new-notes.ts';
import { listOperations } from '../src/undo/history.ts';
import { Notes } from './notes.ts';

const N = 'Mesh/n.md';
const TEXT = '---\nid: one\nstatus: todo\n---\nBody\n';
const finish = (notes: Notes, path = N) => notes.edit(path, (text) => text.replace('todo', 'done'));

test('every operation is undone in turn, byte for byte, and an undo can be undone', async () => {
  const notes = new Notes({ [N]: TEXT, 'Mesh/l.md': '[[n]] [x](n.md) [[m]]\r\n' });
  chmodSync(notes.flint.path(N), 0o600);
  const states: object[] = [];
  for (const operation of [
    () => notes.perform((places) => planCreate(places, { title: 'New', folder: 'Mesh/A/B' })),
    () => finish(notes),
    () => notes.move(N, 'Mesh/Sub/m.md'),
    () => notes.perform((places) => planDuplicate(places, 'm')),
    () => notes.perform((places) => planArchive(places, 'm')),
    () => notes.perform((places) => planRestore(places, 'm')),
    () => notes.perform((places) => planDelete(places, 'l', false)),
    () => notes.perform((places) => planDelete(places, 'm', true)),
  ]) {
    states.push(notes.mesh());
    await operation();
  }
  let last: number | null = null;
  for (const state of states.toReversed()) {
    const result = await notes.undo();
    expect([result.leftAlone, notes.mesh()]).toEqual([[], state]);
    last = result.id;
  }
  expect([statSync(notes.flint.path(N)).mode & 0o777, notes.flint.has('.trash')]).toEqual([0o600, false]);
  await expect(notes.undo()).rejects.toThrow('nothing to undo');
  await expect(notes.undo({ id: 1 })).rejects.toThrow('undone already');
  await notes.undo({ id: last ?? 0 });
  expect(notes.mesh()).toEqual(states[1]);
  await notes.undo();
  expect(notes.mesh()).toEqual(states[0]);
});

const head = (yaml: string, body = 'Body\n') => `---\n${yaml}\n---\n${body}`;

test.each([
  ['the next property', head('a: 2\nb: 1'), head('a: 1\nb: 1'), head('a: 2\nb: 3 # c'), head('a: 1\nb: 3 # c')],
  ['a property after a new one', head('a: 1\nb: 1'), head('a: 1'), head('a: 1\nb: 1\nc: 1'), head('a: 1\nc: 1')],
  ['new frontmatter', head('a: 1'), 'Body\n', head('a: 1', 'Body\nMore\n'), 'Body\nMore\n'],
  ['a property in new frontmatter', head('a: 1'), 'Body\n', head('a: 1\nb: 2'), head('b: 2')],
  ['an item on the same line', head('t: [a, b]'), head('t: [a]'), head('t: [a, b, c]'), head('t: [a, c]')],
  [
    'an item of a new list',
    head('k: 1\nt:\n  - a'),
    head('k: 1'),
    head('k: 1\nt:\n  - a\n  - b'),
    head('k: 1\nt:\n  - b'),
  ],
  ['a line after ours', 'Log\nOurs\n', 'Log\n', 'Log\nOurs\nTheirs', 'Log\nTheirs'],
  ['words beside a link', 'See [[B]].\n', 'See [[A]].\n', 'Do see [[B]] now.\n', 'Do see [[A]] now.\n'],
  ['other line ends', head('a: 2'), head('a: 1'), '---\r\na: 2\r\n---\r\nBody\r\n', '---\r\na: 1\r\n---\r\nBody\r\n'],
  ['the same property', head('a: done'), head('a: todo'), head('a: done later'), undefined],
  ['our own line', 'Log\nOurs\n', 'Log\n', 'Log\nOurs, reworded\n', undefined],
  ['broken frontmatter', head('a: 2'), head('a: 1'), head('a: 2\nb: ['), undefined],
])('a merge beside %s', (_, base, wanted, current, merged) => {
  expect(mergeNote(Buffer.from(base), Buffer.from(wanted), Buffer.from(current))?.toString()).toBe(merged);
});

test.each<[string, (notes: Notes) => unknown]>([
  ['Flint', (notes) => notes.move(N, 'Mesh/m.md')],
  ['an editor', ({ flint }) => renameSync(flint.path(N), flint.path('Mesh/m.md'))],
  ['a sync', ({ flint }) => rmSync(flint.write({ 'Mesh/m.md': flint.read(N) }).path(N))],
])('an edit is undone in a note that %s has moved, and not in a newcomer', async (_, move) => {
  const notes = new Notes({ [N]: TEXT });
  const { id } = await finish(notes);
  await move(notes);
  const newcomer = head('id: two\nstatus: done');
  appendFileSync(notes.flint.write({ [N]: newcomer }).path('Mesh/m.md'), 'More\n');
  await notes.undo({ id });
  expect(notes.mesh()).toEqual({ 'm.md': `${TEXT}More\n`, 'n.md': newcomer });
});

test('links written since a move follow the note back', async () => {
  const notes = new Notes({ [N]: TEXT, 'Mesh/l.md': '[[n]]\n' });
  await notes.move(N, 'Mesh/m.md');
  notes.flint.write({ 'Mesh/l.md': 'See [[m|it]]\nAnd [[m]]\n', 'Mesh/new.md': '[[m]]' });
  await notes.undo();
  expect(notes.mesh()).toEqual({ 'n.md': TEXT, 'l.md': 'See [[n|it]]\nAnd [[n]]\n', 'new.md': '[[n]]' });
});

test.each<[string, (notes: Notes) => Promise<unknown>, Record<string, string>]>([
  ['in the same place', finish, { [N]: TEXT.replace('todo', 'mine') }],
  ['is taken', (notes) => notes.move(N, 'Mesh/m.md'), { [N]: 'Newcomer' }],
  ['another note now', (notes) => notes.perform((places) => planDelete(places, 'n', true)), { [N]: 'Newcomer' }],
  [
    'since it was made',
    (notes) => notes.perform((places) => planCreate(places, { title: 'c' })),
    { 'Mesh/c.md': 'Mine' },
  ],
])('a note is named and left alone: %s', async (reason, operation, edits) => {
  const notes = new Notes({ [N]: TEXT, 'Mesh/l.md': '[[n]]\n' });
  await operation(notes);
  notes.flint.write(edits);
  const before = notes.mesh();
  expect(await notes.undo()).toMatchObject({ id: null, leftAlone: [{ reason: expect.stringContaining(reason) }] });
  expect(notes.mesh()).toEqual(before);
});

test('a run is undone as a whole, and not with an older run of the same id', async () => {
  const notes = new Notes({ [N]: TEXT, 'Mesh/log.md': 'Log\n' });
  notes.session.origin = { source: 'hook', run: 7, event: 'old' };
  await notes.edit(N, (text) => `${text}Kept\n`);
  const before = notes.mesh();
  notes.session.origin = { source: 'hook', run: 7, event: 'new' };
  await finish(notes);
  await notes.edit('Mesh/log.md', (text) => `${text}[[n]]\n`);
  await notes.move(N, 'Mesh/Done/m.md');
  await notes.move('Mesh/Done/m.md', 'Mesh/Done/o.md');
  notes.session.origin = { source: 'command' };
  appendFileSync(notes.flint.path('Mesh/log.md'), 'Mine\n');
  const { changes } = await notes.undo({ run: 7, dryRun: true });
  expect(await notes.undo({ run: 7 })).toMatchObject({ changes, leftAlone: [], undone: { length: 4 } });
  expect(notes.mesh()).toEqual({ ...before, 'log.md': 'Log\nMine\n' });
  await expect(notes.undo({ run: 7 })).rejects.toThrow('undone already');
  expect(listOperations(notes.root).map(({ undoneBy }) => undoneBy)).toEqual([null, 6, 6, 6, 6, null]);
});

test('the command lists, previews and undoes', async () => {
  const { flint } = new Notes({ [N]: TEXT });
  await flint.run(['note', 'set', 'n', 'status=done'], { env: { FLINT_RUN: '3:abc', FLINT_ROOT: flint.root } });
  expect(await flint.flint('undo', '--list')).toMatch(/^1 .* update +hook, run 3 +Mesh\/n.md$/m);
  expect(await flint.flint('undo', '--dry-run')).toContain(
    '--- a/Mesh/n.md\n+++ b/Mesh/n.md\n@@ -1,5 +1,5 @@\n ---\n id: one\n-status: done\n+status: todo\n ---\n Body\n',
  );
  expect(await flint.json('undo', '--run', '3')).toMatchObject({ id: 2, undone: [{ origin: { event: 'abc' } }] });
  expect(flint.read(N)).toBe(TEXT);
  flint.write({ [N]: TEXT.replace('todo', 'mine') });
  expect(await flint.fails('undo', '2')).toContain('Mesh/n.md has been edited in the same place');
  expect(await flint.fails('undo', 'n')).toContain('not the id');
});

test('whichever of several moves is undone, every link leads to the same note as before', async () => {
  const folders = ['Mesh/In', 'Mesh/Done', 'Mesh/Done/Deep'];
  const linksTo = (n: number) => `[[./n${n}]]\n\n[text](n${n}.md)\n\n[[Mesh/In/n${n}]]\n\n[[n${n}]]\n\n`;
  const move = fc.record({ note: fc.nat(2), folder: fc.constantFrom(...folders), isRenamed: fc.boolean() });
  const samples = fc.sample(fc.tuple(fc.array(move, { minLength: 2, maxLength: 4 }), fc.nat()), {
    seed: 1,
    numRuns: Number(process.env.ROUNDS ?? 25),
  });
  let undone = 0;
  for (const [moves, which] of samples) {
    const notes = new Notes(
      Object.fromEntries([0, 1, 2].map((n) => [`Mesh/In/n${n}.md`, `${n}\n\n${linksTo((n + 1) % 3)}${linksTo(n)}`])),
    );
    const paths = () =>
      new Places(notes.root).all().sort((a, b) => notes.flint.read(a).localeCompare(notes.flint.read(b)));
    const ends = (all = paths()) =>
      all.map((path) =>
        findLinks(notes.flint.read(path)).map(({ target }) => all.indexOf(new LinkResolver(all).resolve(target, path))),
      );
    const expected = ends();
    const ids = [];
    for (const [at, { note, folder, isRenamed }] of moves.entries()) {
      const path = paths()[note];
      ids.push((await notes.move(path, `${folder}/${isRenamed ? `new${at}.md` : basename(path)}`)).id);
    }
    const id = ids[which % ids.length];
    const result = id && (await notes.undo({ id }));
    if (!result?.undone.length) continue;
    undone++;
    expect([ends(), result.leftAlone], `${JSON.stringify(moves)}, undo ${id}`).toEqual([expected, []]);
  }
  expect(undone).toBeGreaterThan(10);
});
