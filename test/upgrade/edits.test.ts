// What the second release stored about edits, timers and agents.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { note } from '../support/notes.ts';
import { REPO } from '../support/sandbox.ts';
import { snapshot } from '../support/snapshot.ts';
import { Watched } from '../support/watched.ts';
import { runnerOf, SECOND_RELEASE } from './released.ts';

const A = 'Mesh/a.md';
const released = runnerOf(SECOND_RELEASE);
const onDone = (name: string, actions: string, more = '') =>
  `[[hooks.StatusChanged]]\nname = "${name}"\nmatcher = { to = "done" }\n${more}\nactions = [${actions}]\n`;

test('timers, queued runs and the progress of a failed run survive, and the upgrade gives no event', async () => {
  const log = '{ note = "Mesh/Log.md", heading = "Log", append = "- {{ note.link }}" }';
  const hooks = [
    onDone(
      'halfway',
      `${log}, { skip_missing = true, add = { tags = "x" } }, { run = "test -e mended" }, { set = { n = 1 } }`,
    ),
    onDone('later', '{ archive = true }', 'for = "3d"'),
    '[[hooks.DateReached]]\nname = "due"\nmatcher = { field = "due" }\nactions = [{ notify = "Due" }]\n',
  ];
  const due = new Date(Date.now() + 2 * 86_400_000).toISOString().slice(0, 10);
  const flint = Watched.make({ [A]: note('todo', `due: ${due}\n`), 'Mesh/b.md': note('todo') }, hooks.join(''));
  await released(flint, 'runtime', 'start');
  await released(flint, 'note', 'set', 'a', 'status=done');
  await released(flint, 'runtime', 'wait');
  await released(flint, 'runtime', 'pause');
  await released(flint, 'note', 'set', 'b', 'status=done');
  await expect.poll(async () => (await released(flint, 'hooks', 'upcoming', '--json')).length).toBe(3);
  const stored = (run) =>
    Promise.all([run('hooks', 'upcoming'), run('events', '--type', 'File*'), run('undo', '--list')]);
  const before = await stored((...args) => released(flint, ...args, '--json'));

  await flint.write({ mended: '' }).flint('runtime', 'restart');
  expect(await stored((...args) => flint.json(...args))).toMatchObject(before);
  await flint.flint('runtime', 'resume');
  await flint.flint('hooks', 'retry', '--failed');
  await flint.wait();
  const runs = await flint.json('hooks', 'runs', '--hook', 'halfway');
  expect(runs.map(({ actions }) => actions.map(({ outcome }) => outcome).join(' ')).sort()).toEqual([
    'earlier earlier ok ok',
    'ok ok failed',
    'ok ok ok ok',
  ]);
  expect(flint.read('Mesh/Log.md').match(/\[\[.\]\]/g)).toEqual(['[[a]]', '[[b]]']);
});

test('each release undoes what the other wrote, and one that was killed is finished', async () => {
  const flint = Watched.make({ [A]: note('todo'), 'Mesh/l.md': '[[a]]\n' });
  const mesh = () => snapshot(flint.path('Mesh'));
  const first = mesh();
  await released(flint, 'note', 'move', 'a', 'Sub/b');
  await flint.flint('note', 'set', 'b', 'status=done');
  await released(flint, 'undo');
  const preload = join(REPO, 'test/support/kill-writer.cjs');
  for (let step = 1; !flint.read('Mesh/Sub/b.md').includes('\v'); step++) {
    const args = ['-r', preload, SECOND_RELEASE, 'note', 'set', 'b', 'status=in-progress'];
    expect((await flint.exec(process.execPath, args, { env: { KILL_AT_STEP: String(step) } })).code).toBe(null);
  }
  expect((await flint.run(['note', 'list'])).stderr).toContain('An interrupted update');
  while ((await flint.json('undo', '--list')).some(({ operation, undoneBy }) => operation !== 'undo' && !undoneBy))
    await flint.flint('undo');
  expect(mesh()).toEqual(first);
});

test("locked hooks stay locked, and an agent's session is listed as it was", async () => {
  const flint = Watched.make({ [A]: note('todo') });
  await released(flint, 'agent', 'run', '--goal', 'Finish', '--', 'flint', 'note', 'set', 'a', 'status=done');
  await released(flint, 'hooks', 'lock');
  expect(await flint.json('agent', 'list')).toMatchObject(await released(flint, 'agent', 'list', '--json'));
  expect((await flint.json('agent', 'list'))[0].notes).toEqual([A]);
  expect((await (await flint.start()).status()).problems).toEqual([]);
  flint.write({ 'flint-hooks.toml': `${flint.read('flint-hooks.toml')}# Changed\n` });
  await expect.poll(async () => (await flint.status()).problems[0]?.message).toContain('The hooks are locked');
});
