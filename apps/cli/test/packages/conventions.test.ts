import { existsSync, renameSync } from 'node:fs';
import { byInstalledPath, installedPath } from '@flint/shards/file-names';
import { expect, test } from 'vitest';
import { viaBinary } from '../../../../test/support/sandbox.ts';
import { world } from './world.ts';

const described = (text: string) => `---\ndescription: ${text}\n---\n`;
const prompts = (dev: string) => ({
  [`${dev}init-t.md`]: `---\nrequired-reading:\n  - "[[dev-knw-t-rules]]"\n  - templates/tmp-t-task-v0.1.md\n---\n[[sk-t-add]] [[Some note]] [[init-other]]\n`,
  [`${dev}hinit-t.md`]: '',
  [`skills/deep/${dev}sk-t-add.md`]: described('Adds one'),
  [`workflows/${dev}wkfl-t-do.md`]: described('Asks'),
  [`workflows/${dev}hwkfl-t-do.md`]: described('Never asks'),
  [`workflows/${dev}wkfl-t-plan.md`]: '',
  [`templates/${dev}tmp-t-task-v0.1.md`]: '',
  [`knowledge/${dev}knw-t-rules.md`]: '',
  [`scripts/${dev}count.js`]: 'console.log(3)',
});
const paths = (list) => list.map(({ path }) => path.replace('Shards/Tasks/', ''));

test('only the names of files lose the prefix, and the prefixed one of two wins', () => {
  const kept = ['install/dev-a.md', 'dev-tools/a.md', 'my-dev-a.md', 'dev-.md', 'dev-shard.yaml'];
  expect(kept.map(installedPath)).toEqual(kept);
  expect(installedPath('a/install/dev-dev-b.js')).toBe('a/install/dev-b.js');
  for (const order of [
    ['a.md', 'dev-a.md'],
    ['dev-a.md', 'a.md'],
  ]) {
    expect([...byInstalledPath(order.map((path) => [path, path]))]).toEqual([['a.md', 'dev-a.md']]);
  }
});

test.each(['dev-', ''])('a shard whose files start with "%s" installs, checks and starts', async (dev) => {
  const { flint, shard } = await world();
  const types = ['Note.Big Concept', 'Absent', { name: 'Task', source: 'dev-task.md' }];
  const install = [{ source: `templates/${dev}tmp-t-task-v0.1.md`, dest: 'Mesh/Forms/' }];
  shard(
    'Tasks',
    { 'shard-spec': '0.2.0', shorthand: 't', types, install },
    {
      ...prompts(dev),
      'install/type-t-note_big_concept.md': '{{date}}',
      'install/dev-task.md': 'task',
      [`scripts/${dev}dev-server.js`]: '',
    },
  );
  expect(await flint.flint('shard', 'install', 'me/tasks', '--with-deps')).not.toContain('does not use');
  expect(flint.read('Mesh/Metadata/Types/(Type) Note . Big Concept (Tasks Shard).md')).toMatch(/^\d{4}-/);
  expect(flint.read('Mesh/Metadata/Types/(Type) Task (Tasks Shard).md')).toBe('task');
  expect(await flint.flint('sync')).toContain('up to date');
  expect(await flint.json('shard', 'check')).toMatchObject([{ problems: [] }]);
  expect(await viaBinary(flint).flint('shard', 't', 'count')).toBe('3\n');
  expect(await flint.flint('shard', 'start', 't')).toContain('- Shards/Tasks/skills/deep/sk-t-add.md: Adds one\n');
  const reading = await flint.json('shard', 'start', 't');
  expect(paths([reading.init, ...reading.requiredReading, ...reading.workflows])).toEqual([
    ...['init-t.md', 'knowledge/knw-t-rules.md', 'templates/tmp-t-task-v0.1.md'],
    ...['workflows/wkfl-t-do.md', 'workflows/wkfl-t-plan.md'],
  ]);
  const headless = await flint.json('shard', 'hstart', 't');
  expect(paths([headless.init, ...headless.workflows])).toEqual([
    'hinit-t.md',
    'workflows/hwkfl-t-do.md',
    'workflows/wkfl-t-plan.md',
  ]);

  expect(await flint.fails('shard', 'start-dev', 't')).toContain('no dev copy');
  await flint.flint('shard', 'dev', 't');
  expect(await flint.flint('shard', 'start-dev', 't')).toContain(`Shards/(Dev) Tasks/knowledge/${dev}knw-t-rules.md`);
  expect(await flint.json('shard', 'check')).toMatchObject([{ problems: [] }]);
  expect(await viaBinary(flint).flint('shard', 't', 'count')).toBe('3\n');
});

test("check reports the links between a shard's files that lead nowhere", async () => {
  const { flint, shard } = await world();
  const init =
    '---\nrequired-reading: [[lost]]\n---\n[[sk-t-gone|it]] [[dev-sk-t-a]] [x](skills/none.md) `[[sk-t-code]]` [[sk-t-<name>]] [[sk-t-a#Top]]';
  shard('Tasks', { shorthand: 't' }, { 'dev-init-t.md': init, 'skills/dev-sk-t-a.md': '[up](../init-t.md)' });
  await flint.flint('shard', 'install', 'me/tasks');
  const [{ problems }] = await flint.json('shard', 'check');
  expect(problems.map(({ message }) => /links to (.*),/.exec(message)?.[1])).toEqual([
    'lost',
    'sk-t-gone',
    'dev-sk-t-a',
    'skills/none.md',
  ]);
  expect(await flint.fails('shard', 'hstart', 't')).toContain('no hinit-t.md');
});

test('setup is asked for until it is complete for the Flint and for the machine', async () => {
  const { flint, shard } = await world();
  shard('Tasks', { shorthand: 't', setup: 'full' }, { 'dev-init-t.md': '', 'dev-setup-t.md': '' });
  await flint.flint('shard', 'install', 'me/tasks');
  expect(await flint.flint('shard', 'start', 't')).toMatch(/SETUP REQUIRED.*Shards\/Tasks\/setup-t.md/);
  await flint.flint('shard', 'setup', 't', '--complete');
  expect(await flint.flint('shard', 'start', 't')).not.toContain('SETUP');
  renameSync(flint.path('.flint'), flint.path('../of another machine'));
  expect(await flint.json('shard', 'setup', 't')).toMatchObject({ flint: 'complete', local: 'required' });
  await flint.flint('shard', 'setup', 't', '--complete', '--scope', 'local');
  expect(await flint.json('shard', 'setup', 't', '--reset', '--scope', 'flint')).toMatchObject({
    flint: 'required',
    local: 'complete',
  });
});

async function tagged() {
  const all = await world();
  all
    .shard('Tasks', { version: '0.1.0' }, { 'dev-init-t.md': 'first', 'dev-knw-t-a.md': 'a' })
    .git('tag', '-am', 'First', 'v0.1.0');
  all.shard('Tasks', { version: '0.1.1' }, { 'dev-init-t.md': 'second' }).git('tag', '0.1.1');
  const declare = (entries: string) =>
    all.flint.write({ 'flint.toml': `[flint]\nname = "Home"\n\n[shards]\n${entries}\n` });
  return { ...all, declare, init: () => all.flint.read('Shards/Tasks/init-t.md') };
}

test('a pin holds through update and install, until it is lifted', async () => {
  const { flint, init } = await tagged();
  await flint.flint('shard', 'install', 'me/tasks@0.1.0');
  expect(flint.read('flint.toml')).toMatch(/source = "me\/tasks", version = "0.1.0"/);
  expect(await flint.flint('shard', 'versions', 'tasks')).toBe('0.1.1\n0.1.0  (installed)\n');
  await flint.flint('shard', 'update');
  await flint.flint('shard', 'install', 'me/tasks', '--force');
  expect(await flint.fails('shard', 'pin', 'tasks', '9')).toContain('0.1.1, 0.1.0');
  expect(await flint.json('shard', 'status', 'tasks')).toMatchObject({ version: '0.1.0', pin: '0.1.0' });
  await flint.flint('shard', 'unpin', 'tasks');
  await flint.flint('sync');
  expect(init()).toBe('first');
  await flint.flint('shard', 'update');
  expect(init()).toBe('second');
  await flint.flint('shard', 'pin', 'tasks', 'v0.1.0');
  expect(init()).toBe('first');
});

test('a version in flint.toml is obeyed or refused', async () => {
  const { flint, declare, init } = await tagged();
  for (const entry of [
    '"me/tasks", version = "3.0.0"',
    '"me/tasks", version = "^0.1"',
    '"me/tasks#main", version = "0.1.0"',
    '"path:../hub/me/tasks", version = "0.1.0"',
  ]) {
    expect(await declare(`tasks = { source = ${entry} }`).fails('sync')).toMatch(/no tag for version|pins Tasks/);
    expect(flint.has('Shards/Tasks')).toBe(false);
  }
  await declare('tasks = { source = "@me/tasks", git = "me/tasks", version = "0.1.0" }').flint('sync');
  expect(init()).toBe('first');
  await declare('tasks = "me/tasks@0.1.1"').flint('sync');
  expect(init()).toBe('second');
});

test("a Flint of NUU's tool syncs: its shards are adopted, and what is not ours is named once", async () => {
  const { flint, declare, shard, init } = await tagged();
  shard('Old', { version: '2.0.0' }, { 'dev-init-o.md': 'new' });
  const manifest = (name: string, more = {}) => JSON.stringify({ name, version: '0.1.0', ...more });
  const state = JSON.stringify({ version: 2, codebases: [{ name: 'My App', path: '/code/app' }], flints: [] });
  declare(`tasks = { source = "me/tasks" }
old = { source = "me/old" }
m = { source = "@me/mine", from = "source" }
[sources]
repositories = []
[references]
codebases = [{ name = "My App" }]
[exports]`).write({
    '.flint/references.json': state,
    'Shards/Tasks/shard.yaml': manifest('Tasks'),
    'Shards/Tasks/init-t.md': 'edited',
    'Shards/Tasks/dev-knw-t-a.md': 'a',
    'Shards/Old/shard.yaml': manifest('Old', { install: [{ source: 'a.md', dest: 'Mesh/Board.md' }] }),
    'Shards/Old/install/a.md': '',
    'Shards/Old/init-o.md': 'old',
    'Mesh/Moved/Board.md': '',
    'Shards/Mine/shard.yaml': manifest('Mine', { shorthand: 'mi' }),
    'Shards/Mine/init-mi.md': '',
    'Shards/(Dev Local) Mine/shard.yaml': manifest('Mine', { shorthand: 'mi' }),
    'Shards/(Dev Local) Mine/dev-init-mi.md': '',
  });
  const toml = flint.read('flint.toml');
  const { code, stdout, stderr } = await flint.run(['sync']);
  expect([code, stderr, stdout.match(/\[\w+\]|references.json/g)]).toEqual([
    0,
    expect.not.stringContaining('flint.toml'),
    ['[sources]', '[references]', '[exports]', 'references.json'],
  ]);
  expect(await flint.flint('sync')).toBe('Home is up to date.\n');
  expect([init(), flint.read('Shards/Old/init-o.md'), flint.read('flint.toml')]).toEqual(['edited', 'old', toml]);
  expect(
    ['Shards/Tasks/dev-knw-t-a.md', 'Mesh/Board.md', '.flint/backups'].map(flint.path, flint).filter(existsSync),
  ).toEqual([]);
  expect(await flint.json('shard', 'ls')).toMatchObject(Array(3).fill({ status: 'installed', version: '0.1.0' }));
  await flint.flint('shard', 'check');
  expect(await flint.flint('shard', 'start-dev', 'mi')).toContain('(Dev Local) Mine/dev-init-mi.md');
  expect(await flint.flint('resolve', 'codebase', 'My', 'App')).toBe('/code/app\n');
  await flint.flint('workspace', 'reference', 'Here', '.');
  expect(await flint.flint('resolve', 'codebase', 'here', '-p', 'Mesh')).toBe(`${flint.root}\n`);
  await flint.flint('shard', 'update');
  expect([flint.read('Shards/Old/init-o.md'), flint.read('.flint/references.json')]).toEqual(['new', state]);
});
