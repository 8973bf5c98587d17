import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FLINT, REPO, Sandbox } from '../../../test/support/sandbox.ts';
import { world } from './packages/world.ts';

const BUILT = 'Exports/Guide/Export - (Team) Start.md';
const COPY = 'Imports/Team/Guide/Import - (Team) Start.md';

async function twoFlints(files = {}) {
  const machine = new Sandbox();
  const team = machine.flintFolder('Team', { 'Mesh/(Export) Guide.md': '[[Start]]', 'Mesh/Start.md': 'one', ...files });
  const mine = machine.flintFolder('Mine');
  await team.flint('register');
  await team.flint('export', 'build');
  await mine.flint('import', 'add', 'Team/Guide');
  return { team, mine };
}

test('--strict writes nothing that has a warning, and imports tell the same warnings', async () => {
  const { team, mine } = await twoFlints({ 'Mesh/(Export) Other.md': '[[Gone]]' });
  team.write({ 'Mesh/Start.md': 'two\n<!-- hidden -->' });
  const warning = expect.stringContaining('Mesh/Start.md, line 2: an HTML comment');
  const { code, stdout, stderr } = await team.run(['export', 'build', '--strict', '--json']);
  expect([code, stderr]).toEqual([1, warning]);
  expect(JSON.parse(stdout)).toMatchObject({
    built: [{ name: 'Other' }],
    failed: [{ name: 'Guide', warnings: [warning] }],
  });
  expect(await mine.fails('import', 'add', 'Team/Guide', '--strict')).toEqual(warning);
  expect([team.read(BUILT), mine.read(COPY)]).toEqual(['one', 'one']);
  for (const _ of ['changed', 'unchanged']) expect(await mine.flint('sync')).toEqual(warning);
});

test("an imported canvas's cards lead to the copies from the importing vault's root", async () => {
  const { mine } = await twoFlints({
    'Mesh/(Export) Guide.md': '![[C.canvas]]',
    'Mesh/C.canvas': '{"nodes":[{"id":"a","type":"file","file":"Mesh/Start.md"}]}',
  });
  expect(JSON.parse(mine.read('Imports/Team/Guide/Import - (Team) C.canvas')).nodes[0].file).toBe(COPY);
});

describe('notes that cannot be seen are not taken for deleted', () => {
  test('a watched folder that is missing, a file or empty', async () => {
    const { team, mine } = await twoFlints();
    rmSync(team.path('Mesh'), { recursive: true });
    expect(await team.fails('export', 'build')).toMatch(/watched folder .*Mesh is missing/);
    expect(await mine.flint('sync')).toMatch(/keeps its last copy.*Mesh is missing/);
    expect(await team.write({ Mesh: '' }).fails('export', 'status')).toContain('watched folder');
    rmSync(team.path('Mesh'));
    mkdirSync(team.path('Mesh'));
    expect(await team.fails('export', 'build', '--strict')).toContain('Exports/Guide was not removed');
    expect([team.read(BUILT), mine.read(COPY)]).toEqual(['one', 'one']);
  });

  test('a folder that cannot be read', async () => {
    const { team } = await twoFlints({
      'Mesh/Sub/(Export) Deep.md': '',
      'Mesh/Sub/N.md': '',
      'Mesh/(Export) Guide.md': '[[N]]',
    });
    const buildWithout = (folder: string) => {
      team.write({ '../.flint-home/fault-readdirSync': `EACCES ${folder}` });
      return team.exec(process.execPath, ['-r', join(REPO, 'test/support/faults.cjs'), FLINT, 'export', 'build']);
    };
    expect(await buildWithout('Mesh')).toMatchObject({ code: 1, stderr: expect.stringContaining('cannot be read') });
    expect(await buildWithout('Sub')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Exports\/Deep was not removed.*Mesh\/Sub cannot be read/s),
    });
    expect([team.has('Exports/Deep'), team.has('Exports/Guide/Export - (Team) N.md')]).toEqual([true, true]);
  });
});

describe('a swap that is cut off', () => {
  test.each(['build', 'import'])('a %s killed at any step is made whole by the next sync', async (kind) => {
    const { team, mine } = await twoFlints();
    const [flint, file, command] = kind === 'build' ? [team, BUILT, ['export', 'build']] : [mine, COPY, ['sync']];
    const folder = join(file, '..');
    flint.write({ [`${folder}/mine.md`]: 'mine' });
    const killer = ['-r', join(REPO, 'test/support/kill-at-step.cjs'), FLINT, ...command];
    let step = 1;
    for (; ; step++) {
      team.write({ 'Mesh/Start.md': `version ${step}` });
      const last = flint.read(file);
      if ((await flint.exec(process.execPath, killer, { env: { KILL_AT_STEP: `${step}` } })).code === 0) break;
      expect(await flint.flint('sync')).toContain('recover');
      expect(readdirSync(flint.path(join(folder, '..')))).toEqual(['Guide']);
      expect([flint.read(`${folder}/mine.md`), flint.has('.trash')]).toEqual(['mine', false]);
      expect([last, `version ${step}`]).toContain(flint.read(file));
    }
    expect(step).toBeGreaterThan(7);
  });

  test('an import comes back though its source is gone, and can be removed', async () => {
    const { team, mine } = await twoFlints();
    const hide = () => renameSync(mine.path('Imports/Team/Guide'), mine.path('Imports/Team/.Guide.flint-old'));
    mine.write({ 'Imports/Team/Guide/mine.md': 'mine' });
    rmSync(team.root, { recursive: true });
    hide();
    mkdirSync(mine.path('Imports/Team/Guide'));
    expect(await mine.flint('sync', '--dry-run')).toContain('would recover Imports/Team/Guide');
    await mine.flint('sync');
    expect(mine.read(COPY)).toBe('one');
    hide();
    await mine.flint('import', 'remove', 'Team/Guide', '--delete-files');
    expect(readdirSync(mine.path('Imports/Team'), { recursive: true })).toEqual(['Guide', join('Guide', 'mine.md')]);
  });
});

describe('a typo in flint.toml removes nothing, and is named', () => {
  test('imports', async () => {
    const { mine } = await twoFlints();
    const declare = (text: string) => mine.write({ 'flint.toml': text });
    expect(await declare('[import]\nrequired = ["Team/Guide"]').fails('sync')).toMatch(/not removed.*"import"/);
    expect(await declare('[imports]\nrequired = ["Team/Giude"]').flint('sync')).toContain('"Team/Giude" may be meant');
    expect(mine.read(COPY)).toBe('one');
    await declare('[other-tool]\nkey = 1').flint('sync');
    expect(mine.has(COPY)).toBe(false);
  });

  test('mods', async () => {
    const { flint, mod } = await world();
    mod('Editor');
    await flint.flint('mod', 'install', 'me/editor');
    const right = flint.read('flint.toml');
    for (const [typo, named] of [
      ['[mod]', '"mod"'],
      ['', '"flint.editor"'],
      ['[shards]', 'under [shards]'],
    ]) {
      expect(await flint.write({ 'flint.toml': right.replace('[mods]', typo) }).fails('sync')).toContain(named);
      expect(flint.has('Mods/Editor/mod.yaml')).toBe(true);
    }
  });
});

test("the user's lines inside our .gitignore block move below it, once", async () => {
  const flint = new Sandbox().flintFolder('A');
  await flint.flint('sync');
  const block = flint.read('.gitignore');
  const own = '# mine\nsecrets/\n!.obsidian/workspace.json\n';
  flint.write({ '.gitignore': `${block.replace('.flint/\n', `.flint/\n${own}`)}after\n` });
  expect(await flint.flint('sync')).toContain('secrets/');
  expect(await flint.flint('sync')).toContain('up to date');
  expect(flint.read('.gitignore')).toBe(`${block}${own}after\n`);
});
