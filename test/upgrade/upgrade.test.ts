import { appendFileSync, renameSync, rmSync } from 'node:fs';
import { MIGRATIONS } from '@flint/store/schema';
import Sqlite from 'libsql';
import { expect, test } from 'vitest';
import { Hub } from '../support/hub.ts';
import { note, statusEdit } from '../support/notes.ts';
import { Sandbox } from '../support/sandbox.ts';
import { hook, isAlive, Watched } from '../support/watched.ts';
import { FIRST_RELEASE, runnerOf, SECOND_RELEASE } from './released.ts';

const A = 'Mesh/a.md';

const released = runnerOf(FIRST_RELEASE);

function versionOf(flint) {
  const db = new Sqlite(flint.stateFile('state.db'));
  const { user_version } = db.prepare('PRAGMA user_version').get();
  db.close();
  return user_version;
}

test('this CLI reads, writes beside, and restarts the released daemon, and only the new daemon migrates', async () => {
  const hooks =
    hook('StatusChanged', 'echo $FLINT_TO >> runs; test -e mended', 'name = "log"') + hook('"post:*:update"', 'true');
  const flint = Watched.make({ [A]: note('todo') }, hooks);
  await released(flint, 'runtime', 'start');
  const { pid } = await flint.status();
  await flint.flint('note', 'set', 'a', 'status=done');
  await flint.expectEvents(statusEdit(A, 'todo', 'done'));

  const events = await flint.json('events');
  expect(events).toMatchObject(await released(flint, 'events', '--json'));
  expect(events.map(({ type }) => type)).toEqual(expect.arrayContaining(['StatusChanged', 'post:note:update']));
  expect(await flint.json('hooks', 'runs')).toMatchObject(await released(flint, 'hooks', 'runs', '--json'));
  await flint.flint('hooks', 'explain', events.find(({ type }) => type === 'StatusChanged').id);
  await flint.flint('events', '--note', 'a');
  await flint.flint('doctor');
  await flint.write({ mended: '' }).flint('hooks', 'retry', '--failed');
  await flint.wait();
  expect([flint.lines('runs'), versionOf(flint)]).toEqual([['done', 'done'], 1]);

  await flint.flint('runtime', 'restart');
  expect([isAlive(pid), versionOf(flint)]).toEqual([false, MIGRATIONS.length]);
  await flint.expectEvents([]);
  expect((await flint.json('events', '--limit', '100')).slice(0, events.length).map(({ id }) => id)).toEqual(
    events.map(({ id }) => id),
  );
  expect(await released(flint, 'runtime', 'status', '--json')).toMatchObject({ status: 'running', notes: 1 });
  await released(flint, 'runtime', 'stop');
});

test('queued runs survive the upgrade, and follow a note that was moved before it', async () => {
  const log = (name, more = '') => hook('StatusChanged', `cat >> ${name}`, `name = "${name}"\n${more}`);
  const flint = Watched.make({ [A]: note('todo') }, log('plain') + log('debounced', 'debounce = 1'));
  await released(flint, 'runtime', 'start');
  await flint.wait();
  await released(flint, 'runtime', 'pause');
  for (const status of ['doing', 'done']) await flint.write({ [A]: note(status) }).fails('runtime', 'wait');
  renameSync(flint.path(A), flint.path('Mesh/moved.md'));
  await flint.fails('runtime', 'wait');
  const { pid, queued } = await flint.status();
  await flint.stop();
  expect([isAlive(pid), queued, versionOf(flint)]).toEqual([false, 10, 1]);

  expect(await (await flint.start()).status()).toMatchObject({ status: 'paused' });
  await flint.flint('runtime', 'resume');
  await flint.expectEvents([
    ...statusEdit(A, 'todo', 'doing'),
    ...statusEdit(A, 'doing', 'done'),
    `FileRenamed Mesh/moved.md ${A}`,
  ]);
  const inputs = (name) => flint.lines(name).map((line) => JSON.parse(line));
  const moved = { path: 'Mesh/moved.md', exists: true };
  expect(inputs('plain')).toMatchObject(['doing', 'done'].map((to) => ({ event: { payload: { to } }, note: moved })));
  expect(inputs('debounced')).toMatchObject([
    { events: [{ payload: { to: 'doing' } }, { payload: { to: 'done' } }], note: moved },
  ]);
});

test('notes that are now read in another way give no event at the upgrade, nor a false one at their next save', async () => {
  const odd = {
    'Mesh/template.md': note('done', 'tags: <% tp.file.folder() %>\n'),
    'Mesh/brackets.md': note('done', 'tags: "[a, b]"\n'),
    'Mesh/broken.md': note('done', 'summary: Plan: ship it\n'),
    'Mesh/displaced.md': `Typed above.\n${note('done')}`,
    'Mesh/tasks.md': note('done', '', '- [x] Long done #later\n'),
    'Mesh/Essay (a conflicted copy of the will).md': note('done', '', 'An essay.\n'),
  };
  const copies = ['Mesh/a-DESKTOP-4F7K2LQ.md', 'Mesh/a (Conflicted copy MacBook Pro (2) 202411281430).md'];
  const all = { ...odd, ...Object.fromEntries(copies.map((path) => [path, note('done')])) };
  const flint = Watched.make({ [A]: note('todo'), ...all });
  await released(flint, 'runtime', 'start');
  await flint.wait();
  await flint.flint('runtime', 'restart');
  await flint.expectEvents([]);

  for (const path of Object.keys(all)) appendFileSync(flint.path(path), 'One more line.\n');
  await flint.expectEvents(Object.keys(odd).map((path) => `FileChanged ${path}`));
  for (const path of copies) rmSync(flint.path(path));
  await flint
    .write({ 'Mesh/broken.md': note('done', 'summary: "Plan: ship it"\n'), 'Mesh/displaced.md': note('done') })
    .expectEvents(['FileChanged Mesh/broken.md', 'FileChanged Mesh/displaced.md']);
  expect(await flint.status()).toMatchObject({ notes: 7, problems: [] });
});

test('a conflict copy that the release took for a note is resolved without an event', async () => {
  const copy = 'Mesh/a-DESKTOP-4F7K2LQ.md';
  const flint = Watched.make({ [A]: note('todo'), [copy]: note('done') });
  await released(flint, 'runtime', 'start');
  await flint.flint('runtime', 'restart');
  expect((await flint.status()).notes).toBe(1);
  rmSync(flint.path(copy));
  await flint.expectEvents([]);
});

test.each([
  ['first', FIRST_RELEASE],
  ['second', SECOND_RELEASE],
])(
  "all that the %s release stored opens unchanged, and the JSON that it printed is this one's too",
  async (_, release) => {
    const released = runnerOf(release);
    const box = new Sandbox();
    const hub = new Hub(box);
    hub.publish('me/api', { 'a.txt': '' });
    for (const kind of ['shard', 'mod']) {
      const install = [{ source: 'file.md', dest: `Mesh/${kind}.md`, force: true }];
      hub.publish(`me/${kind}`, {
        [`${kind}.yaml`]: JSON.stringify({ name: `A ${kind}`, version: '1.0.0', install }),
        'install/file.md': '{{uuid}}\n',
      });
    }
    for (const name of ['Other', 'Home']) await released(box, 'init', name);
    const flint = box.folder('(Flint) Home', {
      ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`Mesh/${name}.md`, note('todo', 'tags: [x]\n')])),
      'Mesh/(Export) E.md': '[[a]]\n',
    });
    const each = async (commands, run) => {
      for (const command of commands.trim().split(/,\s+/)) await run(command.split(' '));
    };
    await each(
      `shard install me/shard, mod install me/mod, connection add Other, workspace reference Hub ../hub,
     workspace addrepo api https://github.com/me/api, note delete b, note archive c, sync, export build,
     runtime start, runtime stop`,
      (words) => released(flint, ...words),
    );
    const inFlint = ['references', 'connections', 'repositories', 'packages', 'location'].map(
      (name) => `.flint/${name}.json`,
    );
    const files = [...inFlint, 'flint.json', 'flint.lock', 'Exports/E/_manifest.json', '../.flint-home/registry.json'];
    const stored = () => files.map((file) => flint.read(file).replace(/"synced": .*/, ''));
    const before = stored();
    await each(
      `list, export status, note list, note list --trashed, note show a, hooks list, hooks check, shard list, mod list,
     connection list, workspace list, workspace listrepo, events`,
      async (words) =>
        expect(await flint.json(...words), words.join(' ')).toMatchObject(await released(flint, ...words, '--json')),
    );
    expect(await flint.flint('runtime', 'logs')).toBe(await released(flint, 'runtime', 'logs'));
    await each('sync, shard check, note restore b, note restore c', (words) => flint.flint(...words));
    expect([stored(), flint.has('Mesh/b.md'), flint.has('Mesh/c.md')]).toEqual([before, true, true]);

    await released(flint, 'server', 'start', '--port', '0');
    const server = await released(flint, 'server', 'status', '--json');
    expect(await flint.json('server', 'status')).toMatchObject(server);
    await flint.flint('server', 'stop');
    expect(isAlive(server.pid)).toBe(false);
  },
);
