import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { moveFile } from '@flint/files/move';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { snapshot } from '../../../test/support/snapshot.ts';

const PICTURE = Buffer.from([0x89, 0x50, 0xff, 0]);
const BUILT = 'Exports/Guide/Export - (Team)';

function team(files = {}) {
  return new Sandbox().flintFolder('Team', {
    'Mesh/(Export) Guide.md': '[[Start]] [[Gone]]\n',
    'Mesh/Start.md': '---\nid: 1\n---\n![[pic.png]]\n',
    'Media/pic.png': PICTURE,
    ...files,
  });
}

test('a build writes the files and a manifest, and lists unresolved links', async () => {
  const flint = team();
  expect(await flint.flint('export', 'build', 'guide')).toMatch(
    /3 files[\s\S]*\[\[Gone\]\] +in Mesh\/\(Export\) Guide/,
  );
  const files = ['Guide.md', 'Start.md', 'pic.png'].map((name) => `Export - (Team) ${name}`);
  expect(JSON.parse(flint.read('Exports/Guide/_manifest.json'))).toEqual({
    version: 1,
    name: 'Guide',
    flint: 'Team',
    builtAt: expect.stringMatching(/^\d{4}-.*Z$/),
    files,
    hashes: Object.fromEntries(files.map((name) => [name, expect.stringMatching(/^[\da-f]{64}$/)])),
  });
  expect(flint.read(`${BUILT} Start.md`)).toBe('![[Export - (Team) pic.png]]\n');
  expect(readFileSync(flint.path(`${BUILT} pic.png`))).toEqual(PICTURE);
  const unresolved = [{ note: 'Mesh/(Export) Guide.md', link: '[[Gone]]' }];
  expect(await flint.json('export', 'build')).toEqual({
    built: [{ name: 'Guide', folder: 'Exports/Guide', files, unresolved, warnings: [] }],
    failed: [],
    removed: [],
    kept: [],
    trashed: [],
  });
  expect(readdirSync(flint.path('Exports'))).toEqual(['Guide']);
});

test('status follows what a build would give', async () => {
  const flint = team();
  expect(await flint.json('export', 'list')).toEqual([
    { name: 'Guide', source: 'Mesh/(Export) Guide.md', status: 'not built', files: 0, builtAt: null, error: null },
  ]);
  await flint.flint('export', 'build', '--all');
  flint.write({ 'Mesh/Start.md': '---\nid: 2\n---\n![[pic.png]]\n', 'Mesh/Unrelated.md': '' });
  expect(await flint.flint('export', 'status')).toContain('✓ Guide - 3 files');
  for (const change of [{ 'Media/pic.png': 'new' }, { 'Mesh/Gone.md': '' }, { [`${BUILT} Start.md`]: 'edited' }]) {
    flint.write(change);
    expect(await flint.flint('export', 'status')).toContain('Guide - stale');
    await flint.flint('export', 'build');
  }
  expect(await flint.flint('export', 'list')).toContain('● Guide (4 files)');
});

test('a rebuild keeps the files that are as they should be, and only those', async () => {
  const flint = team();
  await flint.flint('export', 'build');
  utimesSync(flint.path(`${BUILT} pic.png`), 1, 1);
  flint.write({ [`${BUILT} Start.md`]: 'edited' });
  expect((await flint.json('export', 'build')).trashed).toHaveLength(1);
  expect(statSync(flint.path(`${BUILT} pic.png`))).toMatchObject({ mtimeMs: 1000, nlink: 1 });
  expect(flint.read(`${BUILT} Start.md`)).toBe('![[Export - (Team) pic.png]]\n');
  expect(flint.read(`.trash/${BUILT} Start.md`)).toBe('edited');
});

test('clean-up removes only what a build made', async () => {
  const flint = team({ 'Mesh/(Export) Old.md': 'old', 'Mesh/(Export) Older.md': 'older' });
  await flint.flint('export', 'build');
  cpSync(flint.path('Exports/Guide'), flint.path('Exports/Snapshot'), { recursive: true });
  for (const name of ['Old', 'Older']) rmSync(flint.path(`Mesh/(Export) ${name}.md`));
  const mine = ['Exports/Guide/mine.md', 'Exports/Mine/a.md', 'Exports/Old/mine.md', 'Exports/loose.md'];
  flint.write(
    Object.fromEntries([...mine, 'Exports/Guide/.git/HEAD', `${BUILT} Start.md`].map((path) => [path, 'mine'])),
  );
  flint.write({ 'Mesh/(Export) Guide.md': 'No links.' });

  expect(await flint.json('export', 'build')).toMatchObject({
    removed: ['Exports/Old', 'Exports/Older'],
    kept: ['Exports/Guide/mine.md', 'Exports/Mine', 'Exports/Old/mine.md', 'Exports/Snapshot', 'Exports/loose.md'],
    trashed: [{ from: `${BUILT} Start.md`, to: `.trash/${BUILT} Start.md` }],
  });
  for (const path of [...mine, 'Exports/Guide/.git/HEAD', `.trash/${BUILT} Start.md`])
    expect(flint.read(path)).toBe('mine');
  expect([flint.has(`${BUILT} pic.png`), flint.has('Exports/Older')]).toEqual([false, false]);
});

test('a failed build keeps the last one, and stops no other export', async () => {
  const flint = team();
  await flint.flint('export', 'build');
  flint.write({ 'Mesh/(Export) Guide.md': '---\nexport-depth: lots\n---\n', 'Mesh/(Export) Other.md': '' });
  expect(await flint.fails('export', 'build')).toContain('Mesh/(Export) Guide.md: export-depth is "lots"');
  expect([flint.has(`${BUILT} Start.md`), flint.has('Exports/Other/_manifest.json')]).toEqual([true, true]);
  expect((await flint.json('export', 'status'))[0]).toMatchObject({ status: 'stale', error: expect.any(String) });
  expect(await flint.fails('export', 'build', 'Giude')).toContain('Did you mean "Guide"?');
});

test.each([false, true])('a replacement that was cut off loses nothing (swapped: %s)', async (isSwapped) => {
  const flint = team();
  await flint.flint('export', 'build');
  flint.write({ 'Exports/Guide/mine.md': 'mine', 'Exports/.Guide.flint-new/half.md': '' });
  renameSync(flint.path('Exports/Guide'), flint.path('Exports/.Guide.flint-old'));
  if (isSwapped) mkdirSync(flint.path('Exports/Guide'));
  const reports = await Promise.all([flint.json('export', 'build'), flint.json('export', 'build')]);
  for (const { kept } of reports) expect(kept).toEqual(['Exports/Guide/mine.md']);
  expect(readdirSync(flint.path('Exports'))).toEqual(['Guide']);
  expect([flint.read('Exports/Guide/mine.md'), flint.has('Exports/Guide/half.md')]).toEqual(['mine', false]);
});

test('refuses a newer manifest, a symlink in its place, twin definitions and a name that leaves Exports/', async () => {
  const flint = team({
    'Exports/Guide/_manifest.json': '{"version":2}',
    'Mesh/(Export) Linked.md': '',
    'Mesh/(Export) Twin.md': '',
    'Mesh/a/(Export) twin.md': '',
    'Mesh/(Export) ...md': '',
  });
  symlinkSync('../Mesh', flint.path('Exports/Linked'));
  const errors = await flint.fails('export', 'build');
  for (const cause of ['newer Flint', 'symlink', 'both define', 'holds ".."']) expect(errors).toContain(cause);
  expect(flint.read('Exports/Guide/_manifest.json')).toBe('{"version":2}');
});

test('an adopted vault exports from any folder, and never its own output', async () => {
  const vault = new Sandbox().folder('My Vault (2)', {
    '(Export) Guide.md': '[[A]]',
    'Notes/A.md': 'a',
    'Exports/x.md': '',
  });
  await vault.flint('init', '--here');
  await vault.flint('export', 'build');
  vault.write({ '(Export) Guide.md': '[[A]] [[Export - (My Vault (2)) A]]' });
  const { built } = await vault.json('export', 'build');
  expect(built[0].files).toEqual(['Export - (My Vault (2)) Guide.md', 'Export - (My Vault (2)) A.md']);
});

// Earlier releases staged only the changed files of a large export, marked that folder, and moved them in one by one.
test.each([0, 1, 2, 3])("a release's rebuild in place that had moved %i files is finished", async (moved) => {
  const flint = team({ 'Mesh/(Export) Guide.md': '[[Start]] [[Old]]', 'Mesh/Old.md': '' });
  await flint.flint('export', 'build');
  renameSync(flint.path('Exports/Guide'), flint.path('last'));
  flint.write({ 'Mesh/(Export) Guide.md': '[[Start]] [[New]]', 'Mesh/New.md': 'new' });
  await flint.flint('export', 'build');
  const [staged, next] = ['Exports/.Guide.flint-new', snapshot(flint.path('Exports/Guide'))];
  renameSync(flint.path('Exports/Guide'), flint.path(staged));
  renameSync(flint.path('last'), flint.path('Exports/Guide'));
  for (const name of ['Start.md', 'pic.png']) rmSync(flint.path(`${staged}/Export - (Team) ${name}`));
  flint.write({ [`${staged}/.flint-in-place`]: '', 'Exports/Guide/mine.md': 'mine', [`${BUILT} Old.md`]: 'edited' });
  // The release cleared away the files that were gone before it moved any in.
  if (moved > 0) moveFile(flint.path(`${BUILT} Old.md`), flint.path(`.trash/${BUILT} Old.md`));
  for (const name of ['Export - (Team) Guide.md', 'Export - (Team) New.md', '_manifest.json'].slice(0, moved))
    renameSync(flint.path(`${staged}/${name}`), flint.path(`Exports/Guide/${name}`));
  mkdirSync(flint.path('Exports/.build.lock'));

  expect((await flint.json('export', 'status'))[0].status).toBe('stale');
  expect(await flint.flint('sync')).toContain('recover Exports/Guide');
  expect(readdirSync(flint.path('Exports'))).toEqual(['Guide']);
  expect(snapshot(flint.path('Exports/Guide'))).toEqual({ ...next, 'mine.md': 'mine' });
  expect(flint.read(`.trash/${BUILT} Old.md`)).toBe('edited');
});

test('a build clears away the cache that earlier releases kept', async () => {
  const flint = team({ '../.flint-home/cache/exports/0a1b': '', '../.flint-home/cache/other': '' });
  await flint.flint('export', 'build');
  expect(readdirSync(flint.path('../.flint-home/cache'))).toEqual(['other']);
});
