import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, readlinkSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { note, statusEdit } from '../../../../test/support/notes.ts';
import { FLINT, Sandbox, viaBinary } from '../../../../test/support/sandbox.ts';
import { hook, isAlive, RECORDER, untilExists, Watched } from '../../../../test/support/watched.ts';

function background(flint, ...args) {
  const child = spawn(process.execPath, [FLINT, ...args], { cwd: flint.root, env: flint.env });
  let output = '';
  child.stdout.on('data', (text) => {
    output += text;
  });
  onTestFinished(() => void child.kill());
  return { child, output: () => output };
}

test('start, status, list and stop, with the JSON that programs rely on', async () => {
  const flint = viaBinary(
    Watched.make({ 'Mesh/Deep/a.md': note('todo') }, hook('"Runtime*"', 'echo $FLINT_EVENT >> life')),
  );
  expect((await flint.run(['runtime', 'start'], { cwd: flint.path('Mesh/Deep') })).stdout).toContain('1 note, 2 hooks');
  await flint.wait();
  const running = await flint.json('runtime', 'status');
  expect(running).toEqual({
    id: expect.stringMatching(/^[0-9a-f]{12}$/),
    path: flint.root,
    name: 'Test',
    status: 'running',
    pid: expect.any(Number),
    startedAt: expect.stringMatching(/^\d{4}-.*Z$/),
    version: (await flint.flint('--version')).trim(),
    build: expect.stringMatching(/^[0-9a-f]{12}$/),
    eventCount: 1,
    notes: 1,
    hooks: 2,
    queued: 0,
    problems: [],
  });
  expect(await flint.json('runtime', 'list')).toEqual([running]);
  expect(await flint.flint('runtime', 'start')).toContain('already running');
  expect(await flint.flint('list')).toContain('Test');
  expect([statSync(flint.stateFile('')).mode & 0o777, statSync(flint.stateFile('control.sock')).mode & 0o777]).toEqual([
    0o700, 0o600,
  ]);

  await flint.run(['runtime', 'stop', running.id], { cwd: '/' });
  expect([isAlive(running.pid), flint.lines('life')]).toEqual([false, ['RuntimeStart', 'RuntimeStop']]);
  const stopped = await flint.run(['runtime', 'status', '--json']);
  expect([stopped.code, JSON.parse(stopped.stdout)]).toEqual([
    3,
    { ...running, status: 'stopped', pid: null, startedAt: null, version: null, build: null, eventCount: 0 },
  ]);
  expect(await flint.json('runtime', 'list')).toEqual([]);
  expect(await flint.fails('runtime', 'wait')).toContain('not running');
  expect(await flint.flint('runtime', 'stop')).toContain('not running');
});

test('several starts at once give one process', async () => {
  const flint = viaBinary(Watched.make({}, hook('RuntimeStart', 'echo started >> life')));
  const outputs = await Promise.all([1, 2, 3, 4].map(() => flint.flint('runtime', 'start')));
  await flint.wait();
  expect(new Set(outputs.map((output) => /pid \d+/.exec(output)[0])).size).toBe(1);
  expect(flint.lines('life')).toEqual(['started']);
});

test('outside a Flint, and with a broken configuration, the start is refused with cause and fix', async () => {
  expect(await new Sandbox().fails('runtime', 'start')).toContain('flint init');
  const flint = Watched.make({}, '[[hooks.StatusChange]]\ncomand = "x"\n');
  expect(await flint.fails('runtime', 'start')).toMatch(
    /3 mistakes[\s\S]*"StatusChanged"[\s\S]*Did you mean "command"/,
  );
  expect(await flint.status()).toMatchObject({ status: 'stopped', problems: [{ kind: 'config' }] });
});

test('a restart with a broken configuration leaves the running runtime alone', async () => {
  const flint = await Watched.start();
  const { pid } = await flint.status();
  await flint.write({ 'flint-hooks.toml': 'nonsense' }).fails('runtime', 'restart');
  expect(isAlive(pid)).toBe(true);
  await flint.write({ 'flint-hooks.toml': RECORDER }).flint('runtime', 'restart');
  expect([isAlive(pid), (await flint.status()).status]).toEqual([false, 'running']);
});

test('paths far too long for a socket address work', async () => {
  const box = new Sandbox();
  const long = 'long-'.repeat(40);
  const env = { ...box.env, FLINT_HOME: box.path(`${long}/home`) };
  const flint = new Watched(
    box.flintFolder(long, { 'flint-hooks.toml': RECORDER, 'Mesh/a.md': note('todo') }).root,
    env,
  );
  onTestFinished(() => flint.stop());
  await flint.start();
  await flint.write({ 'Mesh/a.md': note('done') }).expectEvents(statusEdit('Mesh/a.md', 'todo', 'done'));
});

test("a stale socket and a reused pid touch no stranger's process", async () => {
  const flint = await Watched.start();
  await flint.signal('SIGKILL');
  const stranger = spawn('sleep', ['600']);
  onTestFinished(() => void stranger.kill());
  const record = flint.stateFile('runtime.json');
  writeFileSync(record, JSON.stringify({ ...JSON.parse(readFileSync(record, 'utf8')), pid: stranger.pid }));
  expect(existsSync(flint.stateFile('control.sock'))).toBe(true);
  expect((await flint.status()).status).toBe('stopped');
  expect(await flint.flint('runtime', 'stop')).toContain('not running');
  await flint.flint('runtime', 'restart');
  expect([isAlive(stranger.pid), (await flint.status()).status]).toEqual([true, 'running']);
});

test('a frozen runtime can be stopped, and one whose state is deleted ends by itself', async () => {
  const flint = await Watched.start();
  const frozen = await flint.signal('SIGSTOP');
  await flint.stop();
  expect(isAlive(frozen)).toBe(false);
  const { pid } = await (await flint.start()).status();
  rmSync(flint.stateFile(''), { recursive: true });
  await expect.poll(() => isAlive(pid)).toBe(false);
});

test('stop kills a hook that ignores SIGTERM, and the next start repeats its run', async () => {
  const stubborn = `trap "" TERM; echo "$$ $FLINT_EVENT_ID $FLINT_ATTEMPT" >> runs; ${untilExists('go')}`;
  const flint = await Watched.start({ 'Mesh/a.md': note('todo') }, hook('StatusChanged', stubborn));
  flint.write({ 'Mesh/a.md': note('done') });
  await expect.poll(() => flint.lines('runs')).toHaveLength(1);
  expect(await flint.fails('runtime', 'wait', '--timeout', '0.3')).toContain('Timed out');
  await flint.stop();
  const [pid, eventId] = flint.lines('runs')[0].split(' ');
  expect([isAlive(Number(pid)), (await flint.status()).queued]).toEqual([false, 1]);
  await (await flint.write({ go: '' }).start()).wait();
  expect(flint.lines('runs').map((line) => line.split(' ').slice(1))).toEqual([
    [eventId, '1'],
    [eventId, '2'],
  ]);
});

test('in the foreground it prints its log and ends on SIGTERM; logs -f follows', async () => {
  const flint = Watched.make({ 'Mesh/a.md': note('todo') });
  const runtime = background(flint, 'runtime', 'start', '--foreground');
  await expect.poll(runtime.output).toContain('is running');
  const logs = background(flint, 'runtime', 'logs', '-f');
  await expect.poll(logs.output).toContain('Started');
  flint.write({ 'Mesh/a.md': note('done') });
  for (const { output } of [runtime, logs])
    await expect.poll(output).toContain('StatusChanged Mesh/a.md status: todo to done');
  runtime.child.kill('SIGTERM');
  expect(await once(runtime.child, 'exit')).toEqual([0, null]);
});

test('pause holds runs, also across a restart; resume runs or discards them', async () => {
  const flint = await Watched.start({ 'Mesh/a.md': note('a') }, hook('StatusChanged', 'echo $FLINT_TO >> runs'));
  await flint.flint('runtime', 'pause');
  expect(await flint.write({ 'Mesh/a.md': note('b') }).fails('runtime', 'wait')).toContain('paused');
  await flint.flint('runtime', 'restart');
  expect([(await flint.status()).status, flint.lines('runs')]).toEqual(['paused', []]);
  await flint.flint('runtime', 'resume');
  await flint.wait();

  await flint.flint('runtime', 'pause');
  await flint.write({ 'Mesh/a.md': note('c') }).flint('runtime', 'resume', '--discard');
  await flint.write({ 'Mesh/a.md': note('d') }).wait();
  expect(flint.lines('runs')).toEqual(['b', 'd']);
});

test('a hook that would wait for itself is told so', async () => {
  const flint = await Watched.start({}, hook('RuntimeStart', 'flint runtime wait; flint runtime restart'));
  await flint.wait();
  expect(await flint.log()).toMatch(/cannot wait for its own runtime[\s\S]*cannot stop its own runtime/);
});

test('a moved Flint does not lose its hooks or report its notes as deleted', async () => {
  const flint = await Watched.start({ 'Mesh/a.md': note('todo') });
  await flint.wait();
  const status = async () =>
    JSON.parse((await flint.run(['runtime', 'status', flint.root, '--json'], { cwd: '/' })).stdout);
  renameSync(flint.root, `${flint.root} away`);
  await expect.poll(status).toMatchObject({ status: 'degraded', notes: 1, hooks: 1 });
  renameSync(`${flint.root} away`, flint.root);
  await flint.write({ 'Mesh/a.md': note('done') }).expectEvents(statusEdit('Mesh/a.md', 'todo', 'done'));
});

test.runIf(process.platform === 'linux')(
  'install writes and links a systemd unit that keeps the path as text',
  async () => {
    const flint = Watched.make({}, '', '100% "$odd"');
    const unit = await flint.flint('runtime', 'install', '--print');
    expect(unit).toContain('"--foreground" ');
    expect(unit).toContain('(Flint) 100%% \\"$$odd\\""\n');
    const file = /Wrote (.*)/.exec(await flint.flint('runtime', 'install'))[1];
    const link = file.replace('/user/', '/user/default.target.wants/');
    expect([file.startsWith(flint.env.HOME), readFileSync(file, 'utf8'), readlinkSync(link)]).toEqual([
      true,
      unit,
      file,
    ]);
    await flint.flint('runtime', 'uninstall');
    expect(() => readlinkSync(link)).toThrow();
    expect(existsSync(file)).toBe(false);
  },
);
