// Flags, text and exit codes of the commands on hooks and history. Their rules are tested in packages/api/test/hooks.
import { spawn } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { InProcess } from '../../../test/support/in-process.ts';
import { brief, note, statusEdit } from '../../../test/support/notes.ts';
import { FLINT, REPO } from '../../../test/support/sandbox.ts';
import { hook, Watched } from '../../../test/support/watched.ts';

test('a hook added by flags is listed, fires, and can be switched off and removed', async () => {
  const flint = await InProcess.start({ 'Mesh/a.md': note('todo', 'size: 2\n'), 'flint-hooks.toml': '# Mine.\n' });
  const flags = '--name log --to done --to dropped --where size=2 --match *.md --retries 2 --no-catch-up'.split(' ');
  const added = await flint.json('hooks', 'add', 'StatusChanged', 'echo $FLINT_TO >> log', ...flags);
  expect(added).toEqual({
    name: 'log',
    on: 'StatusChanged',
    kind: 'event',
    source: 'config',
    command: 'echo $FLINT_TO >> log',
    description: null,
    enabled: true,
    matcher: { path: '*.md', to: ['done', 'dropped'], where: { size: '2' } },
    options: { timeout: null, hosts: null, concurrency: 1, debounce: 0, batch: false, retries: 2, catch_up: false },
    problem: null,
  });
  expect(await flint.json('hooks', 'list')).toEqual([added]);
  expect(await flint.flint('hooks', 'list')).toMatch(
    / COMMAND\nlog +on +StatusChanged +path \*.md, to done or dropped/,
  );
  for (const [verb, status] of [
    ['enable', 'done'],
    ['disable', 'dropped'],
    ['enable', 'done'],
    ['remove', 'dropped'],
  ]) {
    await flint.flint('hooks', verb, 'log');
    await flint.write({ 'Mesh/a.md': note(status, 'size: 2\n') }).wait();
  }
  expect(flint.lines('log')).toEqual(['done', 'done']);
  expect(flint.read('flint-hooks.toml').trim()).toBe('# Mine.');
});

test('check finds mistakes, and missing scripts and interpreters', async () => {
  const flint = Watched.make({ 'hooks/there.rb': '' });
  expect(await flint.json('hooks', 'check')).toEqual({ ok: true, hooks: 1, findings: [] });
  flint.write({
    'flint-hooks.toml':
      hook('TagAdded', './hooks/gone.sh', 'name = "script"') +
      hook('TagAdded', './hooks/gone.sh', 'enabled = false') +
      hook('"pre:*:delete"', 'hooks/there.rb', 'name = "ruby"'),
  });
  const { code, stdout } = await flint.run(['hooks', 'check'], { env: { PATH: flint.path('nowhere') } });
  expect(code).toBe(1);
  expect(stdout.match(/✗ .*? was not found/g)).toEqual([
    '✗ Hook script: The script ./hooks/gone.sh was not found',
    '✗ Hook ruby: ruby was not found',
  ]);
  flint.write({ 'flint-hooks.toml': hook('TagAded', 'true') });
  expect(await flint.run(['hooks', 'check', '--json'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('"config"'),
  });
});

test('doctor tells of a system that has no watch left, with the remedy', async () => {
  const flint = Watched.make({ '../.flint-home/fault-watch': 'ENOSPC' });
  const env = { NODE_OPTIONS: `--require "${REPO}/test/support/faults.cjs"` };
  expect((await flint.run(['doctor'], { env })).stdout).toMatch(/allows no further watch.*\n +Fix: Raise/);
});

test('hooks add warns of the hook that it adds', async () => {
  const { code, stderr } = await Watched.make().run(['hooks', 'add', '--recipe', 'folder-template']);
  expect([code, stderr]).toEqual([0, expect.stringContaining('There is no template "Meeting"')]);
});

test('conditions and durations work from the command line to the daemon, and a warning stops nothing', async () => {
  const flint = await InProcess.start({
    'Mesh/late.md': note('todo', 'due: 2020-01-01\n'),
    'Mesh/later.md': note('todo', 'due: 2999-01-01\n'),
    'flint-hooks.toml': '[[hooks.StatusChanged]]\nname = "odd"\ncommand = "true"\nmatcher = { to = "!done" }\n',
  });
  const warning = { level: 'warning', kind: 'matcher', hook: 'odd', line: 4 };
  expect(await flint.call('hooks.check')).toMatchObject({ ok: true, findings: [warning] });
  expect(await flint.flint('doctor')).toContain('Write { not = "done" }.');
  const listed = await flint.call('notes.list', { field: ['due<=today', 'status!=done'] });
  expect(listed.map(({ title }) => title)).toEqual(['late']);

  const flags = ['--where', 'due<today', '--where', 'due>2019-01-01', '--timeout', '5m'];
  expect(await flint.json('hooks', 'add', 'FileChanged', 'cat >> log', ...flags)).toMatchObject({
    matcher: { where: { due: { lt: 'today', gt: '2019-01-01' } } },
    options: { timeout: 300 },
  });
  for (const name of ['later', 'late']) await flint.call('notes.set', { note: name, values: { status: 'done' } });
  await flint.flint('runtime', 'wait', '--timeout', '1m');
  const { payload } = JSON.parse(flint.read('log')).event;
  expect(payload).toMatchObject({ path: 'Mesh/late.md', fields: ['status'], bodyChanged: false });
});

test('--follow may begin before the runtime has ever run, and goes on through a restart', async () => {
  const flint = InProcess.make({ 'Mesh/a.md': note('todo') });
  const follower = spawn(process.execPath, [FLINT, 'events', '-f', '--json'], { cwd: flint.root, env: flint.env });
  onTestFinished(() => void follower.kill());
  let text = '';
  follower.stdout.on('data', (data) => {
    text += data;
  });
  await flint.start();
  await flint.flint('runtime', 'restart');
  flint.write({ 'Mesh/a.md': note('done') });
  await expect
    .poll(() =>
      text
        .split('\n')
        .slice(0, -1)
        .map((line) => brief(JSON.parse(line))),
    )
    .toEqual(['RuntimeStart', 'RuntimeStop', 'RuntimeStart', ...statusEdit('Mesh/a.md', 'todo', 'done')]);
});

test('titles and output cannot steer the terminal', async () => {
  const flint = await InProcess.start({}, hook('FileCreated', "printf '\\033[2Jcleared\\rover'"));
  await flint.write({ 'Mesh/\x1b]0;title\x07.md': note('"a\\nb"') }).wait();
  const [{ id }] = await flint.call('events.list', { type: 'FileCreated' });
  for (const args of [['events'], ['hooks', 'runs'], ['hooks', 'explain', id]]) {
    const shown = await flint.flint(...args);
    expect(shown).toContain('\\u001b]0;title');
    expect(shown).not.toMatch(/[^\P{Cc}\n]/u);
  }
});
