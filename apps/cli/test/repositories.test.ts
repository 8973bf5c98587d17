import { readdirSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Hub } from '../../../test/support/hub.ts';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { backups } from '../../../test/support/snapshot.ts';
import { inTerminal } from '../../../test/support/terminal.ts';
import { lacks } from '../../../test/support/tools.ts';

const url = 'https://github.com/me/api';

async function withCopy(word = 'repo') {
  const box = new Sandbox();
  const hub = new Hub(box);
  hub.publish('me/api', { 'a.txt': '1', 'old.txt': '' });
  const flint = box.flintFolder();
  await flint.flint('workspace', `add${word}`, 'api', url);
  return { box, hub, flint };
}

describe.each([
  ['repo', 'Workspace/Repositories/api', '[workspace]'],
  ['referencerepo', 'Workspace/Sources/Repositories/api', '[workspace.sources]'],
])('%s', (word, folder, header) => {
  test('add, list, update, sync and remove', async () => {
    const { hub, flint } = await withCopy(word);
    expect(flint.read('flint.toml')).toContain(`${header}\nrepositories = [\n  { name = "api", url = "${url}" },\n]\n`);
    hub.publish('me/api', { 'a.txt': '2', 'old.txt': null });
    await flint.flint('workspace', `update${word}`, 'api');
    expect([readdirSync(flint.path(folder)), flint.read(`${folder}/a.txt`)]).toEqual([['a.txt'], '2']);

    rmSync(flint.path(folder), { recursive: true });
    expect(await flint.json('workspace', `list${word}`)).toEqual([{ name: 'api', url, status: 'not-cloned', folder }]);
    await flint.flint('sync');
    expect(await flint.flint('workspace', `list${word}`)).toContain('✓ api');

    expect(await flint.fails('workspace', `remove${word}`, 'api')).toContain('--force');
    await flint.flint('workspace', `remove${word}`, 'api', '--force');
    expect([flint.has(folder), await flint.json('workspace', `list${word}`)]).toEqual([false, []]);
    expect(backups(flint.root)).toEqual({});
  });
});

test('offline, an update keeps the old copy, an add declares nothing and a sync has nothing to fetch', async () => {
  const { hub, flint } = await withCopy();
  hub.goOffline();
  expect(await flint.fails('workspace', 'updaterepo', 'api')).toContain(`Could not clone ${url}`);
  expect(flint.read('Workspace/Repositories/api/a.txt')).toBe('1');
  await flint.fails('workspace', 'addrepo', 'other', url);
  expect(flint.read('flint.toml')).not.toContain('other');
  await flint.flint('sync');
});

test('a copy that was written in is backed up before it is replaced', async () => {
  const { flint } = await withCopy();
  flint.write({ 'Workspace/Repositories/api/thoughts.md': 'mine' });
  expect(await flint.flint('workspace', 'updaterepo', 'api')).toContain('.flint/backups/');
  expect(backups(flint.root)['Workspace/Repositories/api/thoughts.md']).toBe('mine');
});

test('an address is never an option, a name never a path, and a folder is stored absolute', async () => {
  const { box, flint } = await withCopy();
  expect(await flint.fails('workspace', 'addrepo', '--', 'x', '--version')).toContain('not the address');
  expect(await flint.fails('workspace', 'addrepo', '../x', url)).toContain('slash');
  await flint.flint('workspace', 'addrepo', 'local', '../hub/me/api');
  expect(flint.read('flint.toml')).toContain(`url = "${box.path('hub/me/api')}"`);
  flint.write({ 'flint.toml': `[workspace]\nrepositories = [{ name = "../../Mesh", url = "${url}" }]\n` });
  expect(await flint.fails('workspace', 'removerepo', '../../Mesh', '--force')).toContain('slash');
  expect(flint.has('Mesh')).toBe(true);
});

test.skipIf(lacks('python3'))('on a terminal, removing asks first', async () => {
  const { flint } = await withCopy();
  await inTerminal(flint, ['workspace', 'removerepo', 'api'], [['Remove api', '\r']]);
  expect(flint.has('Workspace/Repositories/api')).toBe(true);
  await inTerminal(flint, ['workspace', 'removerepo', 'api'], [['Remove api', 'y']]);
  expect(flint.has('Workspace/Repositories/api')).toBe(false);
});
