import { readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';

const names = async (box, ...args) => (await box.json('list', ...args)).map(({ name }) => name).sort();

test('register, list and unregister, by name or path', async () => {
  const box = new Sandbox();
  const a = box.flintFolder('A', {
    'flint.toml': '[flint]\nname = "A"\ntype = "guide"\ntags = ["x"]\ndescription = "About"\norg = "o"\n[other]\n',
  });
  const b = box.flintFolder('B');
  symlinkSync(a.root, box.path('link'));
  await box.flint('register', '(Flint) A', '~/(Flint) B/Mesh', 'link');
  expect(await box.json('list')).toEqual([
    { name: 'A', path: a.root, type: 'guide', tags: ['x'], description: 'About', status: 'present' },
    { name: 'B', path: b.root, type: 'flint', tags: [], description: null, status: 'present' },
  ]);
  expect(await names(box, '--path', b.root)).toEqual(['B']);
  await box.flint('unregister', 'a');
  await b.flint('unregister');
  expect(await names(box)).toEqual([]);
  expect(a.has('flint.toml')).toBe(true);
  expect(await b.fails('unregister')).toContain('not registered');

  await b.flint('register');
  rmSync(b.root, { recursive: true });
  expect(await box.flint('list')).toContain('(missing)');
  await box.flint('unregister', b.root);
  expect(await names(box)).toEqual([]);
});

test('one bad path does not keep the others from being registered', async () => {
  const box = new Sandbox();
  box.flintFolder('A');
  expect(await box.fails('register', '.', '(Flint) A')).toContain('Not a flint directory');
  expect(await names(box)).toEqual(['A']);
});

test('--scan finds Flints, but not copies inside one, nor the flint.toml of another tool', async () => {
  const box = new Sandbox();
  const toml = (name) => `[flint]\nname = "${name}"\n`;
  box.write({
    'p/a/flint.toml': toml('A'),
    'p/a/Workspace/Repositories/r/flint.toml': toml('Copy'),
    'p/x/y/z/flint.toml': toml('Z'),
    'p/node_modules/n/flint.toml': toml('N'),
    'p/linter/flint.toml': '[checks]\n',
  });
  symlinkSync(box.path('p'), box.path('p/loop'));
  await box.flint('register', '--scan', 'p');
  expect(await names(box)).toEqual(['A', 'Z']);
  expect(await box.fails('register', '--scan', 'nowhere')).toContain('does not exist');
});

test('registrations by several processes at once all arrive', async () => {
  const box = new Sandbox();
  await Promise.all(Array.from({ length: 6 }, (_, index) => box.flintFolder(`F${index}`).flint('register')));
  expect(await names(box)).toHaveLength(6);
});

test('tags given here and tags in flint.toml both outlast a sync', async () => {
  const box = new Sandbox();
  const flint = box.flintFolder('A', { 'flint.toml': '[flint]\nname = "A"\ntags = ["one", "two"]\n' });
  await flint.flint('register');
  await box.flint('registry', 'tag', 'A', 'mine', 'ONE');
  await flint.flint('registry', 'untag', '.', 'two');
  flint.write({ 'flint.toml': '[flint]\nname = "Renamed"\ntags = ["two", "three"]\n' });
  await flint.flint('sync');
  expect(await box.json('list', '--tag', 'mine')).toMatchObject([{ name: 'Renamed', tags: ['mine', 'three'] }]);
  expect(await names(box, '--tag', 'one')).toEqual([]);
  expect(await box.fails('registry', 'tag', 'Renamde', 'x')).toContain('Did you mean "Renamed"');
});

test('validate drops what is gone, refreshes what changed and keeps what is only broken', async () => {
  const box = new Sandbox();
  const [good, gone, changed, broken] = ['Good', 'Gone', 'Old', 'Broken'].map((name) => box.flintFolder(name));
  await box.flint('register', good.root, gone.root, changed.root, broken.root);
  renameSync(gone.root, box.path('elsewhere'));
  changed.write({ 'flint.toml': '[flint]\nname = "New"\n' });
  broken.write({ 'flint.toml': '[flint' });
  expect(await box.json('registry', 'validate', '--dry-run')).toEqual([
    { name: 'Good', path: good.root, status: 'valid', problem: null },
    { name: 'Gone', path: gone.root, status: 'missing', problem: null },
    { name: 'New', path: changed.root, status: 'outdated', problem: null },
    { name: 'Broken', path: broken.root, status: 'unreadable', problem: expect.stringContaining('line 1') },
  ]);
  expect(await names(box)).toContain('Gone');
  await box.flint('registry', 'validate');
  expect(await names(box)).toEqual(['Broken', 'Good', 'New']);
});

test.each(['{"flints": [', '', 'null', '{"version": 1, "flints": 3}'])(
  'the damaged registry %j is set aside and named',
  async (damaged) => {
    const box = new Sandbox().write({ '.flint-home/registry.json': damaged });
    const { code, stderr } = await box.flintFolder('A').run(['register']);
    const aside = readdirSync(box.path('.flint-home')).find((name) => name.includes('damaged'));
    expect(code).toBe(0);
    expect(stderr).toContain(aside);
    expect(box.read(`.flint-home/${aside}`)).toBe(damaged);
    expect(await names(box)).toEqual(['A']);
  },
);

test('a registry from a newer version is refused untouched', async () => {
  const box = new Sandbox().write({ '.flint-home/registry.json': '{"version": 2}' });
  expect(await box.flintFolder().fails('register')).toContain('newer version');
  expect(box.read('.flint-home/registry.json')).toBe('{"version": 2}');
});
