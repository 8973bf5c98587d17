import { expect, onTestFinished, test, vi } from 'vitest';
import { viaBinary } from '../../../../test/support/sandbox.ts';
import { backups, snapshot } from '../../../../test/support/snapshot.ts';
import { force, once, world } from './world.ts';

test('a mod fills its variables, prints its commands before it runs them, and runs onInstall once', async () => {
  const { flint, mod } = await world();
  const template =
    '{{flint.name}}|{{flint.created}}|{{mod.name}}|{{mod.shorthand}}|{{uuid}}|{{date}}|{{now}}|{{other}}';
  const commands = { onInstall: 'echo "in $FLINT_MOD" | tee -a log', onSync: 'cat "$FLINT_MOD_PATH/word" >> log' };
  mod(
    'M',
    { shorthand: 'mm', folders: ['.tool/empty'], install: [once('t', '.tool/t')], ...commands },
    { 'install/t': template, word: 'sync\n' },
  );
  expect(await flint.flint('mod', 'install', 'me/m')).toMatch(/M onInstall: \$ echo "in \$FLINT_MOD".*\n +in M\n/);
  const { created } = JSON.parse(flint.read('flint.json'));
  expect(flint.read('.tool/t').split('|')).toEqual([
    ...['Home', created, 'M', 'mm'],
    ...[/^[\da-f-]{36}$/, /^\d{4}-\d\d-\d\d$/, /^\d{4}-.*Z$/].map((pattern) => expect.stringMatching(pattern)),
    '{{other}}',
  ]);
  await flint.flint('sync');
  expect(await flint.flint('sync', '--dry-run')).toContain('would run the onSync of M');
  expect(await flint.flint('sync', '--no-scripts')).toContain('skipped');
  expect([flint.read('log'), flint.has('.tool/empty')]).toEqual(['in M\nsync\n', true]);
});

test('commands may be lists under `commands`, and --no-scripts skips them', async () => {
  const { flint, mod } = await world();
  mod('M', { commands: { onInstall: ['echo 1 >> log', 'echo 2 >> log'] } });
  await flint.flint('mod', 'install', 'me/m', '--no-scripts');
  await flint.flint('sync');
  expect(flint.has('log')).toBe(false);
  await flint.flint('mod', 'reinstall', 'm');
  expect(flint.read('log')).toBe('1\n2\n');
});

test('a failed onInstall undoes the install; a failed onSync stops no other', async () => {
  const { flint, mod } = await world();
  mod('Bad', { install: [force('a')], onInstall: 'echo why >&2; exit 7', onSync: 'exit 1' }, { 'install/a': '' });
  mod('Good', { onSync: 'touch ran' });
  const before = snapshot(flint.write({ 'Mesh/a': 'mine' }).root);
  const { code, stdout, stderr } = await flint.run(['mod', 'install', 'me/bad']);
  expect([code, stdout, stderr]).toEqual([
    1,
    expect.stringContaining('  why'),
    expect.stringContaining('exited with 7'),
  ]);
  expect(snapshot(flint.root)).toEqual(before);
  await flint.flint('mod', 'install', 'me/bad', 'me/good', '--no-scripts');
  expect(await flint.fails('sync')).toContain('onSync command of Bad exited with 1');
  expect(flint.has('ran')).toBe(true);
});

test('a command is cut off after 30 seconds', async () => {
  const { box, flint } = await world();
  box.write({ 'slow/mod.yaml': 'name: Slow\nonInstall: touch started; sleep 600' });
  const timers = vi.spyOn(globalThis, 'setTimeout');
  onTestFinished(() => timers.mockRestore());
  const installing = flint.fails('mod', 'install', 'path:../slow');
  await expect.poll(() => flint.has('started')).toBe(true);
  const [timeOut, , ...args] = timers.mock.calls.find(
    ([, delay], index) => delay === 30_000 && timers.mock.calls[index].length > 2,
  );
  timeOut(...args);
  expect(await installing).toContain('The onInstall command of Slow timed out after 30 s.');
  expect(flint.has('Mods/Slow')).toBe(false);
});

test("a mod's own changes to its force file are not taken for the user's", async () => {
  const { flint, mod } = await world();
  mod('M', { install: [force('a', 'A.md')], onSync: 'echo generated >> A.md' }, { 'install/a': 'start\n' });
  await flint.flint('mod', 'install', 'me/m');
  await flint.flint('sync');
  await flint.flint('sync');
  expect([flint.read('A.md'), backups(flint.root)]).toEqual(['start\ngenerated\n', {}]);
  await flint.write({ 'A.md': 'mine' }).flint('sync');
  expect(backups(flint.root)).toEqual({ 'A.md': 'mine' });
});

test("a mod's commands can call flint without a deadlock or a loop", async () => {
  const { flint, mod, shard } = await world();
  shard('A');
  mod('M', { onInstall: 'flint shard install me/a', onSync: 'echo >> runs; flint sync' });
  await flint.flint('mod', 'install', 'me/m');
  await flint.flint('sync');
  expect([flint.has('Shards/A'), flint.read('runs')]).toEqual([true, '\n']);
});

test.each(['shard', 'mod'])(
  'the scripts of a %s get their arguments as typed, and give their exit code',
  async (noun) => {
    const { box, flint, [noun]: publish } = await world();
    const variable = `FLINT_${noun.toUpperCase()}`;
    publish(
      'Tools',
      { shorthand: 't' },
      {
        'scripts/show.js': `const { env } = process; console.log(JSON.stringify([process.cwd(), env.FLINT_ROOT, env.${variable}, ...process.argv.slice(2)]))`,
        'scripts/typed.ts': 'const code: number = 5; process.exit(code);',
        'scripts/read.sh': 'cat',
        'scripts/README.md': '',
      },
    );
    await flint.flint(noun, 'install', 'me/tools');
    const folder = `${noun === 'mod' ? 'Mods' : 'Shards'}/Tools`;
    expect(await flint.json(noun, 'scripts', 'tools')).toEqual([
      { name: 'read', file: `${folder}/scripts/read.sh` },
      { name: 'show', file: `${folder}/scripts/show.js` },
      { name: 'typed', file: `${folder}/scripts/typed.ts` },
    ]);
    const args = ['a b', '$(x)', '--help', '--path', 'x'];
    expect(JSON.parse(await viaBinary(box).flint(noun, '--path', flint.root, 't', 'show', ...args))).toEqual([
      flint.root,
      flint.root,
      'Tools',
      ...args,
    ]);
    expect((await flint.run([noun, 'tools', 'typed.ts'])).code).toBe(5);
    expect((await flint.run([noun, 'tools', 'read'], { input: 'piped' })).stdout).toBe('piped');
    expect(await viaBinary(flint).flint(noun, 'tools', 'exec', 'pwd')).toBe(`${flint.path(folder)}\n`);
    expect(await viaBinary(flint).flint(noun, 'tools', 'exec', 'echo', '$HOME; x')).toBe('$HOME; x\n');
    expect(await flint.flint(noun, 'tools', 'info')).toContain('me/tools');
    expect(await flint.fails(noun, 'tools', '../../shwo')).toContain('lists them');
  },
);

test('an interruption undoes the install, and starts no further command', async () => {
  const { flint, mod } = await world();
  mod('First', { onInstall: 'kill -INT $PPID; sleep 600' });
  mod('Second', { onInstall: 'touch ran' });
  const before = snapshot(flint.root);
  expect(await viaBinary(flint).fails('mod', 'install', 'me/first', 'me/second')).toMatch(
    /was cut off[\s\S]*was not started/,
  );
  expect(snapshot(flint.root)).toEqual(before);
});

test('what was written while a failing onInstall ran stays in a note, and is backed up from any other file', async () => {
  const { flint, mod } = await world();
  const onInstall = 'echo thought | tee -a Mesh/new.md Mesh/new.txt; echo "# remark" >> flint.toml; exit 1';
  mod('M', { install: [once('new.md'), once('new.md', 'Mesh/new.txt')], onInstall }, { 'install/new.md': 'start\n' });
  const config = flint.read('flint.toml');
  const { code, stdout } = await flint.run(['mod', 'install', 'me/m']);
  expect([code, flint.has('Mesh/new.txt'), flint.read('flint.toml')]).toEqual([1, false, config]);
  expect(stdout).toMatch(/Mesh\/new.txt was changed in the meantime.*Mesh\/new.md has been edited/s);
  expect(flint.read('Mesh/new.md')).toBe('start\nthought\n');
  expect(backups(flint.root)).toEqual({
    'Mesh/new.txt': 'start\nthought\n',
    'flint.toml': expect.stringContaining('# remark'),
  });
});
