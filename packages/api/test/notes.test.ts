import { readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InProcess } from '../../../test/support/in-process.ts';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const flintWith = (files = {}) => InProcess.make({ 'flint-hooks.toml': '', ...files });
const CYRILLIC = '\xcf\xf0\xe8\xe2\xe5\xf2';

test('numbers count the archive and the trash, and a type goes to its folder', async () => {
  const flint = flintWith({
    'Mesh/Types/Tasks/(Task) 002 A.md': '',
    'Mesh/Archive/(task) 007 B.md': '',
    'Mesh/(Task) 2026-01-02 Dated.md': '',
    '.trash/Mesh/(Task) 009 C.md': '',
  });
  expect(await flint.call('notes.nextNumber', { type: 'Task' })).toBe('010');
  expect(await flint.call('notes.nextNumber', { type: 'Learning Report' })).toBe('001');
  expect((await flint.call('notes.create', { title: 'D', type: 'Task' })).path).toBe(
    'Mesh/Types/Tasks/(Task) 010 D.md',
  );
});

test('a note is named by path, title or id, and never by a guess', async () => {
  const path = 'Mesh/a/(Task) 003 Cafe\u0301.md';
  const flint = flintWith({
    [path]: '---\nid: X-1\n---\nBody',
    'Mesh/a/Twin.md': '',
    'Mesh/Twin.md': '',
    'README.md': '',
  });
  const shown = {
    path,
    title: '(Task) 003 Cafe\u0301',
    type: 'task',
    status: null,
    tags: [],
    frontmatter: { id: 'X-1' },
  };
  for (const name of [
    path,
    flint.path(path),
    'a/(task) 003 café',
    '[[(Task) 003 Café]]',
    'café',
    '(Task) 003',
    'x-1',
  ]) {
    expect(await flint.call('notes.show', { note: name })).toEqual({ ...shown, body: 'Body' });
  }
  expect(await flint.refusal('notes.delete', { note: 'Twin' })).toMatch(
    /2 notes:\n {2}Mesh\/Twin.md\n {2}Mesh\/a\/Twin.md/,
  );
  expect(await flint.refusal('notes.delete', { note: 'README.md', permanent: true })).toContain('There is no note');
});

test.each([
  ['UTF-8 with a BOM', (text: string) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['Windows-1252', (text: string) => Buffer.from(text, 'latin1')],
])('set, tag and untag change no other byte of %s', async (_, encode) => {
  const note = (status: string, tags: string, old: string) =>
    encode(`---\r\n# Café\r\nStatus:  '${status}' # why\r\n${old}tags: [${tags}]\r\n---\r\nstatus: todo\n`);
  const flint = flintWith({ 'Mesh/A.md': note('todo', 'a, b', 'old: 1\r\n') });
  await flint.call('notes.set', { note: 'A', values: { status: 'done' }, unset: 'old' });
  await flint.call('notes.tag', { note: 'A', tags: ['#c', 'B'] });
  await flint.call('notes.untag', { note: 'A', tags: '#A' });
  expect(readFileSync(flint.path('Mesh/A.md'))).toEqual(note('done', 'b, c', ''));
});

test.each([
  ['---\na: [\n---\n', 'Mesh/A.md, line'],
  [Buffer.from('caf\xe9', 'latin1'), 'Windows-1252'],
  [Buffer.from([0xff, 0xfe, 0x61, 0, 0x62]), 'not valid utf-16le'],
])('an edit that would garble a note is refused: %#', async (content, message) => {
  const flint = flintWith({ 'Mesh/A.md': content });
  expect(await flint.refusal('notes.set', { note: 'A', values: { mood: '😀' } })).toContain(message);
  expect(readFileSync(flint.path('Mesh/A.md'))).toEqual(Buffer.from(content));
});

test('a stray byte in UTF-8 survives an edit', async () => {
  const note = (status: string) => Buffer.concat([Buffer.from(`---\nstatus: ${status}\n---\né`), Buffer.from([0xff])]);
  const flint = flintWith({ 'Mesh/A.md': note('todo') });
  await flint.call('notes.set', { note: 'A', values: { status: 'done' } });
  expect(readFileSync(flint.path('Mesh/A.md'))).toEqual(note('done'));
});

test('move updates links, in properties too', async () => {
  const flint = flintWith({
    'Mesh/Old.md': '![](../Media/p.png)',
    'Mesh/L.md': '---\nup: "[[Old]]"\n---\n[[old|x]] `[[Old]]`',
    'Media/p.png': '',
    'Mesh/Templates/T.md': '[[Old]]',
    'flint-hooks.toml': '[runtime]\nignore = ["Mesh/Templates"]',
  });
  expect(await flint.call('notes.move', { note: 'Old', to: 'New' })).toMatchObject({
    path: 'Mesh/New.md',
    oldPath: 'Mesh/Old.md',
    relinked: ['Mesh/L.md', 'Mesh/Templates/T.md'],
  });
  expect(flint.read('Mesh/L.md')).toBe('---\nup: "[[New]]"\n---\n[[New|x]] `[[Old]]`');
  expect((await flint.call('notes.move', { note: 'New', to: 'Projects/' })).path).toBe('Mesh/Projects/New.md');
  expect(flint.read('Mesh/Projects/New.md')).toBe('![](../../Media/p.png)');
  expect((await flint.call('notes.move', { note: 'L', to: 'Projects' })).path).toBe('Mesh/Projects/L.md');
  expect((await flint.call('notes.move', { note: 'L', to: 'Mesh/l.md' })).path).toBe('Mesh/l.md');
});

test.each([
  ['create', { title: 'b' }, 'already exists'],
  ['create', { title: '../x' }, 'cannot be a title'],
  ['create', { title: '.x' }, 'cannot be the name'],
  ['create', { title: 'x', type: '../T' }, 'is not a type'],
  ['create', { title: 'x', folder: '../..' }, "not among the Flint's notes"],
  ['move', { note: 'A', to: 'B' }, 'already exists'],
  ['move', { note: 'A', to: '../x.md' }, "not among the Flint's notes"],
  ['move', { note: 'A', to: 'Mesh/Link/' }, 'symlink'],
  ['move', { note: 'A', to: 'C#' }, 'cannot hold'],
  ['move', { note: 'A' }, 'invalid_input: The destination is missing'],
  ['move', { note: 'A', to: 'C', into: 'D' }, 'both given'],
  ['move', { note: 'A', destination: 'C' }, 'keys are note, hooks, to, into'],
  ['duplicate', { note: 'A', title: 'B' }, 'already exists'],
  ['archive', { note: 'Mesh/B.md' }, 'already exists'],
  ['restore', { note: 'B' }, 'already exists'],
  ['set', { note: 'A' }, 'invalid_input: Nothing to set'],
  ['set', { note: 'A', pairs: 'done' }, 'not key=value'],
  ['set', { note: 'A', values: { ' ': 1 } }, 'no empty key'],
  ['set', { note: 'A', values: { due: new Date(0) } }, 'values.due should be text, a number'],
  ['set', { note: 'A', values: { n: [Number.NaN] } }, 'values.n should be'],
  ['set', { note: 'A', values: { n: undefined } }, 'values.n should be'],
  ['tag', { note: 'A', tags: 'two words' }, 'is not a tag'],
])('%s refuses %j', async (verb, input, message) => {
  const files = { 'Mesh/A.md': 'a', 'Mesh/B.md': '[[A]]', 'Mesh/Archive/B.md': 'old', 'Media/x': '' };
  const flint = flintWith(files);
  symlinkSync('../Media', flint.path('Mesh/Link'));
  expect(await flint.refusal(`notes.${verb}`, input)).toContain(message);
  for (const [path, text] of Object.entries(files)) expect(flint.read(path)).toBe(text);
});

test('duplicate gives the copy its own id and number', async () => {
  const flint = flintWith({
    'Mesh/a/(Task) 001 A.md': '---\nid: one # why\n---\nBody',
    'Mesh/B.md': '',
    'Mesh/B copy.md': '',
  });
  const { path, frontmatter } = await flint.call('notes.duplicate', { note: 'one' });
  expect([path, frontmatter.id]).toEqual(['Mesh/a/(Task) 002 A.md', expect.stringMatching(UUID)]);
  expect(flint.read(path)).toBe(`---\nid: ${frontmatter.id} # why\n---\nBody`);
  expect((await flint.call('notes.duplicate', { note: 'B' })).path).toBe('Mesh/B copy 2.md');
});

test.each([
  ['Mesh/a/N.md', 'Mesh/Archive/a/N.md', ''],
  ['Mesh/Types/Tasks/N.md', 'Mesh/Archive/Tasks/N.md', '[runtime]\nignore = ["Mesh/Archive"]'],
  ['a/N.md', 'Archive/a/N.md', '[runtime]\nwatch = ["."]'],
])('%s is archived, trashed and restored', async (path, archived, config) => {
  const linking = (to: string) => `[[N]] [[${to}]]`;
  const flint = flintWith({ [path]: '---\nbroken: [', 'Mesh/L.md': linking(`/${path}`), 'flint-hooks.toml': config });
  expect((await flint.call('notes.archive', { note: 'N' })).path).toBe(archived);
  expect(flint.read('Mesh/L.md')).toBe(linking(archived));
  expect((await flint.call('notes.restore', { note: 'N' })).path).toBe(path);
  expect((await flint.call('notes.delete', { note: 'N' })).path).toBe(`.trash/${path}`);
  await flint.call('notes.restore', { note: path });
  expect([flint.read(path), flint.has(`.trash/${path}`)]).toEqual(['---\nbroken: [', false]);
});

test('the trash keeps every version, until one is deleted for good', async () => {
  const flint = flintWith({ '.trash/From Obsidian.md': '' });
  for (const text of ['one', 'two']) await flint.write({ 'Mesh/N.md': text }).call('notes.delete', { note: 'N' });
  expect(await flint.refusal('notes.restore', { note: 'N' })).toContain('names 2 notes');
  await flint.call('notes.restore', { note: '.trash/Mesh/N (deleted 2).md' });
  expect(flint.read('Mesh/N.md')).toBe('two');
  for (const name of ['N', '.trash/Mesh/N.md']) await flint.call('notes.delete', { note: name, permanent: true });
  expect((await flint.call('notes.restore', { note: 'From Obsidian' })).path).toBe('Mesh/From Obsidian.md');
  expect([flint.has('Mesh/N.md'), await flint.call('notes.list', { trashed: true })]).toEqual([false, []]);
});

test('list filters as matchers do', async () => {
  const flint = flintWith({
    'Mesh/(Task) 001 A.md': '---\nstatus: ["[[Todo]]"]\ntags: [proj/web, x]\npriority: 1\n---\n',
    'Mesh/Archive/(Task) 002 B.md': '---\nstatus: done\ntags: x\n---\n',
    'Mesh/C.md': '---\nstatus: "\\e[31m"\n---\n',
  });
  const found = async (filter = {}) =>
    (await flint.call('notes.list', filter)).map(({ title }) => title.at(-1)).join('');
  expect(await found()).toBe('ABC');
  expect(await found({ status: ['todo', 'DONE'] })).toBe('AB');
  expect(await found({ tag: '#proj/*', tags: ['x'] })).toBe('A');
  expect(await found({ type: 'task', field: 'priority=' })).toBe('B');
  expect([await found({ archived: true }), await found({ archived: false })]).toEqual(['B', 'AC']);
});

test('move updates the cards of a canvas, and no other byte', async () => {
  const canvas = (path: string, name: string) =>
    `{\n\t"nodes":[\n\t\t{"type":"file","file":"${path}","x":1.0},\n\t\t{"type":"file","file":"Mesh/b/Old.md"},\n` +
    `\t\t{"type":"text","text": "\\"file\\":\\n[[${name}]]","label":"Mesh/Old.md"}\n\t]\n}`;
  const flint = flintWith({
    'Mesh/Old.md': '',
    'Mesh/b/Old.md': '',
    'Map.canvas': canvas('Mesh/Old.md', 'Old'),
    'Mesh/Broken.canvas': '{"file":"Mesh/Old.md"',
  });
  expect((await flint.call('notes.move', { note: 'Mesh/Old.md', to: 'New' })).relinked).toEqual(['Map.canvas']);
  expect(flint.read('Map.canvas')).toBe(canvas('Mesh/New.md', 'New'));
});

test('frontmatter at the top of the body becomes that of the new note', async () => {
  const flint = flintWith();
  const body = '---\nStatus: todo # why\ntags: [a]\n---\nText\n';
  await flint.call('notes.create', { title: 'A', body, values: { status: 'done' }, tags: ['b'] });
  expect(flint.read('Mesh/A.md')).toMatch(/^---\nStatus: done # why\ntags: \[a, b\]\nid: \S{36}\n---\nText\n$/);
});

test('set keeps lists, and changes their items', async () => {
  const flint = flintWith({
    '.obsidian/types.json': '{"types": {"genre": "multitext", "mood": "text"}}',
    'Mesh/A.md': '---\nauthor:\n  - Ana\n  - Bo\n---\n',
  });
  const pairs = ['author+=[[Cy]]', 'author-=Ana', 'genre=a', 'mood=a+=b', 'C++ =yes'];
  await flint.call('notes.set', { note: 'A', pairs });
  expect(flint.read('Mesh/A.md')).toBe(
    '---\nauthor:\n  - Bo\n  - "[[Cy]]"\ngenre:\n  - a\nmood: a+=b\nC++: yes\n---\n',
  );
  const typed = { values: { genre: 'b', mood: '2' }, add: { author: ['Di'] }, remove: { author: 'Cy' } };
  const { frontmatter } = await flint.call('notes.set', { note: 'A', ...typed });
  expect(frontmatter).toMatchObject({ author: ['Bo', 'Di'], genre: ['b'], mood: '2' });
});

test('create fills a template, and tags add to it', async () => {
  const flint = flintWith({ 'Templates/Book.md': '---\nid: t\nname: {{title}}\ntags: [book]\nday: {{date}}\n---\n' });
  const { frontmatter } = await flint.call('notes.create', { title: '@home', template: 'Book', tag: 'new' });
  expect(frontmatter).toEqual({
    id: expect.stringMatching(/^.{36}$/),
    name: '@home',
    tags: ['book', 'new'],
    day: expect.stringMatching(/^\d{4}-\d\d-\d\d$/),
  });
});

test('rename updates Bases and names what it cannot update, and `into` is always a folder', async () => {
  const flint = flintWith({
    'Mesh/Old.md': '',
    'Mesh/Child.md': '---\nup: "[parent](Old.md)"\n---\n',
    'Mesh/Code.md': '```ad-note\n[[Old]]\n```',
    'Views/All.base': 'filters: up == link("Old")\n',
    'README.md': '[[Old]]',
    '.obsidian/bookmarks.json': '{"items": [{"path": "Mesh/Old.md"}]}',
  });
  expect(await flint.call('notes.rename', { note: 'Old', to: 'New' })).toMatchObject({
    operation: 'move',
    relinked: ['Mesh/Child.md', 'Views/All.base'],
    mentions: ['.obsidian/bookmarks.json', 'Mesh/Code.md', 'README.md'],
  });
  expect(flint.read('Views/All.base')).toBe('filters: up == link("New")\n');
  expect(await flint.call('notes.move', { note: 'New', into: 'Recipes' })).toMatchObject({
    path: 'Mesh/Recipes/New.md',
    mentions: [],
  });
  expect(flint.read('Mesh/Child.md')).toContain('[parent](Recipes/New.md)');
});

test('a guessed encoding is told of, and never garbled', async () => {
  const note = (status: string) => Buffer.from(`---\nstatus: ${status}\n---\n${CYRILLIC}`, 'latin1');
  const flint = flintWith({ 'Mesh/A.md': note('todo') });
  await flint.call('notes.show', { note: 'A' });
  await flint.call('notes.set', { note: 'A', values: { status: 'done' } });
  expect(flint.told).toEqual(Array(2).fill(expect.stringMatching(/Mesh\/A.md .* guessed/)));
  expect(await flint.refusal('notes.append', { note: 'A', text: 'café' })).toContain('garbled');
  expect(readFileSync(flint.path('Mesh/A.md'))).toEqual(note('done'));
  flint.write({ 'flint-hooks.toml': Buffer.from(`name = ${CYRILLIC}`, 'latin1') });
  expect(await flint.refusal('notes.list')).toMatch(/not valid TOML.*guessed/s);
});
