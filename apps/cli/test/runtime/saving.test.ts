import { execFileSync } from 'node:child_process';
import { appendFileSync, chmodSync, cpSync, mkdirSync, renameSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { creation, note, statusEdit } from '../../../../test/support/notes.ts';
import { Sandbox } from '../../../../test/support/sandbox.ts';
import { lacks } from '../../../../test/support/tools.ts';
import { hook, MANY_ENTRIES, RECORDER, Watched } from '../../../../test/support/watched.ts';

// The sleeps here are the pauses of the programs that are being imitated.
const A = 'Mesh/a.md';
const TAGGED = 'tags: [keep]\n';

const WAYS_TO_SAVE = {
  async 'truncate, pause, write'(flint, path, text) {
    flint.write({ [path]: '' });
    await sleep(500);
    flint.write({ [path]: text });
  },
  async 'write a temporary file, rename'(flint, path, text) {
    flint.write({ [`${path}.tmp`]: text });
    await sleep(30);
    renameSync(flint.path(`${path}.tmp`), flint.path(path));
  },
  async 'rename away, write anew'(flint, path, text) {
    renameSync(flint.path(path), flint.path(`${path}~`));
    await sleep(200);
    flint.write({ [path]: text });
    rmSync(flint.path(`${path}~`));
  },
  async 'write in chunks'(flint, path, text) {
    flint.write({ [path]: '' });
    for (const chunk of text.match(/[\s\S]{1,12}/g)) {
      appendFileSync(flint.path(path), chunk);
      await sleep(30);
    }
  },
};

describe.each([
  ['chokidar', {}],
  ['the source for large vaults', MANY_ENTRIES],
])('with %s', (_source, filler) => {
  const start = (files) => Watched.start({ ...filler, ...files });

  test('each way of saving gives one set of events', async () => {
    const flint = await start({ [A]: note('s0', TAGGED) });
    for (const [n, save] of Object.values(WAYS_TO_SAVE).entries()) {
      await save(flint, A, note(`s${n + 1}`, TAGGED, 'A body that takes several chunks to write.\n'));
      await flint.expectEvents(statusEdit(A, `s${n}`, `s${n + 1}`));
    }
  });

  test('the first note in a folder made an instant before is seen, a hundred times', async () => {
    const flint = await start({});
    const paths = Array.from({ length: 100 }, (_, n) => `Mesh/f${n}/deeper/n.md`);
    for (const [n, path] of paths.entries()) {
      flint.write({ [path]: note('new', '', `${n}\n`) });
      // Too slow to count as a burst, whose rescan would find them anyway.
      await sleep(8);
    }
    await flint.expectEvents(paths.flatMap((path) => creation(path, 'new')));
    await flint.write({ [paths[99]]: note('later') }).expectEvents(statusEdit(paths[99], 'new', 'later'));
  });

  test('a renamed folder of 150 gives only renames, and is watched under its new name', async () => {
    const same = Array.from({ length: 150 }, (_, n) => [`Mesh/Old/n${n}.md`, note('todo', TAGGED)]);
    const flint = await start(Object.fromEntries(same));
    renameSync(flint.path('Mesh/Old'), flint.path('Mesh/New'));
    await flint.expectEvents(same.map(([path]) => `FileRenamed ${path.replace('Old', 'New')} ${path}`));
    await flint
      .write({ 'Mesh/New/n1.md': note('done', TAGGED) })
      .expectEvents(statusEdit('Mesh/New/n1.md', 'todo', 'done'));
  });

  test('Mesh renamed and replaced, then removed and restored', async () => {
    const flint = await start({ [A]: note('s0'), 'Mesh/Sub/b.md': note('b') });
    renameSync(flint.path('Mesh'), flint.path('Backup'));
    cpSync(flint.path('Backup'), flint.path('Mesh'), { recursive: true });
    await flint.expectEvents([]);
    await flint.write({ [A]: note('s1') }).expectEvents(statusEdit(A, 's0', 's1'));

    rmSync(flint.path('Mesh'), { recursive: true });
    await flint.expectEvents([]);
    expect(await flint.status()).toMatchObject({
      status: 'degraded',
      notes: 2,
      problems: [{ kind: 'missing-folder' }],
    });
    cpSync(flint.path('Backup'), flint.path('Mesh'), { recursive: true });
    await flint.expectEvents(statusEdit(A, 's1', 's0'));
    await flint.write({ 'Mesh/Sub/b.md': note('c') }).expectEvents(statusEdit('Mesh/Sub/b.md', 'b', 'c'));
    expect((await flint.status()).status).toBe('running');
  });

  test('a FIFO, a symlink and a folder named like notes are none; a symlinked Mesh is watched', async () => {
    const flint = Watched.make({ ...filler, [A]: note('a'), 'Outside/o.md': note('o') });
    renameSync(flint.path('Mesh'), flint.path('.real'));
    symlinkSync('.real', flint.path('Mesh'));
    execFileSync('mkfifo', [flint.path('Mesh/before.md')]);
    await flint.start();
    execFileSync('mkfifo', [flint.path('Mesh/x.md')]);
    symlinkSync(flint.path('Outside/o.md'), flint.path('Mesh/link.md'));
    symlinkSync(flint.path('Outside'), flint.path('Mesh/Linked'));
    flint.write({ 'Mesh/folder.md/in.md': note('in'), [A]: note('b') });
    await flint.expectEvents([...creation('Mesh/folder.md/in.md', 'in'), ...statusEdit(A, 'a', 'b')]);
  });
});

test.skipIf(lacks('vim'))('vim, with backupcopy on and off', async () => {
  const flint = await Watched.start({ [A]: note('start', TAGGED) });
  for (const [from, to] of [
    ['start', 'yes'],
    ['yes', 'no'],
  ]) {
    await flint.exec('vim', [
      '-u',
      'NONE',
      '-i',
      'NONE',
      '-es',
      '-c',
      `set nocp writebackup backupskip= backupcopy=${to}`,
      '-c',
      `2s/${from}/${to}/`,
      '-c',
      'wq',
      A,
    ]);
    await flint.expectEvents(statusEdit(A, from, to));
  }
});

test('touch, chmod and the same bytes give nothing; the same size with the old mtime is seen, even after a stop', async () => {
  const flint = await Watched.start({ [A]: note('aaaa') });
  const oldTime = () => utimesSync(flint.path(A), 1e9, 1e9);
  chmodSync(flint.path(A), 0o600);
  flint.write({ [A]: note('aaaa') });
  oldTime();
  await flint.expectEvents([]);
  flint.write({ [A]: note('bbbb') });
  oldTime();
  await flint.expectEvents(statusEdit(A, 'aaaa', 'bbbb'));
  await flint.stop();
  flint.write({ [A]: note('cccc') });
  oldTime();
  await (await flint.start()).expectEvents(statusEdit(A, 'bbbb', 'cccc'));
});

test('moves fire no status or tag hook again', async () => {
  const flint = await Watched.start({ [A]: note('todo', TAGGED), 'Mesh/id.md': note('todo', 'id: 42\n') });
  const move = (from, to) => renameSync(flint.path(from), flint.path(to));
  mkdirSync(flint.path('Mesh/Archive'));
  move(A, 'Mesh/Archive/a.md');
  await flint.expectEvents([`FileRenamed Mesh/Archive/a.md ${A}`]);
  move('Mesh/Archive/a.md', 'Mesh/Archive/A.md');
  await flint.expectEvents(['FileRenamed Mesh/Archive/A.md Mesh/Archive/a.md']);
  move('Mesh/Archive/A.md', 'Mesh/b.md');
  flint.write({ 'Mesh/b.md': note('done', TAGGED, 'Another body too.\n') });
  await flint.expectEvents(['FileRenamed Mesh/b.md Mesh/Archive/A.md', ...statusEdit('Mesh/b.md', 'todo', 'done')]);

  // As a sync tool moves: a new file first, and then the old one goes.
  flint.write({ 'Mesh/synced.md': note('todo', 'id: 42\n', 'Edited on the way.\n') });
  await sleep(50);
  rmSync(flint.path('Mesh/id.md'));
  await flint.expectEvents(['FileRenamed Mesh/synced.md Mesh/id.md', 'FileChanged Mesh/synced.md']);

  await flint.stop();
  move('Mesh/b.md', 'Mesh/Archive/c.md');
  await (await flint.start()).expectEvents(['FileRenamed Mesh/Archive/c.md Mesh/b.md']);
});

test('a note that only reuses an inode is a new one', async () => {
  const flint = await Watched.start({ 'Mesh/b.md': note('old') });
  rmSync(flint.path('Mesh/b.md'));
  await flint
    .write({ 'Mesh/c.md': note('new') })
    .expectEvents(['FileDeleted Mesh/b.md', ...creation('Mesh/c.md', 'new')]);
});

test('a vault under a dot folder, with brackets in its path and decomposed names', async () => {
  const path = 'Mesh/Cafe\u0301.md';
  const config = RECORDER + hook('StatusChanged', 'touch matched', 'matcher = "Café.md"');
  const folder = new Sandbox().folder('.hidden/[my] {vault} *', {
    'flint.toml': '[flint]\nname = "Odd"\n',
    'flint-hooks.toml': config,
    [path]: note('a'),
  });
  const flint = await new Watched(folder.root, folder.env).start();
  await flint.write({ [path]: note('b') }).expectEvents(statusEdit(path, 'a', 'b'));
  expect(flint.has('matched')).toBe(true);
});
