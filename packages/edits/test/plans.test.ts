import { symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { parseNote } from '@flint/notes/frontmatter';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { spyOnFs } from '../../../test/support/spy-on-fs.ts';
import { Places } from '../src/places.ts';
import { planMove, planMoveInto, planRename } from '../src/plan/moves.ts';
import { planCreate } from '../src/plan/new-notes.ts';
import { filledTemplate } from '../src/plan/templates.ts';
import { planText, planUpdate } from '../src/plan/update.ts';

const placesWith = (files: Record<string, string>, warn?) =>
  new Places(new Sandbox().flintFolder('F', files).root, { warn });

test('a path is edited without listing a folder, and a target is checked by those on its way', async () => {
  const places = placesWith({ 'Mesh/a/N.md': '', 'Mesh/b/other.md': '', 'Mesh/c/C.md': '' });
  const readdir = spyOnFs('readdirSync');
  const listed = () => readdir.mock.calls.map(([folder]) => relative(places.root, String(folder)));
  for (const name of [{ path: 'Mesh/a/N.md' }, 'Mesh/a/N.md', `${places.root}/Mesh/a/N.md`]) {
    expect((await planUpdate(places, name, () => ({ a: 1 }))).text).toBe('---\na: 1\n---\n');
  }
  expect(listed()).toEqual([]);
  expect(() => places.checkFree('Mesh/B/Other.md')).toThrow('Mesh/b/other.md already exists');
  expect(listed()).toEqual(['', 'Mesh', 'Mesh/b']);
});

test.each(['N.md', 'Mesh/n.md', 'Mesh/Link/M.md', 'Mesh/L.md', 'Mesh/../README.md', 'Mesh/x.txt', 'Mesh/.h/H.md'])(
  'the exact path %s is no note, and no namesake stands in',
  async (path) => {
    const files = ['Mesh/N.md', 'Media/M.md', 'README.md', 'Mesh/x.txt', 'Mesh/.h/H.md'];
    const places = placesWith(Object.fromEntries(files.map((file) => [file, ''])));
    symlinkSync('../Media', `${places.root}/Mesh/Link`);
    symlinkSync('N.md', `${places.root}/Mesh/L.md`);
    await expect(planText(places, { path }, (text) => text)).rejects.toThrow('There is no note at');
  },
);

test('a name that some system or a link cannot hold is refused wherever it is new', async () => {
  const places = placesWith({ 'Mesh/A.md': '' });
  const names = [...[...'#^[]|*"\\<>:?\n'].map((char) => `a${char}b`), 'a%%b', '.a', 'NUL', 'com1.x', 'é'.repeat(121)];
  for (const name of names) {
    for (const plan of [
      () => planCreate(places, { title: name }),
      () => planCreate(places, { title: 'B', folder: name }),
      () => planRename(places, 'A', name),
      () => planMove(places, 'A', name),
      () => planMoveInto(places, 'A', { path: `Mesh/${name}/b` }),
    ]) {
      await expect(plan(), name).rejects.toThrow('cannot be the name');
    }
  }
  await expect(planMoveInto(places, 'A', 'etc.')).rejects.toThrow('name of a folder');
  for (const name of ["It's 50% (v1.2) & more!", 'Console', '日本語 😀']) {
    expect((await planRename(places, 'A', name)).target).toBe(`Mesh/${name}.md`);
  }
});

test('a note or folder that has such a name can still be used', async () => {
  const places = placesWith({ 'Mesh/C#/Why?.md': '', 'Mesh/Recipes/R.md': '' });
  const note = { path: 'Mesh/C#/Why?.md' };
  expect((await planText(places, note, () => 'x\n')).text).toBe('x\n');
  expect((await planMoveInto(places, note, { path: 'Mesh/New' })).target).toBe('Mesh/New/Why?.md');
  expect((await planRename(places, note, 'Recipes')).target).toBe('Mesh/C#/Recipes.md');
  expect((await planMoveInto(places, 'R', { path: 'Mesh/C#' })).target).toBe('Mesh/C#/R.md');
});

test('a folder gets no twin in another letter case, and none lies outside the notes', async () => {
  const places = placesWith({ 'Mesh/A.md': '', 'Mesh/Recipes/R.md': '' });
  expect((await planMoveInto(places, 'A', 'recipes/New')).target?.toLowerCase()).toBe('mesh/recipes/new/a.md');
  expect((await planMoveInto(places, 'A', 'recipes')).target).toMatch(
    places.isFolder('Mesh/recipes') ? /recipes/i : 'Recipes',
  );
  for (const path of ['..', '/Mesh', 'Media', 'Mesh/../../x']) {
    await expect(planMoveInto(places, 'A', { path })).rejects.toThrow("not among the Flint's notes");
  }
});

test("a template is looked for in Obsidian's folder first, and then anywhere", async () => {
  const places = placesWith({
    '.obsidian/templates.json': '{"folder": "/Meta/Forms/", "dateFormat": "YYYY"}',
    'flint-hooks.toml': '[runtime]\nignore = ["Mesh/Templates"]',
    'Meta/Forms/Book.md': 'form {{date}}',
    'Meta/Forms/Old/Book.md': 'older',
    'Mesh/Book.md': 'note',
    'Mesh/Templates/Film.md': 'ignored',
    'Mesh/Film.md': 'note',
    'Else/Trip.md': 'unwatched',
    'Else/Twin.md': '',
    'Mesh/Twin.md': '',
  });
  const filled = (name: string) => filledTemplate(places, name, 'T', new Date(2026, 5));
  expect(await Promise.all(['book', 'Book.md', 'Old/Book', 'Mesh/Book', 'Film', '[[Trip]]'].map(filled))).toEqual([
    'form 2026',
    'form 2026',
    'older',
    'note',
    'ignored',
    'unwatched',
  ]);
  await expect(filled('Twin')).rejects.toThrow('names 2 notes');
  await expect(filled('Bok')).rejects.toThrow('no template');
});

test("a new note has its own id, and what is given wins over the template's", async () => {
  const template = (title: string) => `---\nID: old\nStatus: todo # why\n---\n# ${title}`;
  const note = { title: 'A', type: 'Task', template, body: '---\nstatus: doing\n---\nMore\n' };
  const { text = '' } = await planCreate(placesWith({}), note);
  expect(text).toBe(`---\nStatus: doing # why\nid: ${parseNote(text).frontmatter.id}\n---\n# (Task) 001 A\nMore\n`);
});

test.each(['\n---\nstatus: a\n---\n', '---\nsummary: Plan: ship it\n---\n'])(
  'no second block is stacked on %j',
  async (text) => {
    const places = placesWith({ 'Mesh/A.md': text });
    await expect(planUpdate(places, 'A', () => ({ a: 1 }))).rejects.toThrow('line 2');
    await expect(planCreate(places, { title: 'B', body: text })).rejects.toThrow('line 2');
  },
);

test.each(['{', '[]'])("Obsidian's settings %j are passed over with a warning", async (json) => {
  const warnings: string[] = [];
  const places = placesWith({ '.obsidian/types.json': json }, (text) => warnings.push(text));
  expect([places.obsidian.listKeys(), ...warnings]).toEqual([[], expect.stringContaining('types.json')]);
});

test('a conflict copy beside its original is no note, and none is made', async () => {
  const [copy, alone] = ['Mesh/n-DESKTOP-4F7K2LQ.md', 'Mesh/m (Case Conflict).md'];
  const trashed = ['.trash/m (Case Conflict).md', '.trash/m.md'];
  const images = ['Mesh/i-DESKTOP-4F7K2LQ.png', 'Mesh/i.png'];
  const places = placesWith(
    Object.fromEntries(['Mesh/n.md', copy, alone, ...trashed, ...images].map((path) => [path, ''])),
  );
  expect(places.all()).toEqual([alone, 'Mesh/n.md']);
  expect([places.has(copy), places.has(alone)]).toEqual([false, true]);
  expect(places.trashed().sort()).toEqual(trashed);
  expect(places.vault.allFiles()).toEqual(expect.arrayContaining(images));
  for (const name of [copy, 'n-DESKTOP-4F7K2LQ'])
    await expect(planUpdate(places, name, () => ({ a: 1 }))).rejects.toThrow();
  expect(() => places.checkFree('Mesh/N (Case Conflict).md')).toThrow('would be ignored');
  expect(() => places.checkFree('Mesh/n (Case Conflict).md', 'Mesh/n.md')).not.toThrow();
});
