import { expect, test } from 'vitest';
import { snapshot } from '../../../../test/support/snapshot.ts';
import { once, world } from './world.ts';

test.each([
  ['shard', 'Shards', ['--setup', '--state'], ['shard.yaml', 'init-ot.md', 'setup-ot.md', 'skills/', 'install/']],
  ['mod', 'Mods', [], ['mod.yaml', 'scripts/', 'install/']],
])('create starts a dev %s, which nothing overwrites or deletes', async (noun, parent, flags, files) => {
  const { flint, [noun]: publish } = await world();
  const folder = `${parent}/(Dev) Our Thing`;
  await flint.flint(noun, 'create', 'Our Thing', '-d', 'Says: "hi" # there', ...flags);
  const made = snapshot(flint.path(folder));
  expect(Object.keys(made)).toEqual(expect.arrayContaining(files));
  expect(flint.read('flint.toml')).toContain(`our-thing = { source = "path:./${folder}", dev = true }`);
  expect(flint.has('Mesh/Shards/(Shard) Our Thing.md')).toBe(noun === 'shard');
  expect(await flint.json(noun, 'info', 'ot')).toMatchObject({ description: 'Says: "hi" # there', dev: true });
  expect(await flint.flint(noun, 'list')).toMatch(/Our Thing +0\.1\.0 +\(dev\)/);

  publish('Rival', { name: 'Our Thing' });
  expect(await flint.fails(noun, 'create', 'Our Thing')).toContain('never overwritten');
  expect(await flint.fails(noun, 'install', 'me/rival', '--force')).toContain('never overwritten');
  expect(await flint.flint(noun, 'update', '--reinstall')).toContain('Skipped');
  await flint.flint('sync');
  expect(await flint.flint(noun, 'uninstall', 'our-thing')).toContain('may be the only copy');
  await flint.flint(noun, 'install', ...`path:./${folder}`.split(' '));
  expect(await flint.json(noun, 'list')).toMatchObject([{ dev: true, folder }]);
  await flint.write({ 'flint.toml': '' }).flint('sync');
  expect(snapshot(flint.path(folder))).toEqual(made);
});

test('dev takes the place of the installed shard, and is deleted only once everything is pushed', async () => {
  const { box, flint, shard } = await world();
  shard('A', { install: [once('a.md')] }, { 'install/a.md': '', '.gitignore': 'private.md' });
  shard('B', { depends: ['me/a'] });
  await flint.flint('shard', 'install', 'me/b');
  await flint.flint('shard', 'dev', 'me/a');
  expect(['Shards/A', 'Shards/(Dev) A/.git', 'Mesh/a.md'].map((path) => flint.has(path))).toEqual([false, true, true]);
  expect(await flint.flint('sync')).toContain('up to date');
  expect(await flint.fails('shard', 'uninstall', 'a')).toContain('needed by B');
  await flint.flint('shard', 'uninstall', 'b');

  const copy = box.folder('(Flint) Home/Shards/(Dev) A');
  const fork = box.folder('fork.git');
  fork.git('init', '--bare');
  await flint.flint('shard', 'gitinit', 'a', fork.root);
  const staysFor = async (reason) => {
    expect(await flint.flint('shard', 'uninstall', 'a')).toContain(reason);
    await flint.flint('shard', 'install', 'path:./Shards/(Dev) A');
  };
  await staysFor('not pushed');
  copy.write({ 'new.md': '' });
  await staysFor('not committed');
  await flint.flint('shard', 'push', 'a', '-m', '--odd message');
  expect(fork.git('log', '-1', '--format=%s')).toBe('--odd message');
  copy.write({ 'private.md': '' });
  await staysFor('not committed');
  copy.git('stash', '--all');
  await staysFor('not pushed');
  copy.git('stash', 'drop');
  await flint.flint('shard', 'uninstall', 'a');
  expect(flint.has('Shards/(Dev) A')).toBe(false);
});

test('pull moves a dev package forward, and never over an edit', async () => {
  const { flint, mod } = await world();
  mod('M', {}, { 'a.md': '1' });
  await flint.flint('mod', 'dev', 'me/m');
  mod('M', {}, { 'a.md': '2' });
  await flint.flint('mod', 'pull', 'm');
  expect(flint.read('Mods/(Dev) M/a.md')).toBe('2');
  mod('M', {}, { 'a.md': '3' });
  await flint.write({ 'Mods/(Dev) M/a.md': 'mine' }).fails('mod', 'pull', 'm');
  expect(flint.read('Mods/(Dev) M/a.md')).toBe('mine');
});

test("push never commits to the Flint's own repository, even from one of its git hooks", async () => {
  const { box, flint } = await world();
  flint.git('init');
  await flint.flint('shard', 'create', 'A');
  expect(await flint.fails('shard', 'push', 'a')).toContain('gitinit');
  box.folder('a.git').git('init', '--bare');
  const env = { GIT_DIR: flint.path('.git') };
  expect((await flint.run(['shard', 'gitinit', 'a', '../a.git'], { env })).code).toBe(0);
  expect((await flint.run(['shard', 'push', 'a'], { env })).code).toBe(0);
  expect([flint.git('rev-list', '--all'), box.folder('a.git').git('log', '--format=%s')]).toEqual(['', 'Start A']);
});

test('an installed shard that is declared dev where it stands keeps all its files', async () => {
  const { flint, shard } = await world();
  shard('A', {}, { 'init.md': '' });
  await flint.flint('shard', 'install', 'me/a');
  const [files, toml, lock] = [
    snapshot(flint.path('Shards')),
    '[shards]\na = "path:./Shards/A"',
    flint.read('flint.lock'),
  ];
  for (const command of ['reinstall', 'uninstall']) {
    await flint.write({ 'flint.toml': toml, 'flint.lock': lock }).flint('shard', command, 'a');
    expect(snapshot(flint.path('Shards'))).toEqual(files);
  }
});

test('a dev package that was declared by hand is not written in, whatever its folder is called', async () => {
  const { flint, shard } = await world();
  shard('Mine');
  shard('Other', { install: [{ source: 'shard.yaml', dest: 'Shards/Mine/shard.yaml', force: true }] });
  flint.write({
    'Shards/Mine/shard.yaml': 'name: Mine',
    'flint.toml': '[shards]\nown = { source = "path:./Shards/Mine", dev = true }\na = "me/mine"\nb = "me/other"\n',
  });
  expect(await flint.fails('sync')).toMatch(/Shards\/Mine holds a dev shard[\s\S]*inside the folder of a package/);
  expect(snapshot(flint.path('Shards/Mine'))).toEqual({ 'shard.yaml': 'name: Mine' });
});
