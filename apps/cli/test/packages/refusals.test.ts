import { renameSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { snapshot } from '../../../../test/support/snapshot.ts';
import { force, once, versions, world } from './world.ts';

const files = { 'install/a.md': 'a' };

test('a shard that would write where it must not is refused by name, and nothing is written', async () => {
  const { box, flint, shard } = await world();
  flint.write({ 'hooks/keep': '', 'flint-hooks.toml': '[hooks.FileChanged]\ncommand = "tools/on-change.py"\n' });
  await flint.flint('shard', 'create', 'Mine');
  symlinkSync(box.folder('outside').root, flint.path('Mesh/out'));
  symlinkSync('../hooks', flint.path('Mesh/alias'));
  shard('Base', { install: [once('a.md')] }, files);
  const before = snapshot(flint.root);
  const dests = [
    ...['../x.md', 'Mesh/../../x.md', box.path('x.md'), '~/x.md', 'Mesh/out/x.md'],
    ...['.git/config', 'Mesh/sub/.GIT/x', 'hooks/x.sh', 'Hooks/x.sh', 'Mesh/alias/x.sh', 'flint-hooks.toml'],
    ...['tools/on-change.py', 'node_modules/.bin/jq', 'Mods/M/mod.yaml', '.obsidian/plugins/p/main.js'],
    ...['flint.toml', 'flint.lock', '.flint/sessions/s.json', 'Shards/(Dev) Mine/shard.yaml'],
  ];
  const manifests = [
    ...dests.map((dest) => [{ install: [force('a.md', dest)] }, dest.replace('Mesh/../../', '')]),
    [{ install: [once('../../../../flint.toml', 'Mesh/x.md')] }, '../flint.toml'],
    [{ install: [once('../.git/config', 'Mesh/x.md')] }, '.git/config'],
    [{ install: [once(box.path('.gitconfig'), 'Mesh/x.md')] }, '.gitconfig'],
    [{ install: [once('absent.md')] }, 'absent.md'],
    [{ install: [once('a.md'), force('a.md')] }, 'two entries'],
    [{ install: [{ source: 'a.md', dest: 'x', mode: 'always' }] }, 'once, force'],
    [{ folders: ['../up'] }, '../up'],
    [{ name: '../Up' }, '../Up'],
    [{ name: '(Dev) Mine' }, '(Dev) Mine'],
    [{ repos: [{ name: '../r', url: 'https://github.com/me/base' }] }, '../r'],
    [{ repos: [{ name: 'r', url: '--version' }] }, '--version'],
  ];
  for (const [manifest, named] of manifests) {
    shard('Bad', { depends: ['me/base'], ...manifest }, files);
    expect(await flint.fails('shard', 'install', 'me/bad')).toContain(named);
    expect(snapshot(flint.root), named).toEqual(before);
  }
  expect([snapshot(box.path('outside')), box.has('x.md')]).toEqual([{}, false]);
});

test('a symlink that leaves the package is refused', async () => {
  const { box, flint, shard } = await world();
  symlinkSync(box.path('.gitconfig'), shard('A').path('notes.md'));
  shard('A');
  for (const command of ['install', 'dev']) {
    expect(await flint.fails('shard', command, 'me/a')).toContain('"notes.md" leads outside the package');
  }
});

test("a shard's entries for other tools' commands are left out, and its onInstall is never run", async () => {
  const { flint, shard } = await world();
  const install = [force('a.md', '.claude/settings.json'), force('a.md', '.claude/commands/a.md')];
  shard('A', { install, onInstall: 'touch ran', onSync: 'touch ran' }, files);
  expect(await flint.flint('shard', 'install', 'me/a')).toContain('left out .claude/settings.json');
  await flint.flint('sync');
  expect(['.claude/settings.json', '.claude/commands/a.md', 'ran'].map((path) => flint.has(path))).toEqual([
    false,
    true,
    false,
  ]);
});

test('Mesh may itself be a symlink', async () => {
  const { box, flint, shard } = await world();
  renameSync(flint.path('Mesh'), box.path('notes'));
  symlinkSync(box.path('notes'), flint.path('Mesh'));
  shard('A', { install: [once('a.md')] }, files);
  await flint.flint('shard', 'install', 'me/a');
  expect(box.read('notes/a.md')).toBe('a');
  await flint.flint('shard', 'uninstall', 'a');
  expect([box.has('notes/a.md'), flint.has('Mesh')]).toEqual([false, true]);
});

test('an update that fails, early or half way, leaves the Flint as it was', async () => {
  const { flint, shard } = await world();
  shard('Base', { install: [once('a.md', 'Mesh/base.md')] }, files);
  shard('A', { install: [force('a.md')] }, { ...files, 'old.md': '' });
  await flint.flint('shard', 'install', 'me/a');
  const before = snapshot(flint.write({ 'Mesh/a.md': 'mine', 'Mesh/file': '' }).root);
  shard('A', {}, { 'old.md': null, 'install/a.md': 'b' });
  for (const manifest of [
    { depends: ['me/base', 'me/absent'] },
    { depends: ['me/base'], repos: [{ name: 'r', url: 'https://github.com/me/absent' }] },
    { depends: ['me/base'], install: [force('a.md'), once('a.md', 'Mesh/file/below.md')] },
    { name: '' },
  ]) {
    shard('A', { version: '2.0.0', ...manifest });
    await flint.fails('shard', 'update');
    expect(snapshot(flint.root)).toEqual(before);
  }
  expect(await versions(flint)).toEqual({ a: '1.0.0' });
});

test('what is no package, or no YAML, says so', async () => {
  const { flint, hub, mod } = await world();
  mod('M');
  hub.publish('me/broken', { 'shard.yaml': 'name: A\n  version: [\n' });
  expect(await flint.fails('shard', 'install', 'me/m')).toContain('use `flint mod`');
  expect(await flint.fails('shard', 'install', 'me/broken')).toContain('me/broken/shard.yaml is not valid YAML');
  expect(await flint.fails('shard', 'install', 'path:..')).toContain('holds this Flint');
  expect(await flint.fails('shard', 'instal', 'me/m')).toContain('Did you mean "install"');
});

test.each([
  ['{"version": 2}', 'newer version'],
  ['<<<<<<< HEAD', 'merge conflict'],
])('the lock %j is refused untouched', async (lock, cause) => {
  const { flint, shard } = await world();
  shard('A');
  expect(await flint.write({ 'flint.lock': lock }).fails('shard', 'install', 'me/a')).toContain(cause);
  expect(flint.read('flint.lock')).toBe(lock);
});
