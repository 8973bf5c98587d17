import { renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FLINT } from '../../../../test/support/sandbox.ts';
import { backups, snapshot } from '../../../../test/support/snapshot.ts';
import { inTerminal } from '../../../../test/support/terminal.ts';
import { lacks } from '../../../../test/support/tools.ts';
import { force, once, versions, world } from './world.ts';

const declare = (flint, tables) => flint.write({ 'flint.toml': `[flint]\nname = "Home"\n${tables}\n` });

test('flint.toml and the lock alone give the same Flint, though the sources have moved on', async () => {
  const { box, flint, hub, shard, mod } = await world();
  const files = { 'install/a.md': '{{uuid}} {{uuid}} {{date}} {{now}} {{flint.created}}' };
  shard('Base');
  shard('A', { depends: ['me/base'], install: [once('a.md')], folders: ['Mesh/Empty'], state: true }, files);
  mod('M', { install: [force('a.md', 'M.md')] }, files);
  await declare(flint, '[shards]\na = { source = "@org/a", git = "me/a" }\n[mods]\nm = { git = "me/m" }').flint('sync');
  shard('A', { version: '2.0.0' });
  mod('M', { version: '2.0.0' });

  const committed = ['flint.toml', 'flint.json', 'flint.lock', 'Mesh/(System) Flint Init.md'];
  const clone = box.folder('clone', Object.fromEntries(committed.map((path) => [path, flint.read(path)])));
  await clone.flint('sync');
  const ownToEach = { 'flint.json': expect.any(String), '.flint/location.json': expect.any(String) };
  expect(snapshot(clone.root)).toEqual({ ...snapshot(flint.root), ...ownToEach });
  hub.goOffline();
  expect(await clone.flint('sync')).toBe('Home is up to date.\n');
});

test('the format of the lock', async () => {
  const { flint, shard } = await world();
  const base = shard('Base');
  const kit = { url: 'https://github.com/me/base', branch: 'main' };
  const repos = [{ name: 'kit', ...kit }];
  const repo = shard('A', { depends: ['me/base'], install: [once('a.md')], repos }, { 'install/a.md': '{{date}}' });
  await flint.flint('shard', 'install', 'me/a');
  const hash = expect.stringMatching(/^[\da-f]{64}$/);
  expect(JSON.parse(flint.read('flint.lock'))).toEqual({
    version: 1,
    shards: {
      a: {
        name: 'A',
        version: '1.0.0',
        source: 'me/a',
        commit: repo.git('rev-parse', 'HEAD'),
        folder: 'Shards/A',
        requires: { 'me/base': 'base' },
        contents: { 'install/a.md': hash, 'shard.yaml': hash },
        installed: { 'Mesh/a.md': { mode: 'once', hash, template: hash, filled: { date: flint.read('Mesh/a.md') } } },
        folders: [],
        repos: ['kit'],
      },
      base: expect.any(Object),
    },
    mods: {},
    repos: { kit: { ...kit, commit: base.git('rev-parse', 'HEAD') } },
  });
});

test('after a pull that moved the lock, files that git ignores follow it, and need no backup', async () => {
  const { box, flint, mod, shard } = await world();
  shard('A', { install: [force('a.md', 'A.md')] }, { 'install/a.md': '1', 'old.md': '' });
  mod('M', { install: [once('m.md', 'M.md')] }, { 'install/m.md': '' });
  await declare(flint, '[shards]\na = "me/a"\n[mods]\nm = "me/m"').flint('sync');
  const other = box.folder('other');
  const pull = () => other.write({ 'flint.toml': flint.read('flint.toml'), 'flint.lock': flint.read('flint.lock') });
  await pull().flint('sync');
  shard('A', { version: '2.0.0', install: [force('a.md', 'A.md')] }, { 'install/a.md': '2', 'old.md': null });
  await flint.flint('shard', 'update');
  await flint.flint('mod', 'uninstall', 'm');
  await pull().flint('sync');
  expect(snapshot(other.path('Shards'))).toEqual(snapshot(flint.path('Shards')));
  expect([other.read('A.md'), other.has('M.md'), other.has('Mods/M'), backups(other.root)]).toEqual([
    '2',
    false,
    false,
    {},
  ]);
  expect(other.read('flint.lock')).toBe(flint.read('flint.lock'));
});

test('offline, sync resets an edited force file, and does not bring back a note that was moved', async () => {
  const { flint, hub, shard } = await world();
  shard('A', { install: [once('o.md'), force('f.md')] }, { 'install/o.md': 'o', 'install/f.md': '{{uuid}}' });
  await flint.flint('shard', 'install', 'me/a');
  const forced = flint.read('Mesh/f.md');
  hub.goOffline();
  renameSync(flint.path('Mesh/o.md'), flint.path('Mesh/archived.md'));
  const before = snapshot(flint.write({ 'Mesh/f.md': 'mine' }).root);
  expect(await flint.flint('sync', '--dry-run')).toContain('would set up A: back up and replace Mesh/f.md\n');
  expect(snapshot(flint.root)).toEqual(before);
  await flint.flint('sync');
  expect([flint.read('Mesh/f.md'), flint.has('Mesh/o.md')]).toEqual([forced, false]);
  expect(backups(flint.root)).toEqual({ 'Mesh/f.md': 'mine' });
});

test('an undeclared shard is warned about; an undeclared mod is removed, but for edits', async () => {
  const { flint, shard, mod } = await world();
  shard('A');
  mod('M', { install: [once('a', 'kept'), once('a', '.tool/gone')], onSync: 'echo >> runs' }, { 'install/a': '' });
  await declare(flint, '[shards]\na = "me/a"\n[mods]\nm = "me/m"').flint('sync');
  const said = await declare(flint.write({ kept: 'mine' }), '').flint('sync');
  expect(said).toMatch(/A is not declared[\s\S]*Kept kept: you have edited it/);
  expect(['Shards/A', 'kept', '.tool', 'Mods/M'].map((path) => flint.has(path))).toEqual([true, true, false, false]);
  expect(flint.read('runs')).toBe('\n');
});

test('a renamed key moves no version; a changed ref does', async () => {
  const { flint, mod } = await world();
  mod('M');
  await declare(flint, '[mods]\nm = "me/m"').flint('sync');
  mod('M', { version: '2.0.0' }).git('tag', 'v2');
  await declare(flint, '[mods]\nrenamed = "github:me/m"').flint('sync');
  expect(await versions(flint, 'mod')).toEqual({ renamed: '1.0.0' });
  await declare(flint, '[mods]\nrenamed = "me/m#v2"').flint('sync');
  expect(await versions(flint, 'mod')).toEqual({ renamed: '2.0.0' });
  expect(Object.keys(JSON.parse(flint.read('flint.lock')).mods)).toEqual(['renamed']);
});

test('in the default preset, sources that cannot be reached do not stop the others', async () => {
  const { box, hub } = await world();
  hub.publish('NUU-Cognition/shard-flint', { 'shard.yaml': 'name: Flint' });
  hub.publish('NUU-Cognition/shard-knap', { 'shard.yaml': 'name: Knap\ndependencies:\n  "@nuucognition/flint": ""' });
  hub.publish('NUU-Cognition/shard-plan', { 'shard.yaml': 'name: Plan\ndepends: [NUU-Cognition/shard-flint]' });
  hub.publish('NUU-Cognition/flint-mod-agents', { 'mod.yaml': 'name: Agents' });
  expect(await box.fails('init', 'Full', '--preset', 'default')).toMatch(/shard-increments[\s\S]*failed: Shards, Mods/);
  const flint = box.folder('(Flint) Full');
  const installed = async (noun) => (await flint.json(noun, 'list')).filter(({ status }) => status === 'installed');
  expect((await installed('shard')).map(({ key }) => key)).toEqual(['plan', 'flint', 'knap']);
  expect([await installed('mod'), await flint.json('shard', 'list')].map(({ length }) => length)).toEqual([1, 10]);
  expect(flint.has('.gitignore')).toBe(true);
});

test('check finds damage, heal repairs it at the locked version, and reinstall needs no network', async () => {
  const { flint, hub, shard } = await world();
  const files = { 'install/o.md': 'o', 'gone.md': '1', 'edited.md': '1' };
  shard('A', { install: [once('o.md')], folders: ['Mesh/F'] }, files);
  await flint.flint('shard', 'install', 'me/a');
  expect(await flint.json('shard', 'check')).toEqual([{ key: 'a', name: 'A', problems: [] }]);
  shard('A', { version: '2.0.0' }, { 'gone.md': '2' });
  for (const path of ['Shards/A/gone.md', 'Mesh/o.md', 'Mesh/F']) rmSync(flint.path(path), { recursive: true });
  const damaged = snapshot(flint.write({ 'Shards/A/edited.md': 'mine' }).root);
  const { code, stdout } = await flint.run(['shard', 'check', '--json']);
  expect([code, JSON.parse(stdout)[0].problems]).toEqual([
    1,
    [
      { severity: 'warning', message: 'Shards/A/edited.md was edited.' },
      { severity: 'error', message: 'Shards/A/gone.md is missing.' },
      { severity: 'error', message: 'Mesh/F/ is missing.' },
      { severity: 'warning', message: 'Mesh/o.md is missing.' },
    ],
  ]);
  const planned = await flint.flint('shard', 'heal', 'a', '--dry-run');
  expect(snapshot(flint.root)).toEqual(damaged);
  expect((await flint.flint('shard', 'heal', 'a')).match(/(?<=✓ ).*/g)).toEqual(planned.match(/(?<=would ).*/g));
  expect([flint.read('Shards/A/gone.md'), backups(flint.root)]).toEqual(['1', { 'Shards/A/edited.md': 'mine' }]);
  expect(await flint.flint('shard', 'check')).toBe('✓ A\n');

  hub.goOffline();
  await flint.write({ 'Mesh/o.md': 'mine' }).flint('shard', 'reinstall', 'a');
  expect(flint.read('Mesh/o.md')).toBe('mine');
  await flint.flint('shard', 'reinstall', 'a', '--force');
  expect([flint.read('Mesh/o.md'), backups(flint.root)['Mesh/o.md']]).toEqual(['o', 'mine']);
});

test('repos are cloned again by sync, moved by pull, and kept when they hold work', async () => {
  const { flint, hub, shard } = await world();
  const kit = 'Shards/(System) Repos/kit';
  hub.publish('me/kit', { 'a.txt': '1' });
  shard('A', { repos: [{ name: 'kit', url: 'https://github.com/me/kit' }] });
  await flint.flint('shard', 'install', 'me/a');
  rmSync(flint.path(kit), { recursive: true });
  await flint.flint('sync');
  hub.publish('me/kit', { 'a.txt': '2' });
  await flint.flint('shard', 'pull');
  expect(flint.read(`${kit}/a.txt`)).toBe('2');
  expect(await flint.write({ [`${kit}/mine.md`]: '' }).flint('shard', 'uninstall', 'a')).toContain(`Kept ${kit}`);
  expect(flint.has(`${kit}/mine.md`)).toBe(true);
});

test('packages are fetched side by side, and a slow fetch is named', async () => {
  const { box, flint, shard } = await world();
  shard('A');
  shard('B');
  // Stands in for ssh. It serves nothing until the test has seen both fetches under way.
  const server = 'for last; do :; done; echo >> ~/waiting; until [ -e ~/go ]; do sleep 0.05; done; eval "$last"';
  box.write({ ssh: server, waiting: '' });
  declare(flint, `[shards]\na = "localhost:${box.path('hub/me/a')}"\nb = "localhost:${box.path('hub/me/b')}"`);
  const env = { GIT_ALLOW_PROTOCOL: 'ssh', GIT_SSH_COMMAND: `sh ${box.path('ssh')}`, GIT_SSH_VARIANT: 'simple' };
  const syncing = flint.exec('sh', ['-c', '"$0" "$1" sync 2> ~/progress', process.execPath, FLINT], { env });
  try {
    await expect.poll(() => box.read('waiting')).toBe('\n\n');
    await expect.poll(() => box.read('progress')).toContain('Fetching 1/2');
  } finally {
    box.write({ go: '' });
    await syncing;
  }
  expect(await versions(flint)).toEqual({ a: '1.0.0', b: '1.0.0' });
});

test.each([
  ['a slip in another property', '---\nid: mine\ntitle: a: [\n---\n'],
  ['no closing line', '---\nid: mine\ntitle: a\n'],
])('a force file keeps its id when its frontmatter has %s', async (_, broken) => {
  const { flint, shard } = await world();
  shard('A', { install: [force('f.md')] }, { 'install/f.md': '---\nid: {{uuid}}\n---\nText\n' });
  await flint.write({ 'Mesh/f.md': broken }).flint('shard', 'install', 'me/a');
  expect([flint.read('Mesh/f.md'), backups(flint.root)]).toEqual([
    '---\nid: mine\n---\nText\n',
    { 'Mesh/f.md': broken },
  ]);
});

test.skipIf(lacks('python3'))('git asks for the password of each private package in turn', async () => {
  const { box, flint, shard } = await world();
  shard('A');
  shard('B');
  // Git runs this before it serves a repository, so each clone puts git's real question.
  const gate = 'echo "url=https://me@$(basename "$(dirname "$PWD")").invalid" | git credential fill >> ~/given';
  box.write({ gate: `${gate} && exec "$@"` });
  box.git('config', '--global', 'uploadpack.packObjectsHook', 'sh ~/gate');
  declare(flint, '[shards]\na = "me/a"\nb = "me/b"');
  expect(await flint.fails('sync')).toContain('terminal prompts disabled');
  await inTerminal(
    flint,
    ['sync'],
    [
      ["me@a.invalid':", 'first\n'],
      ["me@b.invalid':", 'second\n'],
    ],
  );
  expect(box.read('given')).toMatch(/a\.invalid[\s\S]*=first[\s\S]*b\.invalid[\s\S]*=second/);
  expect(await versions(flint)).toEqual({ a: '1.0.0', b: '1.0.0' });
});
