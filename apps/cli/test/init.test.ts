import { readdirSync } from 'node:fs';
import { parseToml } from '@flint/files/toml-parse';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';

const registered = (box) => JSON.parse(box.read('.flint-home/registry.json')).flints;

test('init makes the standard layout and registers it', async () => {
  const box = new Sandbox();
  await box.flint('init', 'Café "1"', '--path', '~/new parent');
  const flint = box.folder('new parent/(Flint) Café "1"');
  expect(readdirSync(flint.root)).toEqual(
    expect.arrayContaining(['.flint', 'Mesh', 'Media', 'Shards', 'Mods', 'Imports', 'Exports', 'Workspace']),
  );
  expect(flint.read('flint.toml')).toBe('[flint]\nname = "Café \\"1\\""\ntype = "flint"\n');
  expect(flint.read('Mesh/(System) Flint Init.md')).toContain('Café "1"');
  const { id, version } = JSON.parse(flint.read('flint.json'));
  expect(version).toBe('0.2.0');
  expect(registered(box)).toEqual([{ name: 'Café "1"', path: flint.root, type: 'flint', tags: [], id }]);
});

test('init writes over nothing', async () => {
  const box = new Sandbox();
  const flint = box.flintFolder('A');
  expect(await box.fails('init', 'A')).toContain('is a Flint');
  expect(await flint.fails('init', '--here')).toContain('is a Flint');
  box.write({ '(Flint) B/note.md': 'mine' });
  expect(await box.fails('init', 'B')).toContain('--here');
  expect(readdirSync(box.path('(Flint) B'))).toEqual(['note.md']);
});

test.each(['a/b', '..', ' ', 'a\nb'])('init refuses the name %j', async (name) => {
  const box = new Sandbox();
  expect(await box.fails('init', name)).toContain('The name');
  expect(readdirSync(box.root)).toEqual(['.gitconfig']);
});

test('--here only adds files, and watches the whole vault but for the folders that Flint will fill', async () => {
  const box = new Sandbox();
  const vault = box.folder('My vault (2026)', { 'a.md': 'a', 'Exports/mine.md': 'b' });
  await vault.flint('init', '--here');
  expect(readdirSync(vault.root).sort()).toEqual(['Exports', 'a.md', 'flint-hooks.toml', 'flint.json', 'flint.toml']);
  expect(parseToml(vault.read('flint-hooks.toml'), '')).toEqual({
    runtime: { watch: ['.'], ignore: ['Shards/**', 'Mods/**', 'Imports/**', 'Workspace/**'] },
  });
  expect(registered(box)).toMatchObject([{ name: 'My vault (2026)', path: vault.root }]);
});

test('--here adds only a missing watch to existing hooks, and none when there is a Mesh', async () => {
  const box = new Sandbox();
  const hooks = '# Mine\n[[hooks.FileChanged]]\ncommand = "true" # why\n';
  const hooked = box.folder('hooked', { 'flint-hooks.toml': hooks });
  await box.flint('init', 'Named', '--here', '--path', 'hooked');
  expect(hooked.read('flint-hooks.toml')).toMatch(/^# Mine\n.*\n.* # why\n\n\[runtime]\nwatch = \[ ?"\." ?]\n$/);
  expect(hooked.read('flint.toml')).toContain('"Named"');
  const meshed = box.folder('meshed', { 'Mesh/a.md': '' });
  await meshed.flint('init', '--here');
  expect(meshed.has('flint-hooks.toml')).toBe(false);
});

test('--here ignores the template folders, and doctor gives the line where they are watched', async () => {
  const vault = new Sandbox().folder('vault', {
    '.obsidian/templates.json': '{"folder": "Templates"}',
    '.obsidian/plugins/templater-obsidian/data.json': '{"templates_folder": "Meta/Templater"}',
    'Templates/Task.md': 'From the template',
  });
  expect(await vault.flint('init', '--here')).toMatch(/Templates\/ holds.*\nMeta\/Templater\/ holds/);
  expect(vault.read('flint-hooks.toml')).toMatch(/"Templates\/\*\*", "Meta\/Templater\/\*\*" ?]/);
  await vault.flint('note', 'create', 'New', '--template', 'Task');
  expect(vault.read('New.md')).toContain('From the template');

  vault.write({ 'flint-hooks.toml': '[runtime]\nwatch = ["."]\nignore = "Old"\n' });
  expect((await vault.json('doctor')).findings.filter(({ kind }) => kind === 'template-folder')).toMatchObject([
    { level: 'warning', path: 'Templates', fix: expect.stringContaining('ignore = ["Old", "Templates/**"]') },
  ]);
});

test('--here passes over settings and hooks that are broken, and says so', async () => {
  const vault = new Sandbox().folder('vault', {
    '.obsidian/templates.json': '{"folder": "Mesh/T"}',
    '.obsidian/plugins/templater-obsidian/data.json': '{"templates_',
    'Mesh/T/t.md': '',
    'flint-hooks.toml': '[runtime',
  });
  const { code, stderr } = await vault.run(['init', '--here']);
  expect([code, vault.read('flint-hooks.toml')]).toEqual([0, '[runtime']);
  expect(stderr).toMatch(/data\.json was passed over.*were not added/s);
});
