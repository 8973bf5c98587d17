import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fillHistory } from '../../../test/support/history.ts';
import { InProcess } from '../../../test/support/in-process.ts';
import { brief, note, statusEdit } from '../../../test/support/notes.ts';
import { hook } from '../../../test/support/watched.ts';
import { messagesOf, routesOf } from './gateway.ts';

test('a route answers as its command does, on good input and on bad', async () => {
  const failing = hook('StatusChanged', 'false', 'name = "fails"');
  const flint = await InProcess.start({ 'Mesh/Plan.md': note('todo'), 'flint-hooks.toml': failing });
  await flint.write({ 'Mesh/Plan.md': note('done') }).wait();
  await flint.stop();
  const { call, base } = await routesOf(flint);
  const [{ id }] = await flint.call('events.list', { type: 'StatusChanged' });

  // The command, the route, its body, and either the key that holds the command's JSON or the status of the refusal.
  const cases = [
    [
      'events --note plan --type status* --since 1h',
      'GET /events?note=plan&type=status*&since=1h',
      undefined,
      'events',
    ],
    ['hooks runs --hook fails --failed', 'GET /runs?hook=fails&failed=true', undefined, 'runs'],
    ['hooks runs 1', 'GET /runs/1'],
    [`hooks explain ${id}`, `GET /events/${id}`],
    ['hooks list', 'GET /hooks', undefined, 'hooks'],
    ['doctor', 'GET /doctor'],
    ['events --note Plna', 'GET /events?note=Plna', undefined, 400],
    ['events -f --note Plna', 'GET /events/stream?note=Plna', undefined, 400],
    ['events --type Oops', 'GET /events?type=Oops', undefined, 400],
    ['hooks runs --since soon', 'GET /runs?since=soon', undefined, 400],
    ['hooks runs --hook typo', 'GET /runs?hook=typo', undefined, 400],
    ['hooks runs 9', 'GET /runs/9', undefined, 404],
    ['hooks upcoming --hook typo', 'GET /upcoming?hook=typo', undefined, 400],
    ['hooks retry 9', 'POST /runs/9/retry', undefined, 404],
    ['hooks retry', 'POST /runs/retry', {}, 400],
    ['hooks dismiss --failed --hook typo', 'POST /runs/dismiss', { failed: true, hook: 'typo' }, 400],
    ['hooks add TagAdded true --name fails', 'POST /hooks', { on: 'TagAdded', command: 'true', name: 'fails' }, 400],
    ['hooks disable typo', 'PATCH /hooks/typo', { enabled: false }, 404],
    ['hooks run typo --all', 'POST /hooks/typo/run', { notes: 'all' }, 404],
    ['hooks run fails Plna', 'POST /hooks/fails/run', { notes: ['Plna'] }, 400],
  ];
  for (const [command, route, body, expected] of cases) {
    const [method, path] = route.split(' ');
    const { code, stdout, stderr } = await flint.run([...command.split(' '), '--json']);
    const { status, body: answer } = await call(method, base + path, { body });
    if (typeof expected === 'number')
      expect([code, stderr, status], route).toEqual([1, `Error: ${answer.error}\n${answer.fix}\n`, expected]);
    else expect([code, JSON.parse(stdout), status], route).toEqual([0, expected ? answer[expected] : answer, 200]);
  }
});

test.each(['C:\\Users\\me\\No Flint', 'C:/No Flint', '\\\\?\\C:\\No Flint', '~/No Flint'])(
  'a start looks for the Flint at %s',
  async (path) => {
    const { call } = await routesOf(InProcess.make());
    const { status, body } = await call('POST', '/runtimes', { body: { path } });
    expect([status, body.error]).toEqual([400, expect.stringContaining('No Flint does not exist')]);
  },
);

test('a running runtime is read and stopped after its flint.toml has gone', async () => {
  const flint = await InProcess.start();
  const { call, get, base } = await routesOf(flint);
  rmSync(flint.path('flint.toml'));
  expect((await get(`${base}/events`)).events.map(brief)).toEqual(['RuntimeStart']);
  expect((await call('DELETE', base)).body.status).toBe('stopped');
});

test('a search ignores letter case in any alphabet, and has no wildcards', async () => {
  const flint = await InProcess.start();
  const { get, base } = await routesOf(flint);
  const paths = ['Mesh/Élan [1].md', 'Mesh/Заметка.md', 'Mesh/Straße^.md'];
  for (const path of paths) await flint.write({ [path]: path }).wait();
  const search = (text) => get(`${base}/events?type=FileCreated&search=${encodeURIComponent(text)}`);
  const found = async (text) => (await search(text)).events.map(({ payload }) => payload.path);
  expect(await Promise.all(['éLAN [1]', 'зАМ', 'Aße^'].map(found))).toEqual(paths.map((path) => [path]));
  expect(await Promise.all(['*', '?', '[a-z]'].map(found))).toEqual([[], [], []]);
  expect((await search('a'.repeat(13_000))).error).toContain('search should be at most 1000 characters');
});

test('a frozen runtime is shown as degraded', async () => {
  const flint = await InProcess.start();
  const { get } = await routesOf(flint);
  const pid = await flint.signal('SIGSTOP');
  const asked = Promise.all([get('/runtimes'), flint.json('runtime', 'list')]);
  const [answer, listed] = await asked.finally(() => process.kill(pid, 'SIGCONT'));
  expect(listed).toEqual(answer.runtimes);
  expect(answer.runtimes).toMatchObject([{ status: 'degraded', problems: [{ kind: 'runtime' }] }]);
});

test('hooks are added, retried, counted, disabled and removed', async () => {
  const flint = await InProcess.start({ 'Mesh/a.md': note('todo'), 'flint-hooks.toml': '' });
  const { call, get, base } = await routesOf(flint);
  const name = 'a/b 100% é';
  const body = { on: 'StatusChanged', name, command: 'test -e mended', matcher: { to: 'done' } };
  expect(await call('POST', `${base}/hooks`, { body })).toMatchObject({ status: 201, body });
  expect((await call('POST', `${base}/hooks`, { body: { ...body, timout: 1 } })).body.error).toContain('"timeout"');
  await flint.write({ 'Mesh/a.md': note('done') }).wait();
  expect(await get(`${base}/runs?failed=true`)).toEqual({ runs: [await get(`${base}/runs/1`)], hasMore: false });
  expect((await get(`${base}/events?runs=failed`)).events.map(brief)).toEqual(['StatusChanged Mesh/a.md todo>done']);

  expect(await call('POST', `${base}/runs/retry`, { body: { failed: true, hook: 'a/b' } })).toMatchObject({
    status: 400,
    body: { error: 'There is no hook named "a/b".' },
  });
  flint.write({ mended: '' });
  expect(await call('POST', `${base}/runs/retry`, { body: { failed: true } })).toMatchObject({ status: 202 });
  await flint.wait();
  const activity = await get(`${base}/activity?period=week`);
  const times = { meanMs: expect.any(Number), maxMs: expect.any(Number) };
  expect(activity).toEqual({
    from: expect.any(String),
    bucketMs: 21_600_000,
    hooks: [{ hook: name, runs: 2, failures: 1, ...times, buckets: expect.objectContaining({ length: 28 }) }],
  });
  expect(activity.hooks[0].buckets.slice(-2).reduce((sum, { runs }) => sum + runs, 0)).toBe(2);

  await call('POST', `${base}/hooks`, { body: { on: 'Schedule', name: 'yearly', cron: '@yearly', command: 'true' } });
  const { upcoming } = await get(`${base}/upcoming?hook=yearly&limit=2`);
  expect(upcoming).toMatchObject(Array(2).fill({ hook: 'yearly', type: 'Schedule', detail: '@yearly' }));
  await call('DELETE', `${base}/hooks/yearly`);

  const address = `${base}/hooks/${encodeURIComponent(name)}`;
  expect((await call('PATCH', address, { body: { enabled: false } })).body.enabled).toBe(false);
  expect(await get(`${base}/hooks`)).toEqual({ hooks: await flint.call('hooks.list') });
  expect((await call('DELETE', address)).status).toBe(200);
  expect((await call('DELETE', address)).status).toBe(404);
  expect((await call('POST', `${base}/runs/99/retry`)).status).toBe(404);
});

test('the stream starts at the present, and resumes from the last id with no gap or repeat', async () => {
  const flint = await InProcess.start({ 'Mesh/a.md': note('todo') }, hook('FileChanged', 'true'));
  const { open, base } = await routesOf(flint);
  const first = await open('GET', `${base}/events/stream`);
  expect(first.headers['content-type']).toBe('text/event-stream');
  const messages = messagesOf(first);
  flint.write({ 'Mesh/a.md': note('doing') });
  await expect
    .poll(() => messages().map(({ event }) => brief(event)))
    .toEqual(statusEdit('Mesh/a.md', 'todo', 'doing'));
  first.destroy();

  await flint.write({ 'Mesh/a.md': note('review') }).wait();
  const headers = { 'Last-Event-ID': messages().at(-1).id };
  const resumed = messagesOf(await open('GET', `${base}/events/stream`, { headers }));
  flint.write({ 'Mesh/a.md': note('done') });
  await expect
    .poll(() => resumed().map(({ event }) => brief(event)))
    .toEqual([...statusEdit('Mesh/a.md', 'doing', 'review'), ...statusEdit('Mesh/a.md', 'review', 'done')]);
});

test('a reader that stalls holds nobody up and misses nothing, and streams are bounded', async () => {
  const flint = await InProcess.start();
  await flint.stop();
  fillHistory(flint.stateFile('state.db'), 1000, [], 'x'.repeat(5000));
  const { open, call, base } = await routesOf(flint);
  const stalled = await open('GET', `${base}/events/stream?after=0`);
  const others = await Promise.all(Array.from({ length: 31 }, () => open('GET', `${base}/events/stream`)));
  expect((await call('GET', `${base}/events/stream`)).status).toBe(503);
  for (const other of others) other.destroy();
  await expect.poll(async () => (await open('GET', `${base}/events/stream`)).statusCode).toBe(200);

  const messages = messagesOf(stalled);
  await expect.poll(() => messages().length, { interval: 500 }).toBe(3002);
  expect(messages().every(({ id }, at) => id === String(at + 1))).toBe(true);
});

test('a hook is read, previewed, replaced and applied, unless it changed meanwhile; a run is undone', async () => {
  const config = '[[hooks.StatusChanged]]\nname = "a/b"\ntimeout = "5m"\nactions = [{ set = { due = 2026-03-04 } }]\n';
  const flint = await InProcess.start({ 'Mesh/a.md': note('done'), 'flint-hooks.toml': config });
  const { call, get, base } = await routesOf(flint);
  const send = (method, path, body?) => call(method, base + path, { body });
  const { on, keys, revision } = await get(`${base}/hooks/a%2Fb`);
  expect(keys).toEqual({ name: 'a/b', timeout: '5m', actions: [{ set: { due: '2026-03-04' } }] });
  expect(await get(`${base}/recipes`)).toEqual({ recipes: await flint.call('hooks.recipes') });
  const { body: preview } = await send('POST', '/hooks/preview', { on, ...keys });
  expect(preview).toMatchObject({ total: 1, runs: [{ path: 'Mesh/a.md', actions: [{ outcome: 'ok' }] }] });

  for (const [method, path, body, status] of [
    ['PUT', '/hooks/a%2Fb', { on, ...keys }, 400],
    ['PUT', '/hooks/a%2Fb', { on, ...keys, revision, matcher: { to: null } }, 400],
    ['PUT', '/hooks/a%2Fb', { on, ...keys, revision: 'old' }, 409],
    ['PUT', '/hooks/none', { on, ...keys, revision }, 404],
    ['POST', '/hooks/preview', { on: 'RuntimeStart', command: 'true' }, 400],
    ['POST', '/hooks/a%2Fb/run', {}, 400],
    ['POST', '/hooks/a%2Fb/run', { notes: 'all', revision: 'old' }, 409],
    ['POST', '/runs/9/undo', {}, 404],
  ]) {
    expect(await send(method, path, body), path).toMatchObject({ status, body: { fix: expect.any(String) } });
  }
  expect(flint.read('flint-hooks.toml')).toBe(config);

  flint.write({ 'flint-hooks.toml': `# Added meanwhile.\n${config}` });
  const { body: saved } = await send('PUT', '/hooks/a%2Fb', { on, ...keys, revision, matcher: { to: '!todo' } });
  expect(saved.warnings).toMatchObject([{ fix: 'Write { not = "todo" }.' }]);
  await send('PUT', '/hooks/a%2Fb', { on, ...keys, revision: saved.revision });
  expect(flint.read('flint-hooks.toml')).toMatch(/^# Added meanwhile/);
  const { body: applied } = await send('POST', '/hooks/a%2Fb/run', { notes: ['a'] });
  await flint.wait();
  const undo = (body?) => send('POST', `/runs/${applied.runs[0].id}/undo`, body);
  expect((await undo({ dryRun: true })).body.changes[0].diff).toContain('-due: 2026-03-04');
  expect(flint.read('Mesh/a.md')).toContain('due:');
  await undo();
  expect(flint.read('Mesh/a.md')).toBe(note('done'));
  expect((await undo()).body.error).toContain('undone already');
});
