import { chmodSync, renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { note } from '../../../../test/support/notes.ts';
import { REPO, Sandbox } from '../../../../test/support/sandbox.ts';
import { untilExists, Watched } from '../../../../test/support/watched.ts';
import { webServer } from '../../../../test/support/web-server.ts';

const onDone = (name: string, actions: string, more = '') =>
  `[[hooks.StatusChanged]]\nname = "${name}"\nmatcher = { to = "done" }\n${more}\nactions = [${actions}]\n`;
const flintWith = (hooks: string, files = {}) =>
  Watched.make({ 'flint-hooks.toml': hooks, 'Mesh/A.md': note('todo'), ...files });
const LOG = '{ append = "- {{ note.title }}", note = "Mesh/Log.md" }';
const outcomes = (run) => [run.outcome, ...run.actions.map(({ action, outcome }) => `${action} ${outcome}`)];
const lastRun = async (flint, hook: string) => (await flint.json('hooks', 'runs', '--hook', hook)).at(-1);

test('a run is previewed, made, recorded action by action, and taken back whole', async () => {
  const flint = flintWith(onDone('finish', `{ set = { n = 2 } }, ${LOG}, { move = "Mesh/Done" }, { rename = "B" }`), {
    'Mesh/Index.md': '[[A]]\n',
  });
  const explained = await flint.flint('hooks', 'explain', 'A', '--set', 'status=done');
  for (const line of [' status: done', '+n: 2', '+- A', '+++ b/Mesh/Done/B.md', '+[[B]]'])
    expect(explained).toContain(line);
  expect(explained.match(/would .*/g)).toEqual([
    'would change Mesh/A.md',
    'would change Mesh/Log.md',
    'would move Mesh/A.md to Mesh/Done/A.md',
    'would move Mesh/Done/A.md to Mesh/Done/B.md, and update the links in 1 file',
  ]);
  expect(await flint.flint('hooks', 'test', 'finish', 'A')).toContain('+n: 2');
  expect((await flint.json('hooks', 'test', 'finish')).actions).toHaveLength(4);
  expect([flint.read('Mesh/A.md'), flint.has('Mesh/Log.md')]).toEqual([note('todo'), false]);
  expect(await flint.flint('hooks', 'list')).toMatch(/ COMMAND OR ACTIONS\n.* actions: set, append, move, rename/);

  await (await flint.start()).write({ 'Mesh/A.md': note('done') }).wait();
  expect(['Done/B', 'Log', 'Index'].map((name) => flint.read(`Mesh/${name}.md`))).toEqual([
    note('done', 'n: 2\n'),
    '- A\n',
    '[[B]]\n',
  ]);
  const run = await lastRun(flint, 'finish');
  expect(outcomes(run)).toEqual(['ok', 'set ok', 'append ok', 'move ok', 'rename ok']);
  expect(await flint.flint('hooks', 'runs', String(run.id))).toContain('3. move moved Mesh/A.md to Mesh/Done/A.md');

  await flint.flint('undo', '--run', String(run.id));
  expect([flint.read('Mesh/A.md'), flint.read('Mesh/Index.md'), flint.has('Mesh/Log.md')]).toEqual([
    note('done'),
    '[[A]]\n',
    false,
  ]);
});

test('a retry goes on at the failed action, even of an edited hook; after a success it starts afresh', async () => {
  const flint = await flintWith(onDone('h', `${LOG}, { run = "echo ran >> ran" }, { move = "Elsewhere" }`)).start();
  await flint.write({ 'Mesh/A.md': note('done') }).wait();
  const failed = await lastRun(flint, 'h');
  expect(outcomes(failed)).toEqual(['failed', 'append ok', 'run ok', 'move failed']);
  expect(failed.summary).toMatch(
    /action 3 \(move\): Elsewhere\/A.md is not among the Flint's notes. Choose a place in Mesh/,
  );

  const mended = `{ set = { a = 1 } }, ${LOG}, { run = "echo ran >> ran" }, { move = "Mesh/Done" }`;
  await flint.write({ 'flint-hooks.toml': onDone('h', mended) }).wait();
  const retry = async () => {
    await flint.flint('hooks', 'retry', String(failed.id));
    await flint.wait();
    return lastRun(flint, 'h');
  };
  const second = await retry();
  expect(outcomes(second)).toEqual(['ok', 'set ok', 'append earlier', 'run earlier', 'move ok']);
  expect(await flint.json('undo', '--list', '--run', String(second.id))).toHaveLength(3);
  const third = await retry();
  expect(outcomes(third)).toEqual(['ok', 'set unchanged', 'append ok', 'run ok', 'move unchanged']);
  expect([flint.lines('Mesh/Log.md'), flint.lines('ran')]).toEqual([
    ['- A', '- A'],
    ['ran', 'ran'],
  ]);
  expect(await flint.json('undo', '--list', '--run', String(third.id))).toHaveLength(1);
});

test('hooks on one note take turns, pass its operation hooks, and lose no count', async () => {
  const count = `{ set = { n = "{{ frontmatter.n | plus: 1 }}" } }`;
  const guard = `[[hooks."pre:*:update"]]\ncommand = 'echo "$FLINT_SOURCE" >> guarded'\n`;
  const files = { 'hooks/post-move.sh': 'touch moved' };
  const counters = ['a', 'b', 'c'].map((name) => onDone(name, count)).join('');
  const flint = await flintWith(onDone('file', '{ move = "Mesh/Done" }') + counters + guard, files).start();
  await flint.write({ 'Mesh/A.md': note('done') }).wait();
  expect(await flint.json('hooks', 'runs', '--failed')).toEqual([]);
  expect([flint.read('Mesh/Done/A.md'), flint.has('Mesh/A.md')]).toEqual([note('done', 'n: 3\n'), false]);
  expect([flint.lines('guarded').slice(0, 3), flint.has('moved')]).toEqual([Array(3).fill('hook'), true]);
});

test('actions follow a note that moves, and leave a newcomer with its name alone', async () => {
  const actions = `{ run = 'touch "$FLINT_NOTE_TITLE"; ${untilExists('go')}' }, { set = { seen = true } }`;
  const flint = await flintWith(onDone('h', actions, 'concurrency = 2'), {
    'Mesh/B.md': note('todo', 'b: 1\n'),
  }).start();
  flint.write({ 'Mesh/A.md': note('done'), 'Mesh/B.md': note('done', 'b: 1\n') });
  await expect.poll(() => flint.has('A') && flint.has('B')).toBe(true);
  renameSync(flint.path('Mesh/A.md'), flint.path('Mesh/Moved.md'));
  rmSync(flint.path('Mesh/B.md'));
  await expect.poll(async () => (await flint.json('events')).map(({ type }) => type)).toContain('FileDeleted');
  await flint.write({ 'Mesh/A.md': 'New A\n', 'Mesh/B.md': 'New B\n', go: '' }).wait();
  expect(['Moved', 'A', 'B'].map((name) => flint.read(`Mesh/${name}.md`))).toEqual([
    note('done', 'seen: true\n'),
    'New A\n',
    'New B\n',
  ]);
  expect(await flint.json('hooks', 'runs', '--failed')).toMatchObject([
    { summary: expect.stringContaining('Mesh/B.md no longer exists') },
  ]);
});

test("a batch edits each event's note and does the rest once, when no note has failed", async () => {
  const actions = `{ move = "Mesh/Done" }, ${LOG}, { run = "echo ran >> ran" }`;
  const others = { 'Mesh/B.md': note('todo'), 'Mesh/C.md': note('todo'), 'Mesh/Done/B.md': 'Taken\n' };
  const flint = await flintWith(onDone('h', actions, 'batch = true\ndebounce = 0.3'), others).start();
  await flint
    .write(Object.fromEntries(['A', 'B', 'C'].map((name) => [`Mesh/${name}.md`, note('done', `of: ${name}\n`)])))
    .wait();
  expect([flint.lines('Mesh/Log.md').sort(), flint.has('ran'), flint.read('Mesh/Done/B.md')]).toEqual([
    ['- A', '- C'],
    false,
    'Taken\n',
  ]);
  rmSync(flint.path('Mesh/Done/B.md'));
  await flint.wait();
  await flint.flint('hooks', 'retry', '--failed');
  await flint.wait();
  expect([flint.lines('Mesh/Log.md').sort(), flint.lines('ran')]).toEqual([['- A', '- B', '- C'], ['ran']]);
});

test('slow and failing actions hold up no other hook, and no secret is kept', async () => {
  const { url, received } = await webServer((request, response) => {
    if (request.url.includes('refuse')) response.writeHead(403).end(request.headers.authorization);
    else response.writeHead(200).write('and so on');
  });
  const post = (path: string) =>
    `{ webhook = "${url}/${path}/s3cret-path", headers = { Authorization = "{{ env.TOKEN }}" } }`;
  const loops =
    '{% assign r = (1..9999) | uniq %}{% for a in r %}{% for b in r %}{% assign c = b %}{% endfor %}{% endfor %}';
  const flint = flintWith(
    onDone('endless', post('endless'), 'timeout = 2') +
      onDone('refused', post('refuse')) +
      onDone('slow', `{ append = "${loops}" }`) +
      onDone('quick', '{ notify = "-{{ note.title }} <b>" }, { set = { quick = true } }'),
    { 'bin/notify-send': '#!/bin/sh\nprintf "%s\\n" "$@" >> "$0.args"\n' },
  );
  chmodSync(flint.path('bin/notify-send'), 0o755);
  await flint.run(['runtime', 'start'], {
    env: { TOKEN: 's3cret-token', PATH: `${flint.path('bin')}:${process.env.PATH}` },
  });
  await flint.write({ 'Mesh/A.md': note('done') }).wait();

  const runs = await flint.json('hooks', 'runs');
  const of = (hook: string) => runs.find((run) => run.hook === hook);
  expect(['endless', 'refused', 'slow', 'quick'].map((hook) => of(hook).outcome)).toEqual([
    'timeout',
    'failed',
    'failed',
    'ok',
  ]);
  expect(of('slow').summary).toContain('limit of 2 s');
  expect(of('quick').durationMs).toBeLessThan(of('slow').durationMs);
  expect(flint.read('Mesh/A.md')).toBe(note('done', 'quick: true\n'));
  if (process.platform === 'linux') expect(flint.lines('bin/notify-send.args')).toContain('-A &lt;b&gt;');
  expect(received.map(({ headers }) => headers.authorization)).toEqual(['s3cret-token', 's3cret-token']);
  expect(JSON.stringify(runs) + (await flint.log()) + (await flint.flint('hooks', 'list'))).not.toContain('s3cret');
});

test('actions go on under the last good configuration, also for events without a note', async () => {
  const start = '[[hooks.RuntimeStart]]\nactions = [{ create = "Mesh/Started", body = "{{ event.type }}" }]\n';
  const flint = await flintWith(start + onDone('h', LOG)).start();
  await flint.write({ 'flint-hooks.toml': '[[broken' }).wait();
  await flint.write({ 'Mesh/A.md': note('done') }).wait();
  expect([flint.read('Mesh/Started.md'), flint.read('Mesh/Log.md')]).toEqual(['RuntimeStart\n', '- A\n']);
});

test('a run that moves its note while the runtime stops is finished at the next start', async () => {
  const actions = `{ run = 'touch began; ${untilExists('go')}' }, { move = "Mesh/Done" }, { append = "x" }`;
  const flint = await flintWith(`${onDone('h', actions)}[[hooks.RuntimeStop]]\ncommand = "touch go"\n`).start();
  flint.write({ 'Mesh/A.md': note('done') });
  await expect.poll(() => flint.has('began')).toBe(true);
  await flint.stop();
  await (await flint.start()).wait();
  expect([flint.read('Mesh/Done/A.md'), await flint.json('hooks', 'runs', '--failed')]).toEqual([
    `${note('done')}x\n`,
    [],
  ]);
});

test('each note appends its line exactly once, though the daemon is killed at random', async () => {
  const args = [`${REPO}/scripts/soak-actions.mjs`, '--notes', '40', '--kills', '4', '--seed', '7'];
  const { code, stdout, stderr } = await new Sandbox().exec(process.execPath, args);
  expect([code, stdout], stderr).toEqual([0, expect.stringContaining('each of 40 notes')]);
});
