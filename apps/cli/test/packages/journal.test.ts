// Packages, references and connections change notes as `flint note` does.

import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { call } from '@flint/api';
import { expect, test, vi } from 'vitest';
import { Sandbox } from '../../../../test/support/sandbox.ts';
import { backups, snapshot } from '../../../../test/support/snapshot.ts';
import { force, once } from './world.ts';

const MINE = '---\nid: mine\n---\nMine\n';
const THEIRS = '---\nid: mine\n---\nTheirs\n';

function scratch(manifest = {}, files = {}) {
  const box = new Sandbox();
  vi.stubEnv('FLINT_HOME', box.env.FLINT_HOME);
  const flint = box.flintFolder('Home', { 'Mesh/f.md': MINE, ...files });
  const install = [
    force('f.md'),
    once('o.md', 'Mesh/New/o.md'),
    once('o.md', '.tool/o.md'),
    once('o.md', 'Mesh/o.txt'),
  ];
  const { root } = box.folder('mod', {
    'mod.yaml': JSON.stringify({ name: 'M', install, ...manifest }),
    'install/f.md': 'Theirs\n',
    'install/o.md': 'Once\n',
  });
  const api = (name, input = {}) => call(name, input, { path: flint.root });
  return { box, flint, api, source: `path:${root}` };
}

test("a package's notes are one operation, are edited in place, and can be put back after an undo", async () => {
  const { flint, api, source } = scratch();
  const { ino } = statSync(flint.path('Mesh/f.md'));
  await flint.flint('mod', 'install', source);
  const [{ id, ...operation }] = await api('undo.list');
  expect(operation).toMatchObject({
    operation: 'package',
    paths: ['Mesh/f.md', 'Mesh/New/o.md'],
    origin: { source: 'command' },
  });
  expect([flint.read('Mesh/f.md'), statSync(flint.path('Mesh/f.md')).ino]).toEqual([THEIRS, ino]);

  await api('undo', { id });
  expect([flint.read('Mesh/f.md'), flint.has('Mesh/New')]).toEqual([MINE, false]);
  await flint.flint('mod', 'check');
  await flint.flint('sync');
  await flint.flint('mod', 'heal');
  expect([flint.read('Mesh/f.md'), flint.read('Mesh/New/o.md')]).toEqual([THEIRS, 'Once\n']);

  await flint.flint('mod', 'uninstall', 'm');
  expect((await api('undo.list'))[0].paths).toEqual(['Mesh/f.md', 'Mesh/New/o.md']);
  expect([flint.read('Mesh/f.md'), statSync(flint.path('Mesh/f.md')).ino]).toEqual([MINE, ino]);
});

test('an install waits for a save that is half done, and sets aside the whole note', async () => {
  const { flint, source } = scratch();
  const saving = openSync(flint.path('Mesh/f.md'), 'w');
  const installing = flint.flint('mod', 'install', source);
  await expect.poll(() => flint.has('.flint/displaced.json')).toBe(true);
  await setTimeout(20);
  writeSync(saving, MINE);
  closeSync(saving);
  await installing;
  expect([flint.read('Mesh/f.md'), backups(flint.root)]).toEqual([THEIRS, { 'Mesh/f.md': MINE }]);
  await flint.flint('mod', 'uninstall', 'm');
  expect(flint.read('Mesh/f.md')).toBe(MINE);
});

test('a failed install is undone in the journal too, and its command can edit notes meanwhile', async () => {
  const { flint, api, source } = scratch({ onInstall: 'flint note create Log && exit 1' });
  const before = snapshot(flint.path('Mesh'));
  await flint.fails('mod', 'install', source);
  expect(await api('undo')).toMatchObject({ undone: [{ path: 'Mesh/Log.md' }] });
  await expect(api('undo')).rejects.toThrow('nothing to undo');
  expect([snapshot(flint.path('Mesh')), backups(flint.root)]).toEqual([before, {}]);
});

test('a rollback leaves a note that was rewritten meanwhile, and keeps the backup of what it replaced', async () => {
  const { flint, source } = scratch({ onInstall: 'echo Rewritten > Mesh/f.md; exit 1' });
  const { code, stdout } = await flint.run(['mod', 'install', source]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Mesh\/f\.md is not as it was.*\.flint\/backups/)]);
  expect([flint.read('Mesh/f.md'), flint.has('Mesh/New')]).toEqual(['Rewritten\n', false]);
  expect(backups(flint.root)).toEqual({ 'Mesh/f.md': MINE });
});

test("a reference's note is edited in place, and each change to it can be undone", async () => {
  const { flint, api } = scratch();
  const note = 'Workspace/References/rf-db.md';
  const undoLatest = async () => api('undo', { id: (await api('undo.list'))[0].id });
  await api('references.add', { name: 'DB', type: 'database', path: 'old:1' });
  const [{ ino }, text] = [statSync(flint.path(note)), flint.read(note)];
  await api('references.fulfill', { name: 'DB', path: 'new:2' });
  expect(statSync(flint.path(note)).ino).toBe(ino);
  await undoLatest();
  expect(await api('references.resolve', { name: 'DB' })).toBe('old:1');
  await api('references.remove', { name: 'DB' });
  await undoLatest();
  expect(flint.read(note)).toBe(text);
});

test('operations print nothing, and their errors have a code', async () => {
  const { box, flint, api } = scratch();
  box.write({ '.flint-home/registry.json': '{' });
  const told = [];
  await call('flints.register', { paths: [flint.root] }, { tell: ({ text }) => told.push(text) });
  expect(told).toEqual([expect.stringContaining('registry.json was damaged')]);
  await api('references.add', { name: 'A' });
  for (const [name, input, code] of [
    ['references.add', { name: 'a' }, 'conflict'],
    ['references.add', { name: 'B', typ: 'api' }, 'invalid_input'],
    ['connections.add', { name: 'Nobody' }, 'not_found'],
    ['packages.info', { kind: 'shard', name: 'none' }, 'not_found'],
    ['exports.build', { name: 'None' }, 'not_found'],
    ['imports.add', { name: 'Home' }, 'invalid_input'],
  ]) {
    await expect(api(name, input), name).rejects.toMatchObject({ code });
  }
});
