import { readdirSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';

const COPY = 'Imports/Team/Guide/Import - (Team)';

async function twoFlints() {
  const machine = new Sandbox();
  const team = machine.folder('team (1)', {
    'Mesh/(Export) Guide.md': '[[Start]], [x](Start.md), ![[pic.png]] and `Export - (Team) Start`',
    'Mesh/(Export) Other.md': '',
    'Mesh/Start.md': 'one',
    'Media/pic.png': 'x',
  });
  await team.flint('init', 'Team', '--here');
  return { team, mine: machine.flintFolder('Mine', { 'flint.toml': '# Mine\n[flint]\nname = "Mine"\n' }) };
}

test('add copies a fresh build under Import names, and writes nothing in the source', async () => {
  const { team, mine } = await twoFlints();
  const before = readdirSync(team.root, { recursive: true });
  await mine.flint('import', 'add', 'team/guide');
  await mine.flint('import', 'add', 'Team', 'Guide');
  expect(mine.read(`${COPY} Guide.md`)).toBe(
    '[[Import - (Team) Start|Start]], [x](Import%20-%20%28Team%29%20Start.md), ![[Import - (Team) pic.png]] and `Export - (Team) Start`',
  );
  expect(mine.read('flint.toml')).toMatch(/^# Mine\n[\s\S]*\[imports\]\nrequired = \[\s*"Team\/Guide",?\s*\]/);
  expect(readdirSync(team.root, { recursive: true })).toEqual(before);
  const imported = { name: 'Team/Guide', declared: true, folder: 'Imports/Team/Guide', files: 3, error: null };
  expect(await mine.json('import', 'list')).toEqual([{ ...imported, builtAt: expect.any(String) }]);
  expect(await mine.json('import', 'list', 'team')).toMatchObject([imported, { name: 'Team/Other', declared: false }]);
});

test.each([
  ['Taem/Guide', 'Did you mean "Team"?'],
  ['Team/Giude', 'Did you mean "Guide"?'],
  ['Team', '"<Flint>/<Export>"'],
  ['../Guide', 'holds ".."'],
])('add %s declares nothing', async (entry, message) => {
  const { mine } = await twoFlints();
  expect(await mine.fails('import', 'add', entry)).toContain(message);
  expect(mine.read('flint.toml')).not.toContain('imports');
});

test('remove keeps the copy unless told otherwise, and your own files always', async () => {
  const { mine } = await twoFlints();
  await mine.flint('import', 'add', 'Team/Guide');
  await mine.flint('import', 'remove', 'team/guide');
  expect([await mine.json('import', 'list'), mine.has(`${COPY} Start.md`)]).toEqual([[], true]);
  mine.write({ 'Imports/Team/Guide/mine.md': 'mine' });
  expect(await mine.flint('import', 'remove', 'Team/Guide', '--delete-files')).toContain('mine.md');
  expect(readdirSync(mine.path('Imports/Team/Guide'))).toEqual(['mine.md']);
  expect(await mine.fails('import', 'remove', 'Team/Guide')).toContain('is not an import');
});

test('sync refreshes what is declared, keeps a copy whose source is gone, and removes the rest', async () => {
  const { team, mine } = await twoFlints();
  const declare = (...entries: string[]) =>
    mine.write({ 'flint.toml': `[imports]\nrequired = ${JSON.stringify(entries)}\n` });
  declare('Team/Guide', 'team/other').write({ 'Imports/Notes/Mine/a.md': 'mine' });
  expect(await mine.flint('sync', '--dry-run')).toContain('would import Team/Guide');
  expect(mine.has('Imports/Team')).toBe(false);
  await mine.flint('sync');
  const manifest = mine.read('Imports/Team/Other/_manifest.json');
  team.write({ 'Mesh/Start.md': 'two' });
  await mine.flint('sync');
  expect([mine.read(`${COPY} Start.md`), mine.read('Imports/Team/Other/_manifest.json')]).toEqual(['two', manifest]);

  declare('Team Guide');
  expect(await mine.fails('sync')).toContain('does not name an import');
  declare('Team/Guide');
  rmSync(team.root, { recursive: true });
  const { code, stdout, stderr } = await mine.run(['sync']);
  expect([code, stdout + stderr]).toEqual([0, expect.stringContaining('Team/Guide keeps its last copy')]);
  expect([mine.read(`${COPY} Start.md`), mine.has('Imports/Team/Other')]).toEqual(['two', false]);
  expect(mine.read('Imports/Notes/Mine/a.md')).toBe('mine');
});
