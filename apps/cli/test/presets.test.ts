import { readFileSync } from 'node:fs';
import { parseToml } from '@flint/files/toml-parse';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';

const preset = (box, name, toml, files = {}) =>
  box.folder(`.flint-home/presets/${name}`, { 'preset.toml': toml, ...files });
const template = (source, target) => `[[templates]]\nsource = "${source}"\ntarget = "${target}"\n`;

test('templates get their variables; other braces and binary files stay', async () => {
  const box = new Sandbox();
  const image = Buffer.from('\x89PNG\0{{name}}\xff', 'latin1');
  const toml = template('a.md', 'Mesh/Deep/a.md') + template('i.png', 'Media/i.png') + template('j', 'j.json');
  preset(box, 'folder', `[preset]\nname = "mine"\n${toml}`, {
    'a.md': '{{name}} {{date}} {{uuid}} {{title}} {{constructor}}\r\n',
    'i.png': image,
    j: '"{{name}}"',
  });
  await box.flint('init', '$& "{{date}}"', '--preset', 'mine');
  const flint = box.folder('(Flint) $& "{{date}}"');
  expect(flint.read('Mesh/Deep/a.md')).toMatch(
    /^\$& "{{date}}" \d{4}-\d\d-\d\d [\da-f-]{36} {{title}} {{constructor}}\r\n$/,
  );
  expect(readFileSync(flint.path('Media/i.png'))).toEqual(image);
  expect(JSON.parse(flint.read('j.json'))).toBe('$& "{{date}}"');
});

test('required packages become declarations, and a preset of the user replaces a built-in one', async () => {
  const box = new Sandbox();
  const shards = '[shards]\nrequired = ["notepad", "me/shard-x#v1", "path:./own"]\nfull = { source = "a/b" }\n';
  const folder = preset(box, 'default', `${shards}[mods]\nrequired = "agents"\n`);
  await box.run(['init', 'A', '--preset', 'default']);
  expect(parseToml(box.read('(Flint) A/flint.toml'), '')).toEqual({
    flint: { name: 'A', type: 'flint' },
    shards: {
      notepad: { source: 'NUU-Cognition/shard-notepad' },
      x: { source: 'me/shard-x#v1' },
      own: { source: `path:${folder.path('own')}` },
      full: { source: 'a/b' },
    },
    mods: { agents: { source: 'NUU-Cognition/flint-mod-agents' } },
  });
});

test.each([
  [template('a.md', '../out.md'), 'leads outside'],
  [template('../../../.gitconfig', 'a.md'), 'leads outside'],
  [template('none.md', 'a.md'), 'none.md'],
  [template('a.md', 'flint.toml'), 'is taken'],
  [template('a.md', 'Mesh'), 'is a folder'],
  ['[[templates]]\nsource = "a.md"\n', 'templates[0].target is missing'],
  ['[shards]\nrequired = 3\n', 'should be text, but is 3'],
  ['[preset\n', 'line 1'],
])('a bad preset makes nothing: %j', async (toml, cause) => {
  const box = new Sandbox();
  preset(box, 'bad', toml, { 'a.md': '' });
  expect(await box.fails('init', 'A', '--preset', 'bad')).toContain(cause);
  expect(box.has('(Flint) A')).toBe(false);
});

test('an unknown preset lists the known ones', async () => {
  const box = new Sandbox();
  preset(box, 'mine', '');
  expect(await box.fails('init', 'A', '--preset', '../x')).toContain('blank, default, mine');
});

test('a template that is not UTF-8 keeps its bytes, unless its code page cannot hold a value', async () => {
  const box = new Sandbox();
  const bytes = (text) => Buffer.from(text, 'latin1');
  const around = { 'shift-jis.md': '\x93\xfa\x96\x7b', 'stray.md': '\xc3\xa9 \xff', 'western.md': 'caf\xe9' };
  const filled = (name) => Object.entries(around).map(([file, text]) => [file, bytes(`${text} ${name}`)]);
  const files = Object.keys(around);
  preset(box, 'p', files.map((file) => template(file, file)).join(''), Object.fromEntries(filled('{{name}}')));
  await box.flint('init', 'A', '--preset', 'p');
  expect(files.map((file) => [file, readFileSync(box.path(`(Flint) A/${file}`))])).toEqual(filled('A'));
  await box.flint('init', '日本', '--preset', 'p');
  expect(box.read('(Flint) 日本/western.md')).toBe('café 日本');
});
