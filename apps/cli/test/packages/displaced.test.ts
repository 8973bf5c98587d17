import { chmodSync, cpSync, readlinkSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../../test/support/sandbox.ts';
import { backups, snapshot } from '../../../../test/support/snapshot.ts';
import { force, once, world } from './world.ts';

const FILE = 'CLAUDE.md';

/** Mods in folders, each of which writes its own name to one file. */
function mods(files = {}) {
  const box = new Sandbox();
  const flint = box.flintFolder('Home', files);
  const said: string[] = [];
  const mod = async (...args: string[]) => said.push(await flint.flint('mod', ...args));
  const publish = (name: string, entries: object[]) =>
    box.folder(name, { 'mod.yaml': JSON.stringify({ name, install: entries }), 'install/f': name }).root;
  return {
    flint,
    said,
    publish,
    add: (name: string, entry = force, isForced = entry === once) =>
      mod('install', `path:${publish(name, [entry('f', FILE)])}`, ...(isForced ? ['--force'] : [])),
    update: () => mod('update'),
    remove: (...names: string[]) => mod('uninstall', ...names),
  };
}

test.each([Buffer.from([0xff, 0, 13, 10]), Buffer.alloc(0), Buffer.from('A')])(
  'a file comes back as it was: %j',
  async (bytes) => {
    const { flint, add, remove } = mods({ [FILE]: bytes });
    chmodSync(flint.path(FILE), 0o640);
    const state = () => [snapshot(flint.root)[FILE], statSync(flint.path(FILE)).mode];
    const before = state();
    await add('A');
    rmSync(flint.path('.flint/backups'), { recursive: true, force: true });
    await remove('A');
    expect(state()).toEqual(before);
  },
);

test.each([{ 'AGENTS.md': 'mine' }, {}])('a symlink is replaced, not followed, and comes back: %j', async (files) => {
  const { flint, said, add, remove } = mods(files);
  symlinkSync('AGENTS.md', flint.path(FILE));
  await add('A');
  expect(said.join()).toContain('Replaced the symlink CLAUDE.md');
  expect([snapshot(flint.root)[FILE], snapshot(flint.root)['AGENTS.md']]).toEqual(['A', files['AGENTS.md']]);
  await remove('A');
  expect(readlinkSync(flint.path(FILE))).toBe('AGENTS.md');
});

test.each(['ABC', 'ACB', 'BAC', 'BCA', 'CAB', 'CBA'])(
  'three that displaced one file in turn go in the order %s',
  async (order) => {
    for (const original of ['mine', undefined]) {
      const { flint, add, remove } = mods(original ? { [FILE]: original } : {});
      await add('A', once);
      await add('B', once);
      await add('C');
      let left = ['A', 'B', 'C'];
      for (const name of order) {
        await remove(name);
        left = left.filter((each) => each !== name);
        expect(snapshot(flint.root)[FILE]).toBe(left.at(-1) ?? original);
      }
    }
  },
);

test('an edit since stays, with the original among the backups; a deletion since frees the place', async () => {
  const { flint, said, add, remove } = mods({ [FILE]: 'mine' });
  await add('A');
  rmSync(flint.path(FILE));
  await remove('A');
  expect(flint.read(FILE)).toBe('mine');
  await add('A');
  rmSync(flint.write({ [FILE]: 'edited' }).path('.flint/backups'), { recursive: true });
  await remove('A');
  expect([flint.read(FILE), backups(flint.root)]).toEqual(['edited', { [FILE]: 'mine' }]);
  expect(said.join()).toContain('that was there before is now .flint');
});

test('an update that drops the entry gives back the original, and not an edit that it replaced', async () => {
  const { flint, publish, add, update } = mods({ [FILE]: 'mine' });
  await add('A');
  flint.write({ [FILE]: 'edited' });
  await update();
  publish('A', []);
  await update();
  expect(flint.read(FILE)).toBe('mine');
});

test('each machine gets its own original back', async () => {
  const { box, flint, mod } = await world();
  mod('A', { install: [force('f', FILE)] }, { 'install/f': 'A' });
  await flint.write({ [FILE]: 'first' }).flint('mod', 'install', 'me/a');
  const other = box.folder('other', { [FILE]: 'second' });
  const carry = (from, to) => {
    for (const file of ['flint.toml', 'flint.lock']) cpSync(from.path(file), to.path(file));
  };
  carry(flint, other);
  await other.run(['sync']);
  expect(other.read(FILE)).toBe('A');
  await other.flint('mod', 'uninstall', 'a');
  carry(other, flint);
  rmSync(flint.path(FILE));
  await flint.flint('sync');
  expect([flint.read(FILE), other.read(FILE)]).toEqual(['first', 'second']);
});

test.each([
  ['install', FILE],
  ['install', 'flint.toml'],
  ['install', 'flint.lock'],
  ['uninstall', 'flint.toml'],
  ['uninstall', 'displaced.json'],
])('an %s that is killed as it writes %s loses nothing', async (verb, file) => {
  const { flint, publish } = mods({ [FILE]: 'mine' });
  const source = `path:${publish('A', [force('f', FILE)])}`;
  flint.write({
    '../A/install/f': '{{uuid}}',
    '../kill.cjs': `const fs = require('fs'), { renameSync } = fs;
      fs.renameSync = (from, to) => [from, to].some((path) => path.endsWith('${file}')) ? process.kill(process.pid, 'SIGKILL') : renameSync(from, to);`,
  });
  if (verb === 'uninstall') await flint.flint('mod', 'install', source);
  const killed = await flint.run(['mod', verb, source], { env: { NODE_OPTIONS: '--require ../kill.cjs' } });
  expect(killed.code).not.toBe(0);
  if (file !== 'flint.toml') await flint.flint('mod', 'install', source);
  await flint.flint('mod', 'uninstall', 'a');
  expect(flint.read(FILE)).toBe('mine');
});

test.each([true, false])('a clone gets the originals back from git (synced first: %s)', async (isSynced) => {
  const { box, flint, mod } = await world();
  mod('A', { install: [FILE, 'a b/é.json', 'new'].map((dest) => force('f', dest)) }, { 'install/f': 'A' });
  const commit = () => [flint.git('add', '--all'), flint.git('commit', '-m', 'Save')];
  flint.write({ 'AGENTS.md': 'agents', 'a b/é.json': ' mine\n' }).git('init');
  symlinkSync('AGENTS.md', flint.path(FILE));
  commit();
  await flint.flint('mod', 'install', 'me/a');
  commit();
  box.git('clone', flint.root, 'clone');
  const clone = box.folder('clone');
  if (isSynced) await clone.run(['sync']);
  await clone.flint('mod', 'uninstall', 'a');
  const after = snapshot(clone.root);
  expect([after[FILE], after['a b/é.json'], after.new]).toEqual(['-> AGENTS.md', ' mine\n', undefined]);
});
