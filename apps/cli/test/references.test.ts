import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { backups } from '../../../test/support/snapshot.ts';
import { inTerminal } from '../../../test/support/terminal.ts';
import { lacks } from '../../../test/support/tools.ts';

const NOTE = 'Workspace/References/rf-code.md';

test('paths are stored absolute and checked; addresses are neither', async () => {
  const box = new Sandbox();
  const flint = box.flintFolder();
  const code = box.folder('my code');
  await flint.flint('workspace', 'add', 'Code');
  await flint.flint('workspace', 'fulfill', 'code', '../my code');
  await flint.flint('workspace', 'reference', 'Données 日本', '~/gone', '--type', 'drive');
  await flint.flint('workspace', 'reference', 'DB', 'localhost:5432/dev', '--type', 'database');
  await box.flint('workspace', 'reference', 'Later', '--type', 'api', '--path', flint.root);
  const note = (slug) => `Workspace/References/rf-${slug}.md`;
  expect(await flint.json('workspace', 'list')).toEqual([
    { name: 'Code', type: 'codebase', status: 'fulfilled', path: code.root, note: NOTE },
    { name: 'Données 日本', type: 'drive', status: 'missing', path: box.path('gone'), note: note('données-日本') },
    { name: 'DB', type: 'database', status: 'fulfilled', path: 'localhost:5432/dev', note: note('db') },
    { name: 'Later', type: 'api', status: 'unfulfilled', path: null, note: note('later') },
  ]);
  expect(flint.read(NOTE)).toContain(`**Path:** ${code.root}\n**Type:** codebase\n`);
  expect(JSON.parse(flint.read('.flint/references.json'))).toMatchObject({
    version: 1,
    references: [{ name: 'Code', type: 'codebase', path: code.root, fulfilled: expect.any(String) }, {}, {}],
  });
  expect(await flint.flint('workspace', 'list')).toMatch(
    /✓ Code \(codebase\)\n +~\/my code\n +! Données[\s\S]*○ Later/,
  );
  expect(await flint.flint('sync')).toMatch(/! Données 日本 \(path not found[\s\S]*○ Later \(unfulfilled\)/);
});

test('flint.toml keeps its comments, line ends and unknown parts', async () => {
  const toml = '# Top\r\n[flint]\r\nname = "A" # mine\r\n\r\n[workspace]\r\nx = 1\r\n\r\n# Plates\r\n[plates]\r\n';
  const flint = new Sandbox().flintFolder('A', { 'flint.toml': toml });
  await flint.flint('workspace', 'add', 'One');
  await flint.flint('workspace', 'add', 'Two', '--type', 'api');
  const list = 'references = [\r\n  { name = "One", type = "codebase" },\r\n  { name = "Two", type = "api" },\r\n]\r\n';
  expect(flint.read('flint.toml')).toBe(toml.replace('x = 1\r\n', `$&${list}`));
  await flint.flint('workspace', 'remove', 'One');
  await flint.flint('workspace', 'remove', 'Two');
  expect(flint.read('flint.toml')).toBe(toml);
});

test('fulfilling again keeps what was written in the note, and removing backs it up', async () => {
  const box = new Sandbox();
  const flint = box.flintFolder();
  await flint.flint('workspace', 'reference', 'Code', '/old');
  const written = `${flint.read(NOTE)}\nMine: $& and\n**Path:** of something else\n`.replaceAll('\n', '\r\n');
  flint.write({ [NOTE]: written });
  await flint.flint('workspace', 'fulfill', 'Code', '/new $&');
  const expected = written.replace('/old', () => '/new $&');
  expect(flint.read(NOTE)).toBe(expected);
  expect(await flint.flint('workspace', 'remove', 'Code')).toContain('.flint/backups/');
  expect(backups(flint.root)).toEqual({ [NOTE]: expected });
  expect(flint.has(NOTE)).toBe(false);
  expect(JSON.parse(flint.read('.flint/references.json')).references).toEqual([]);
});

test('a reference whose path is refused is not declared', async () => {
  const flint = new Sandbox().flintFolder();
  const before = flint.read('flint.toml');
  expect(await flint.fails('workspace', 'reference', 'Code', '')).toContain('not a path or address');
  expect(flint.read('flint.toml')).toBe(before);
});

test('an untouched note is simply removed', async () => {
  const flint = new Sandbox().flintFolder();
  await flint.flint('workspace', 'reference', 'Code', '/old');
  await flint.flint('workspace', 'remove', 'Code');
  expect([flint.has(NOTE), backups(flint.root)]).toEqual([false, {}]);
});

test('sync rebuilds the state from the note, and the note from the state', async () => {
  const flint = new Sandbox().flintFolder();
  await flint.flint('workspace', 'reference', 'Code', '/old');
  flint.write({ [NOTE]: '**Path:** /edited\n', '.flint/references.json': '{' });
  await flint.flint('sync');
  rmSync(flint.path(NOTE));
  await flint.flint('sync');
  expect(flint.read(NOTE)).toContain('**Path:** /edited\n');
});

test('bad names, types and rivals for one file name are refused', async () => {
  const flint = new Sandbox().flintFolder();
  await flint.flint('workspace', 'add', 'My Code');
  const before = flint.read('flint.toml');
  for (const [name, cause] of [
    ['a/b', 'slash'],
    ['..', '".."'],
    ['???', 'no letter'],
    ['my code', 'already declared'],
    ['My-Code', 'same file name'],
  ]) {
    expect(await flint.fails('workspace', 'add', name)).toContain(cause);
  }
  expect(await flint.fails('workspace', 'add', 'X', '--type', 'repo')).toContain('codebase, drive');
  expect(await flint.fails('workspace', 'fulfill', 'My Coed', '/x')).toContain('Did you mean "My Code"');
  expect(await flint.fails('workspace', 'fulfill')).toContain('flint workspace fulfill "My Code" <path>');
  expect(flint.read('flint.toml')).toBe(before);
});

test('declarations added at once all arrive, and one name only once', async () => {
  const flint = new Sandbox().flintFolder();
  const results = await Promise.all(['A', 'B', 'C', 'C', 'C'].map((name) => flint.run(['workspace', 'add', name])));
  expect(results.map(({ code }) => code).sort()).toEqual([0, 0, 0, 1, 1]);
  expect(await flint.json('workspace', 'list')).toHaveLength(3);
});

test.skipIf(lacks('python3'))('on a terminal, fulfill asks, and colour follows NO_COLOR', async () => {
  const box = new Sandbox();
  const flint = box.flintFolder();
  await flint.flint('workspace', 'add', 'One');
  await flint.flint('workspace', 'add', 'Two');
  await inTerminal(
    flint,
    ['workspace', 'fulfill'],
    [
      ['of One', '\r'],
      ['of Two', '~\r'],
    ],
  );
  expect(await flint.json('workspace', 'list')).toMatchObject([{ path: null }, { path: box.root }]);
  expect(await inTerminal(flint, ['workspace', 'list'])).toContain('\x1b[32m✓');
  expect(await inTerminal(flint, ['workspace', 'list'], [], { NO_COLOR: '1' })).not.toContain('\x1b');
});

test('a relative path in a note starts at the root, and an address in one stays as typed', async () => {
  const box = new Sandbox();
  const flint = box.flintFolder();
  const code = box.folder('code');
  await flint.flint('workspace', 'reference', 'Code', '/old');
  await flint.flint('workspace', 'reference', 'DB', '~/notes.db', '--type', 'database');
  await flint.write({ [NOTE]: '**Path:** ../code\n' }).flint('sync');
  const places = [{ path: code.root }, { path: '~/notes.db' }];
  expect(await box.json('workspace', 'list', '--path', flint.root)).toMatchObject(places);
  expect(JSON.parse(flint.read('.flint/references.json')).references).toMatchObject(places);
});

test.skipIf(lacks('python3'))('a prompt takes a folder as a terminal pastes it, quoted or escaped', async () => {
  const flint = new Sandbox().flintFolder();
  await flint.flint('workspace', 'add', 'Quoted');
  await flint.flint('workspace', 'add', 'Escaped');
  await inTerminal(
    flint,
    ['workspace', 'fulfill'],
    [
      ['of Quoted', `'${flint.root}' \r`],
      ['of Escaped', `${flint.root.replace(/[ ()]/g, '\\$&')} \r`],
    ],
  );
  expect(await flint.json('workspace', 'list')).toMatchObject([{ path: flint.root }, { path: flint.root }]);
});
