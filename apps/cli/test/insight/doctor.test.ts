import { rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { note } from '../../../../test/support/notes.ts';
import { REPO } from '../../../../test/support/sandbox.ts';
import { hook, Watched } from '../../../../test/support/watched.ts';

async function findings(flint, ...command) {
  const { code, stdout } = await flint.run([...command, '--json']);
  const { ok, findings } = JSON.parse(stdout);
  expect(code).toBe(ok ? 0 : 1);
  for (const { fix } of findings) expect(fix).toMatch(/\w/);
  return findings.map(({ level, kind, path, line, hook }) =>
    [level, kind, path ?? hook, line].filter(Boolean).join(' '),
  );
}

test('a hook added by flags is listed, fires, and can be switched off and removed', async () => {
  const flint = await Watched.start({ 'Mesh/a.md': note('todo', 'size: 2\n'), 'flint-hooks.toml': '# Mine.\n' });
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
  expect(await findings(flint, 'hooks', 'check')).toEqual(['error config']);
});

test('doctor passes a healthy Flint, and only warns of a stopped runtime', async () => {
  const flint = Watched.make({ 'Mesh/Sub/a.md': note('todo') });
  expect(await findings(flint, 'doctor')).toEqual(['warning runtime']);
  await flint.start();
  expect(await flint.json('doctor')).toEqual({ ok: true, runtime: 'running', notes: 1, folders: 2, findings: [] });
});

test('doctor finds each fault once, whether or not the runtime runs', async () => {
  const flint = await Watched.start(
    {
      'Mesh/broken.md': note('todo', 'a: b: c\n'),
      'Mesh/hash.md': note('todo', 'tags:\n  - #urgent\n'),
      'Mesh/x (conflicted copy 2026-01-02).md': note('todo'),
      'Mesh/.trash/broken.md': '---\nnever closed',
    },
    hook('RuntimeStart', './gone.py', 'name = "lost"') + hook('RuntimeStart', 'false', 'name = "fails"'),
  );
  symlinkSync('..', flint.path('Mesh/up'));
  await flint.wait();
  const expected = [
    'error script lost',
    'error frontmatter Mesh/broken.md 3',
    'warning failed-run fails',
    'warning unquoted-tag Mesh/hash.md 4',
    'warning conflict-copy Mesh/x (conflicted copy 2026-01-02).md',
  ];
  expect(await findings(flint, 'doctor')).toEqual(expected);
  await flint.stop();
  expect(await findings(flint, 'doctor')).toEqual(expected.toSpliced(2, 0, 'warning runtime'));
  expect((await flint.run(['doctor'])).stdout).toContain('Fix: Write "#urgent" in quotes');

  rmSync(flint.path('Mesh'), { recursive: true });
  flint.write({ 'flint-hooks.toml': hook('Oops', 'true') });
  expect(await findings(flint, 'doctor')).toEqual(['error config', 'error missing-folder Mesh', 'warning runtime']);
});

test('doctor names a stopped loop, also after the runtime has ended', async () => {
  const loop = hook('FileChanged', 'echo more >> "$FLINT_NOTE_PATH"', 'name = "loop"');
  const flint = await Watched.start({ 'Mesh/a.md': note('todo'), 'flint-hooks.toml': loop });
  flint.write({ 'Mesh/a.md': note('done') });
  await expect.poll(() => flint.problems(), { timeout: 90_000, interval: 500 }).toEqual(['loop']);
  expect(await findings(flint, 'doctor')).toEqual(['error loop loop']);
  await flint.stop();
  expect(await findings(flint, 'doctor')).toEqual(['error loop loop', 'warning runtime']);
});

test('a loop is no problem once its hook is switched off', async () => {
  const loop = hook('FileChanged', 'echo more >> "$FLINT_NOTE_PATH"', 'name = "loop"');
  const flint = await Watched.start({ 'Mesh/a.md': note('todo'), 'flint-hooks.toml': loop });
  flint.write({ 'Mesh/a.md': note('done') });
  await expect.poll(() => flint.problems(), { timeout: 90_000, interval: 500 }).toEqual(['loop']);
  await flint.flint('hooks', 'disable', 'loop');
  await flint.wait();
  expect(await findings(flint, 'doctor')).toEqual([]);
});

test('doctor tells of a system that has no watch left, with the remedy', async () => {
  const flint = Watched.make({ '../.flint-home/fault-watch': 'ENOSPC' });
  const env = { NODE_OPTIONS: `--require "${REPO}/test/support/faults.cjs"` };
  expect((await flint.run(['doctor'], { env })).stdout).toMatch(/allows no further watch.*\n +Fix: Raise/);
});

test('doctor names a conflict copy that lies beside its original', async () => {
  const flint = Watched.make({ 'Mesh/n.md': '', 'Mesh/n-DESKTOP-4F7K2LQ.md': '', 'Mesh/m (Case Conflict).md': '' });
  expect(await findings(flint, 'doctor')).toEqual([
    'warning runtime',
    'warning conflict-copy Mesh/n-DESKTOP-4F7K2LQ.md',
  ]);
});
