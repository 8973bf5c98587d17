import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { encodeText } from '../src/text.ts';
import { editToml } from '../src/toml-edit.ts';
import { parseToml } from '../src/toml-parse.ts';
import { readToml } from '../src/toml-read.ts';

const SOURCE = `# About
[flint]
name = "Café" # inline
born = 2020-01-02
ratio = 1.0

[workspace]
references = [
  # the first
  { name = "a" },
]
`;

test.each([
  ['utf-8', false, '\n'],
  ['utf-8', true, '\r\n'],
  ['utf-16le', true, '\r\n'],
  ['windows-1252', false, '\r'],
])('an edit keeps comments, encoding %s (BOM %s) and line ends', async (encoding, bom, eol) => {
  const saved = (text) => encodeText({ text: text.replaceAll('\n', eol), encoding, bom });
  const file = new Sandbox().write({ 'a.toml': saved(SOURCE) }).path('a.toml');
  await editToml(file, (data) => data.workspace.references.push({ name: 'b' }));
  expect(readFileSync(file)).toEqual(saved(SOURCE.replace('{ name = "a" },\n', '$&  { name = "b" },\n')));
});

test('appended text lays out a new table', async () => {
  const box = new Sandbox().write({ 'a.toml': SOURCE });
  await editToml(box.path('a.toml'), (data) => Object.assign(data.shards, { plan: { source: 'a/b' } }), {
    append: (data) => (data.shards ? undefined : '[shards]\n'),
  });
  expect(box.read('a.toml')).toBe(`${SOURCE}\n[shards]\nplan = { source = "a/b" }\n`);
});

test('edits at the same time all arrive', async () => {
  const file = new Sandbox().write({ 'a.toml': 'items = []\n' }).path('a.toml');
  await Promise.all([1, 2, 3, 4, 5].map((item) => editToml(file, (data) => data.items.push(item))));
  expect(readToml(file).items.toSorted()).toEqual([1, 2, 3, 4, 5]);
});

test('a syntax error names the line and a fix', () => {
  expect(() => parseToml('a = 1\nb = “x”\n', 'a.toml')).toThrow(
    expect.objectContaining({
      message: expect.stringContaining('a.toml, line 2'),
      fix: expect.stringContaining('curly'),
    }),
  );
});

test('a new key goes below the last entry of its table, not under the comment of the next', async () => {
  const box = new Sandbox().write({ 'a.toml': '[a]\r\nx = 1 # one\r\n\r\n# About b\r\n[b]\r\n' });
  await editToml(box.path('a.toml'), (data) => Object.assign(data.a, { 'é y': [{ name: 'n' }] }));
  expect(box.read('a.toml')).toBe(
    '[a]\r\nx = 1 # one\r\n"é y" = [\r\n  { name = "n" },\r\n]\r\n\r\n# About b\r\n[b]\r\n',
  );
});

test('a removal keeps the lines of comment around it', async () => {
  const box = new Sandbox().write({ 'a.toml': '[a]\n# Why these\nx = 1\ny = 2\n\n[a.z]\nq = 1\n\n# About b\n[b]\n' });
  await editToml(box.path('a.toml'), (data) => delete data.a.x && delete data.a.z);
  expect(box.read('a.toml')).toMatch(/^\[a]\n# Why these\ny = 2\n+# About b\n\[b]\n$/);
});
