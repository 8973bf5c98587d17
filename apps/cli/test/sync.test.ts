import { cpSync, renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { snapshot } from '../../../test/support/snapshot.ts';

const paths = async (box) => (await box.json('list')).map(({ path }) => path);

test('a dry run prints the plan, sync carries it out, and a second sync only stamps the time', async () => {
  const box = new Sandbox();
  const flint = box.folder('clone', { 'flint.toml': '[flint]\nname = "A"\n' });
  const bare = snapshot(box.root);
  const planned = await flint.flint('sync', '--dry-run');
  expect(snapshot(box.root)).toEqual(bare);
  const done = await flint.flint('sync');
  expect(done.match(/(?<=✓ ).*/g)).toEqual(planned.match(/(?<=would ).*/g));
  expect(JSON.parse(flint.read('.obsidian/app.json')).attachmentFolderPath).toBe('Media');
  expect(await paths(box)).toEqual([flint.root]);

  const [synced, identity] = [snapshot(box.root), JSON.parse(flint.read('flint.json'))];
  expect(await flint.flint('sync')).toBe('A is up to date.\n');
  expect(snapshot(box.root)).toEqual({ ...synced, 'clone/flint.json': expect.stringContaining(identity.id) });
  expect(JSON.parse(flint.read('flint.json')).synced > identity.synced).toBe(true);
});

test("the user's .obsidian, .gitignore lines and flint.json keys stay", async () => {
  const flint = new Sandbox().flintFolder('A', {
    '.obsidian/theme.css': '',
    '.gitignore': 'mine\r\n# >>> flint lost its end\r\nkept\r\n# >>> flint\r\ninside\r\n# <<< flint\r\nafter',
    'flint.json': '{"version": "0.7.0", "id": "x", "pending": [], "migrations": {"theirs": "2026"}}',
  });
  await flint.flint('sync');
  expect(flint.has('.obsidian/app.json')).toBe(false);
  expect(flint.read('.gitignore')).toMatch(
    /^mine\r\n.*\r\nkept\r\n# >>> flint.*\r\n\.flint\/\r\n[\s\S]*flint\r\ninside\r\nafter$/,
  );
  expect(JSON.parse(flint.read('flint.json'))).toMatchObject({
    version: '0.7.0',
    id: 'x',
    pending: [],
    migrations: { theirs: '2026' },
  });
});

test("git ignores what belongs to this machine, and no note of the user's", async () => {
  const flint = new Sandbox().flintFolder('A', {
    'Connections/Ann.md': '',
    'Connections/B/con-b.md': '',
    'Mesh/Connections/idea.md': '',
    'Workspace/References/rf-a.md': '',
    'Shards/(System) Repos/r/a': '',
  });
  await flint.flint('sync');
  flint.git('init');
  expect(flint.git('ls-files', '--others', '--exclude-standard').split('\n')).toEqual([
    '.gitignore',
    '.obsidian/app.json',
    'Connections/Ann.md',
    'Mesh/Connections/idea.md',
    'flint.json',
    'flint.toml',
  ]);
});

test('failing steps do not stop the rest, and are named', async () => {
  const toml = '[workspace]\nreferences = [{ name = 3 }]\nrepositories = [{ name = "r", url = "/nowhere" }]\n';
  const flint = new Sandbox().flintFolder('A', { 'flint.toml': toml, 'flint.json': '<<<<<<<' });
  const stderr = await flint.fails('sync');
  expect(stderr).toContain('workspace.references[0].name should be text, but is 3');
  expect(stderr).toMatch(/these failed: Identity, .*Repositories, Workspace\./);
  expect([flint.has('.gitignore'), flint.read('flint.json')]).toEqual([true, '<<<<<<<']);
});

test('a Flint from a newer version is refused untouched', async () => {
  const flint = new Sandbox().flintFolder('A', { 'flint.json': '{"version": "1.0.0"}' });
  const before = snapshot(flint.root);
  expect(await flint.fails('sync')).toContain('newer version');
  expect(snapshot(flint.root)).toEqual(before);
});

test('a move is followed, with the tags; a copy is a second Flint', async () => {
  const box = new Sandbox();
  await box.flint('init', 'A');
  await box.flint('registry', 'tag', 'A', 'mine');
  renameSync(box.path('(Flint) A'), box.path('moved'));
  expect(await box.flint('sync', '--path', 'moved')).toContain('follow the move');
  expect(await box.json('list')).toMatchObject([{ path: box.path('moved'), tags: ['mine'] }]);
  cpSync(box.path('moved'), box.path('copy'), { recursive: true });
  await box.flint('sync', '--path', 'copy');
  expect(await paths(box)).toEqual([box.path('moved'), box.path('copy')]);
});

test('old references are migrated, and one that was taken out of flint.toml stays out', async () => {
  const box = new Sandbox();
  const flint = box.flintFolder('A', {
    'flint.toml': '[workspace]\nreferences = [{ name = "Inline", path = "~" }]\n',
    'Workspace/References/rf-loose.md': '**Path:** db:1\n**Type:** database\nMine',
  });
  await flint.flint('sync');
  expect(await flint.json('workspace', 'list')).toMatchObject([
    { name: 'Inline', path: box.root },
    { name: 'loose', type: 'database', path: 'db:1' },
  ]);
  await flint.write({ 'flint.toml': '' }).flint('sync');
  expect(await flint.json('workspace', 'list')).toEqual([]);
  expect(flint.read('Workspace/References/rf-loose.md')).toBe('**Path:** db:1\n**Type:** database\nMine');
});

test.each(['at once', 'after unregister and register'])(
  'a moved Flint that is synced %s misses no edit',
  async (when) => {
    const box = new Sandbox();
    const hooks = `[hooks.StatusChanged]\ncommand = 'echo "$FLINT_FROM $FLINT_TO" >> fired'\n`;
    const old = box.flintFolder('A', { 'flint-hooks.toml': hooks, 'Mesh/task.md': '---\nstatus: todo\n---\n' });
    await old.flint('sync');
    await old.flint('runtime', 'start');
    await old.flint('runtime', 'stop');
    renameSync(old.root, box.path('moved'));
    const moved = box.folder('moved', { 'Mesh/task.md': '---\nstatus: done\n---\n' });
    if (when !== 'at once') {
      await box.flint('unregister', old.root);
      await moved.flint('register');
    }
    await moved.flint('sync');
    await moved.flint('runtime', 'start');
    await moved.flint('runtime', 'wait');
    expect([moved.read('fired'), await paths(box)]).toEqual(['todo done\n', [moved.root]]);
  },
);

test('starting a runtime registers its Flint', async () => {
  const box = new Sandbox();
  const flint = box.flintFolder();
  await flint.flint('runtime', 'start');
  expect(await paths(box)).toEqual([flint.root]);
});
