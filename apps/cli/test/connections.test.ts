import { lstatSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { parseNote } from '@flint/notes/frontmatter';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { backups, snapshot } from '../../../test/support/snapshot.ts';

const NAME = 'Field: Notes #1';
const NOTE = `Connections/${NAME}/con-field-notes-1.md`;

async function twoFlints() {
  const box = new Sandbox();
  const other = box.flintFolder(NAME);
  await other.flint('register');
  return { box, other, flint: box.flintFolder('Home') };
}

test('add fulfills from the registry, and writes nothing in the other Flint', async () => {
  const { flint, other } = await twoFlints();
  const before = snapshot(other.root);
  await flint.flint('connection', 'add', NAME.toLowerCase());
  const link = { name: NAME, status: 'fulfilled', path: other.root, note: NOTE };
  expect(await flint.json('connection', 'list')).toEqual([link]);
  expect(await flint.json('connection', 'status')).toEqual({ total: 1, valid: 1, fulfilled: 1, connections: [link] });
  const fulfilment = { name: NAME, path: other.root, fulfilled: expect.stringMatching(/^\d{4}-.*Z$/) };
  expect(parseNote(flint.read(NOTE)).frontmatter).toEqual(fulfilment);
  expect(JSON.parse(flint.read('.flint/connections.json'))).toEqual({ version: 1, connections: [fulfilment] });
  expect(snapshot(other.root)).toEqual(before);

  await flint.flint('connection', 'remove', NAME);
  expect([flint.has(`Connections/${NAME}`), backups(flint.root)]).toEqual([false, {}]);
  expect(await flint.json('connection', 'list')).toEqual([]);
});

test('only another Flint that is registered can be added', async () => {
  const { box, flint, other } = await twoFlints();
  expect(await flint.fails('connection', 'add', 'Nobody', '--no-fulfill')).toContain('flint register');
  expect(await other.fails('connection', 'add', NAME)).toContain('is this Flint');
  await box.folder('twin', { 'flint.toml': other.read('flint.toml') }).flint('register');
  expect(await flint.fails('connection', 'add', NAME)).toContain('Several');
  expect(flint.read('flint.toml')).not.toContain('connections');
});

test('--all fulfills what it can, follows a move, and keeps what was written in the note', async () => {
  const { box, flint, other } = await twoFlints();
  flint.write({ 'flint.toml': '[connections]\nflints = [{ name = "Unknown" }]\n' });
  await flint.flint('connection', 'add', NAME, '--no-fulfill');
  expect(await flint.flint('connection', 'list')).toContain('2 unfulfilled');
  expect(await flint.fails('connection', 'fulfill', '--all')).toContain('"Unknown"');
  flint.write({ [NOTE]: `${flint.read(NOTE).replace('---\n', '---\nmine:   [a] # why\n')}My words\n` });

  renameSync(other.root, box.path('moved'));
  expect(await flint.flint('connection', 'status')).toMatch(/path missing[\s\S]*0\/2 connection\(s\) valid, 1\/2/);
  await box.flint('register', 'moved');
  await flint.flint('connection', 'fulfill', 'Unknown', '--target', '~/moved');
  await flint.flint('connection', 'fulfill', '--all');
  expect(flint.read(NOTE)).toMatch(/^---\nmine: {3}\[a] # why\n[\s\S]*\*\*Path:\*\* \S+\/moved\n[\s\S]*My words\n$/);
  await flint.flint('connection', 'remove', NAME);
  expect(backups(flint.root)[NOTE]).toContain('My words');
});

test('a note with broken frontmatter, or a target that is not there, changes nothing', async () => {
  const { flint } = await twoFlints();
  await flint.flint('connection', 'add', NAME);
  const before = snapshot(flint.write({ [NOTE]: '---\na: [\n---\nMine' }).root);
  expect(await flint.fails('connection', 'fulfill', NAME)).toContain('frontmatter');
  expect(await flint.fails('connection', 'fulfill', NAME, '--target', 'nowhere')).toContain('does not exist');
  expect(await flint.fails('connection', 'fulfill')).toContain('--all');
  expect(snapshot(flint.root)).toEqual(before);
});

test('sync converts old connections, and backs up whatever they held', async () => {
  const { box, flint, other } = await twoFlints();
  const linked = box.flintFolder('Linked', { 'Mesh/theirs.md': 'theirs' });
  flint.write({
    [`Connections/${NAME}/mirror/copy.md`]: 'copy',
    'Connections/Boxes/inbox/deep/letter.md': 'letter',
    'Connections/Boxes/mine.md': 'stays',
    'Connections/Lost/outbox/draft.md': 'draft',
  });
  mkdirSync(flint.path('Connections/Boxes/outbox'));
  symlinkSync(linked.path('Mesh'), flint.path('Connections/Boxes/mirror'));
  symlinkSync('../../(Flint) Linked', flint.path('Connections/Linked'));
  const [before, theirs] = [snapshot(flint.root), snapshot(linked.root)];
  expect(await flint.flint('sync', '--dry-run')).toContain('would migrate the connection Boxes');
  expect(snapshot(flint.root)).toEqual(before);

  await flint.flint('sync');
  expect((await flint.json('connection', 'list')).map(({ name, path }) => [name, path])).toEqual([
    ['Boxes', linked.root],
    [NAME, other.root],
    ['Linked', linked.root],
    ['Lost', null],
  ]);
  expect(backups(flint.root)).toEqual({
    [`Connections/${NAME}/mirror/copy.md`]: 'copy',
    'Connections/Boxes/inbox/deep/letter.md': 'letter',
    'Connections/Lost/outbox/draft.md': 'draft',
  });
  expect(Object.keys(snapshot(flint.path('Connections/Boxes')))).toEqual(['con-boxes.md', 'mine.md']);
  expect(lstatSync(flint.path('Connections/Linked')).isDirectory()).toBe(true);
  expect(snapshot(linked.root)).toEqual(theirs);
  expect(Object.keys(JSON.parse(flint.read('flint.json')).migrations)).toEqual(['connection-folders']);
  expect(await flint.flint('sync')).not.toContain('migrate');
});

test('inbox explains what replaced it, whatever it is asked', async () => {
  expect(await new Sandbox().flint('inbox', 'send', '--to', 'x')).toContain('flint connection add');
});

test('each fulfilment, and no sync, fires ConnectionReceived in a running runtime', async () => {
  const { flint } = await twoFlints();
  flint.write({ 'flint-hooks.toml': '[hooks.ConnectionReceived]\ncommand = "cat >> fired"\n' });
  await flint.flint('runtime', 'start');
  for (const command of [['connection', 'add', NAME], ['sync'], ['connection', 'fulfill', NAME]]) {
    await flint.flint(...command);
    await flint.flint('runtime', 'wait');
  }
  const payload = { from: NAME, subject: 'Connection Event', path: NOTE };
  const lines = flint.read('fired').trim().split('\n');
  expect(lines.map((line) => JSON.parse(line).event.payload)).toEqual([payload, payload]);
});

test("a vault's own Connections folder is not taken for old connections", async () => {
  const box = new Sandbox();
  const flint = box.flintFolder('Vault', { 'Connections/Ann.md': '', 'Connections/Family/Bo.md': '' });
  symlinkSync(box.folder('shared', { 'Cy.md': '' }).root, flint.path('Connections/Work'));
  const before = snapshot(flint.path('Connections'));
  await flint.flint('sync');
  expect(snapshot(flint.path('Connections'))).toEqual(before);
});
