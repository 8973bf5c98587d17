import { chmodSync, rmSync } from 'node:fs';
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

test('a run is previewed, made, recorded action by action, retried, and taken back whole', async () => {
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

  await flint.start();
  await flint.write({ 'Mesh/Done': 'A file where the folder should be.', 'Mesh/A.md': note('done') }).wait();
  const failed = await lastRun(flint, 'finish');
  expect(outcomes(failed)).toEqual(['failed', 'set ok', 'append ok', 'move failed']);
  rmSync(flint.path('Mesh/Done'));
  await flint.flint('hooks', 'retry', String(failed.id));
  await flint.wait();
  expect(['Done/B', 'Log', 'Index'].map((name) => flint.read(`Mesh/${name}.md`))).toEqual([
    note('done', 'n: 2\n'),
    '- A\n',
    '[[B]]\n',
  ]);
  const run = await lastRun(flint, 'finish');
  expect(outcomes(run)).toEqual(['ok', 'set earlier', 'append earlier', 'move ok', 'rename ok']);
  expect(await flint.flint('hooks', 'runs', String(run.id))).toContain('3. move moved Mesh/A.md to Mesh/Done/A.md');

  await flint.flint('undo', '--run', String(run.id));
  expect([flint.read('Mesh/A.md'), flint.read('Mesh/Index.md'), flint.has('Mesh/Log.md')]).toEqual([
    note('done'),
    '[[A]]\n',
    false,
  ]);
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
  const log = await flint.log();
  expect(log.match(/(?<=Hook )(?:quick|slow)\b/g)).toEqual(['quick', 'slow']);
  expect(flint.read('Mesh/A.md')).toBe(note('done', 'quick: true\n'));
  if (process.platform === 'linux') expect(flint.lines('bin/notify-send.args')).toContain('-A &lt;b&gt;');
  expect(received.map(({ headers }) => headers.authorization)).toEqual(['s3cret-token', 's3cret-token']);
  expect(JSON.stringify(runs) + log + (await flint.flint('hooks', 'list'))).not.toContain('s3cret');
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

test('a save during a pre hook is in what the action writes, and each run of that hook has its post hook', async () => {
  const hooks = `${onDone('h', '{ set = { copy = "{{ note.body }}" } }')}
[[hooks."pre:*:update"]]
command = '''echo pre >> calls; test -e saved || { touch saved; echo Newer >> Mesh/A.md; }'''
[[hooks."post:*:update"]]
command = 'echo post >> calls'
`;
  const flint = await flintWith(hooks).start();
  await flint.write({ 'Mesh/A.md': note('done') }).wait();
  expect(flint.read('Mesh/A.md')).toMatch(/^copy: .*Newer/m);
  expect(flint.lines('calls')).toEqual(['pre', 'post', 'pre', 'post']);
});
