import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync, writeSync } from 'node:fs';
import { join, relative } from 'node:path';
import Sqlite from 'libsql';
import { expect, test } from 'vitest';
import { creation, manyNotes, note, statusEdit } from '../../../../test/support/notes.ts';
import { REPO } from '../../../../test/support/sandbox.ts';
import { lacks } from '../../../../test/support/tools.ts';
import { hook, isAlive, MANY_ENTRIES, untilExists, Watched } from '../../../../test/support/watched.ts';

const A = 'Mesh/a.md';

async function startWithFaults(flint) {
  const started = await flint.run(['runtime', 'start'], {
    env: { NODE_OPTIONS: `--require "${join(REPO, 'test/support/faults.cjs')}"` },
  });
  expect(started.code, started.stderr).toBe(0);
}

function fault(flint, call, what) {
  const file = join(flint.env.FLINT_HOME, `fault-${call}`);
  if (what) flint.write({ [relative(flint.root, file)]: what });
  else rmSync(file);
}

test('kill -9 at seeded moments loses no change and repeats only cut-off runs', async () => {
  const flint = Watched.make();
  const soak = await flint.exec(process.execPath, [join(REPO, 'scripts/soak.mjs'), '--kills', '6', '--seed', '7']);
  expect([soak.code, soak.stdout + soak.stderr]).toEqual([0, expect.stringContaining('6 kills')]);
});

test('a hook that a killed daemon left running is ended before its rerun starts', async () => {
  const overlaps = 'for pid in $(cat pids); do grep -qs "^State:.[^Z]" /proc/$pid/status && touch overlapped; done';
  const command = `${overlaps}; (${untilExists('go')}) & echo $$ $! >> pids; echo $FLINT_EVENT_ID >> ids; wait`;
  const flint = await Watched.start({ [A]: note('a'), pids: '' }, hook('StatusChanged', command));
  flint.write({ [A]: note('b') });
  await expect.poll(() => flint.lines('ids')).toHaveLength(1);
  await flint.signal('SIGKILL');
  const orphans = flint.lines('pids')[0].split(' ').map(Number);
  expect(orphans.map(isAlive)).toEqual([true, true]);
  await flint.start();
  await expect.poll(() => flint.lines('ids')).toEqual(Array(2).fill(flint.lines('ids')[0]));
  expect([orphans.map(isAlive), flint.has('overlapped')]).toEqual([[false, false], false]);
  flint.write({ go: '' });
});

test("notes changed while the daemon is frozen and the kernel's queue is full are all reported", async () => {
  const config = hook('StatusChanged', 'cat >> events.jsonl', 'batch = true');
  const flint = await Watched.start({ ...MANY_ENTRIES, ...manyNotes(200, 'todo'), 'flint-hooks.toml': config });
  const pid = await flint.signal('SIGSTOP');
  // Linux queues 16,384 events, and merges one only with the one before it.
  for (let n = 0; n < 20_000; n++) utimesSync(flint.path(`Mesh/n${n % 2}.md`), n, n);
  flint.write({ ...manyNotes(200, 'done'), 'Mesh/Late/a.md': note('done') });
  process.kill(pid, 'SIGCONT');
  await expect.poll(() => flint.recorded().length, { interval: 250 }).toBe(201);
  expect(new Set((await flint.events()).map(({ payload }) => `${payload.path} ${payload.to}`)).size).toBe(201);
  await flint.write({ 'Mesh/Late/a.md': note('watched') }).expectEvents(['StatusChanged Mesh/Late/a.md done>watched']);
});

test('a note or folder that cannot be read for a while is neither empty nor deleted', async () => {
  const flint = Watched.make({ [A]: note('a'), 'Mesh/Sub/b.md': note('b') });
  await startWithFaults(flint);
  fault(flint, 'openSync', 'EIO /a.md');
  fault(flint, 'readdirSync', 'EACCES /Sub');
  await flint.write({ [A]: note('b') }).expectEvents([]);
  expect([(await flint.status()).status, await flint.problems()]).toEqual(['degraded', ['unreadable', 'unreadable']]);
  fault(flint, 'openSync');
  fault(flint, 'readdirSync');
  await flint.expectEvents(statusEdit(A, 'a', 'b'));
  await expect.poll(() => flint.problems()).toEqual([]);
});

test('a restart with nothing changed opens no note', async () => {
  const flint = await Watched.start(manyNotes(20, 'a'));
  await flint.wait();
  await flint.stop();
  fault(flint, 'openSync', 'EIO .md');
  await startWithFaults(flint);
  expect(await flint.status()).toMatchObject({ notes: 20, problems: [] });
});

test('at the watch limit it polls, and says so with the remedy', async () => {
  const flint = Watched.make({ 'Mesh/Sub/a.md': note('a') });
  fault(flint, 'watch', 'ENOSPC /Sub');
  await startWithFaults(flint);
  expect(await flint.status()).toMatchObject({
    status: 'degraded',
    problems: [{ kind: 'watch-limit', fix: expect.stringContaining('Raise') }],
  });
  await flint.write({ 'Mesh/Sub/a.md': note('b') }).expectEvents(statusEdit('Mesh/Sub/a.md', 'a', 'b'));
});

test.skipIf(process.platform !== 'linux' || lacks('prlimit'))(
  'on a full disk changes and results wait, and none is lost or repeated',
  async () => {
    const flint = await Watched.start(
      { [A]: note('a') },
      hook('StatusChanged', `echo $FLINT_TO >> runs; ${untilExists('go')}`),
    );
    const { pid } = await flint.status();
    const limitFileSize = (bytes) => execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`]);
    flint.write({ [A]: note('b') });
    await expect.poll(() => [flint.lines('runs'), flint.recorded().length]).toEqual([['b'], 3]);
    limitFileSize(1);
    flint.write({ go: '', [A]: note('c'), 'Mesh/new.md': note('new') });
    await expect.poll(() => flint.status()).toMatchObject({ status: 'degraded', problems: [{ kind: 'storage' }] });
    expect(await flint.fails('runtime', 'wait')).toContain('cannot write its database');
    limitFileSize('unlimited');
    await flint.wait();
    await expect.poll(() => flint.problems()).toEqual([]);
    await flint.expectEvents([
      ...statusEdit(A, 'a', 'b'),
      ...statusEdit(A, 'b', 'c'),
      ...creation('Mesh/new.md', 'new'),
    ]);
    expect(flint.lines('runs').sort()).toEqual(['b', 'c', 'new']);
  },
);

test('a database of garbage is set aside and rebuilt, without false events', async () => {
  const flint = await Watched.start({ [A]: note('a') });
  await flint.stop();
  for (const suffix of ['-wal', '-shm']) rmSync(flint.stateFile(`state.db${suffix}`), { force: true });
  for (const name of ['state.db', 'lock']) writeFileSync(flint.stateFile(name), 'garbage'.repeat(1000));
  expect((await flint.run(['runtime', 'start'])).stderr).toContain('damaged');
  const aside = readdirSync(flint.stateFile('')).find((name) => name.includes('.damaged-'));
  expect([readFileSync(flint.stateFile(aside), 'utf8'), await flint.problems()]).toEqual([
    'garbage'.repeat(1000),
    ['database'],
  ]);
  await flint.write({ [A]: note('b') }).expectEvents(statusEdit(A, 'a', 'b'));
});

test.each(['stopped', 'running'])(
  'queued runs survive damage to the snapshot while the runtime is %s',
  async (when) => {
    const flint = await Watched.start(manyNotes(50, 'a'));
    await flint.flint('runtime', 'pause');
    await flint.write({ 'Mesh/n1.md': note('b') }).fails('runtime', 'wait');
    if (when === 'stopped') await flint.stop();
    const file = flint.stateFile('state.db');
    // In another process, so that the connection is really closed afterwards. Its write empties the daemon's cache.
    const script = `const db = new (require('libsql'))(process.argv[1], { timeout: 5000 });
    db.exec("INSERT INTO settings VALUES ('x', '1'); PRAGMA wal_checkpoint(TRUNCATE)");
    console.log(db.prepare("SELECT rootpage FROM sqlite_master WHERE name = 'files'").get().rootpage)`;
    const page = Number(execFileSync(process.execPath, ['-e', script, file], { cwd: REPO }));
    const fd = openSync(file, 'r+');
    writeSync(fd, Buffer.alloc(4096, 0xff), 0, 4096, (page - 1) * 4096);
    closeSync(fd);

    if (when === 'stopped') await flint.start();
    else utimesSync(flint.path('Mesh/n2.md'), 1e9, 1e9);
    await expect
      .poll(() => flint.status())
      .toMatchObject({ status: 'paused', notes: 50, problems: [{ kind: 'database' }] });
    await flint.flint('runtime', 'resume');
    await flint.expectEvents(statusEdit('Mesh/n1.md', 'a', 'b'));
  },
);

test('a database from a newer version is refused untouched', async () => {
  const flint = await Watched.start();
  await flint.stop();
  const file = flint.stateFile('state.db');
  const db = new Sqlite(file);
  db.exec('PRAGMA user_version = 999; PRAGMA wal_checkpoint(TRUNCATE)');
  db.close();
  const before = readFileSync(file);
  expect(await flint.fails('runtime', 'start')).toContain('newer version');
  expect(readFileSync(file).equals(before)).toBe(true);
});
