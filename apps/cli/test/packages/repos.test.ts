import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { world } from './world.ts';

const KIT = 'Shards/(System) Repos/kit';
const FILE = `${KIT}/a.txt`;
const kitAt = (repo) => ({ repos: [{ name: 'kit', url: `https://github.com/${repo}` }] });

test('a repo is locked: pull moves it, and other machines follow unless they have work in it', async () => {
  const { box, flint, hub, shard } = await world();
  const other = box.folder('other');
  const follow = () =>
    other.write({ 'flint.toml': flint.read('flint.toml'), 'flint.lock': flint.read('flint.lock') }).flint('sync');
  const publish = (text) => hub.publish('me/kit', { 'a.txt': text });
  publish('1');
  shard('A', kitAt('me/kit'));
  shard('B', kitAt('me/kit'));
  await flint.flint('shard', 'install', 'me/a', 'me/b');
  publish('2');
  await follow();
  expect([other.read(FILE), other.read('flint.lock')]).toEqual(['1', flint.read('flint.lock')]);

  await flint.flint('shard', 'pull', 'a');
  publish('3');
  await follow();
  expect([flint.read(FILE), other.read(FILE)]).toEqual(['2', '2']);

  await flint.flint('shard', 'pull');
  other.write({ [`${KIT}/mine.md`]: 'mine' });
  expect(await follow()).toContain(`Kept ${KIT}`);
  await other.flint('shard', 'pull');
  expect([other.read(FILE), other.read(`${KIT}/mine.md`)]).toEqual(['3', 'mine']);

  hub.goOffline();
  for (const each of [flint, other]) expect(await each.flint('sync')).toBe('Home is up to date.\n');
  await flint.flint('shard', 'uninstall', 'a', 'b');
  expect(JSON.parse(flint.read('flint.lock'))).toEqual({ version: 1, shards: {}, mods: {} });
});

test('update follows a repo to a new address, and past a locked commit that is gone', async () => {
  const { flint, hub, shard } = await world();
  hub.publish('me/kit', { 'a.txt': 'old' });
  const moved = hub.publish('me/moved', { 'a.txt': 'new' });
  shard('A', kitAt('me/kit'));
  await flint.flint('shard', 'install', 'me/a');
  shard('A', kitAt('me/moved'));
  await flint.flint('shard', 'update');
  expect(flint.read(FILE)).toBe('new');

  moved.write({ 'a.txt': 'rewritten' }).git('commit', '--all', '--amend', '--no-edit');
  rmSync(flint.path(KIT), { recursive: true });
  expect(await flint.fails('sync')).toContain('flint shard update');
  await flint.flint('shard', 'update');
  expect(flint.read(FILE)).toBe('rewritten');
});
