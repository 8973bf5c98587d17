import { readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InProcess } from '../../../test/support/in-process.ts';
import { note } from '../../../test/support/notes.ts';
import { isAlive, Watched } from '../../../test/support/watched.ts';
import { gatewayOf } from './gateway.ts';

test('the server starts once, keeps its token to its owner, and leaves runtimes running', async () => {
  const flint = await InProcess.start();
  expect(await flint.run(['server', 'status', '--json'])).toMatchObject({ code: 3 });
  const [first, second] = await Promise.all([0, 1].map(() => flint.json('server', 'start', '--port', '0')));
  expect(first).toEqual({
    url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+$/),
    token: expect.stringMatching(/^[\w-]{43}$/),
  });
  expect(second).toEqual(first);
  const record = `${flint.env.FLINT_HOME}/server/server.json`;
  expect(statSync(record).mode & 0o777).toBe(0o600);
  expect(JSON.parse(readFileSync(record, 'utf8'))).toMatchObject({ version: 1, ...first });
  const status = await flint.json('server', 'status');
  expect(status).toEqual({ status: 'running', url: first.url, pid: expect.any(Number), startedAt: expect.any(String) });

  const port = new URL(first.url).port;
  expect(await Watched.make().fails('server', 'start', '--port', port)).toContain('another program has it');
  expect(await flint.fails('server', 'start', '--port', String(port - 1))).toContain('already running');
  expect(await flint.json('server', 'stop')).toEqual({ wasRunning: true });
  expect(isAlive(status.pid)).toBe(false);
  expect(await flint.json('server', 'stop')).toEqual({ wasRunning: false });
  expect((await flint.status()).status).toBe('running');
});

test('a killed server is seen as stopped, and the next has a new token', async () => {
  const flint = InProcess.make();
  const { token } = await gatewayOf(flint);
  const { pid } = await flint.json('server', 'status');
  process.kill(pid, 'SIGKILL');
  await expect.poll(async () => (await flint.run(['server', 'status'])).code).toBe(3);
  const next = await gatewayOf(flint);
  expect(next.token).not.toBe(token);
  expect(await next.call('POST', '/shutdown')).toMatchObject({ status: 200, body: { status: 'stopping' } });
  await expect.poll(async () => (await flint.run(['server', 'status'])).code).toBe(3);
});

test('only /health and the page are open; Host, Origin and size are checked; no CORS', async () => {
  const flint = await InProcess.start();
  const { call, base, url, token } = await gatewayOf(flint);
  const anonymous = { headers: { Authorization: undefined } };
  expect((await call('GET', '/health', anonymous)).body).toEqual({
    status: 'ok',
    version: expect.any(String),
    runtimes: 1,
  });
  const page = await call('GET', '/', anonymous);
  expect(page.headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self'; /);
  expect(page.headers['content-security-policy']).not.toContain('unsafe');
  expect(page.body + (await call('GET', '/page/main.js', anonymous)).body).not.toContain(token);

  const guarded = [
    '',
    '/events',
    '/events/stream',
    '/runs',
    '/hooks',
    '/hooks/recorder',
    '/recipes',
    '/activity',
    '/upcoming',
    '/doctor',
  ].map((part) => `GET ${base}${part}`);
  const changing = [
    'POST /runtimes',
    `DELETE ${base}`,
    `POST ${base}/hooks`,
    `PUT ${base}/hooks/recorder`,
    ...['hooks/preview', 'hooks/recorder/run', 'runs/dismiss', 'runs/1/dismiss', 'runs/1/undo'].map(
      (part) => `POST ${base}/${part}`,
    ),
    `GET /page${base}/paths?of=1`,
    'GET /page/vocabulary',
    'POST /shutdown',
    'POST /page/tickets',
    'POST /page/token',
  ];
  for (const route of [...guarded, ...changing, 'GET /runtimes', `GET /runtimes?token=${token}`, 'GET /unknown']) {
    for (const Authorization of [undefined, 'Bearer wrong']) {
      expect((await call(...route.split(' '), { headers: { Authorization } })).status, route).toBe(401);
    }
  }
  for (const headers of [{ Host: 'example.invalid' }, { Origin: 'http://example.invalid' }, { Origin: 'null' }]) {
    for (const method of ['GET', 'OPTIONS']) {
      const refused = await call(method, '/health', { headers });
      expect(refused.status).toBe(403);
      expect(Object.keys(refused.headers).join()).not.toContain('access-control');
    }
  }
  expect((await call('GET', base, { headers: { Origin: url } })).status).toBe(200);
  const body = { on: 'FileChanged', command: 'x'.repeat(70_000) };
  for (const headers of [{}, { 'Transfer-Encoding': 'chunked' }]) {
    expect((await call('POST', `${base}/hooks`, { body, headers })).status).toBe(413);
  }
});

test('runtimes are started, listed, read and stopped', async () => {
  const flint = InProcess.make({ 'Mesh/a.md': note('todo') });
  const { call, get, base } = await gatewayOf(flint);
  expect(await get('/runtimes')).toEqual({ runtimes: [] });
  expect(await call('GET', base)).toMatchObject({
    status: 404,
    body: { error: expect.any(String), fix: expect.any(String) },
  });
  for (const body of ['{', '[]', {}, { path: 'relative' }, { path: flint.path('../nowhere') }]) {
    expect((await call('POST', '/runtimes', { body })).status).toBe(400);
  }
  const start = () => call('POST', '/runtimes', { body: { path: flint.root } });
  expect(await start()).toMatchObject({ status: 201, body: { path: flint.root, name: 'Test', status: 'running' } });
  expect((await start()).status).toBe(200);
  await flint.write({ 'Mesh/a.md': note('done') }).wait();
  expect(await get('/runtimes')).toEqual({ runtimes: [await flint.status()] });

  expect((await call('DELETE', base)).body.status).toBe('stopped');
  expect(await get('/runtimes')).toEqual({ runtimes: [] });
  expect(await get('/runtimes?all=true')).toEqual({ runtimes: [await get(base)] });
  const events = await flint.call('events.list');
  expect(await get(`${base}/events`)).toEqual({ events, hasMore: false });
  expect(await get(`${base}/events?before=4&limit=2`)).toEqual({ events: events.slice(1, 3), hasMore: true });
  expect(await get(`${base}/events?after=1&limit=2`)).toEqual({ events: events.slice(1, 3), hasMore: true });
  expect((await get(`${base}/events?search=${encodeURIComponent("%' OR 1 --")}`)).events).toEqual([]);
  expect((await get(`${base}/events?limit=-1`)).error).toContain('limit should be a whole number from 1 to 1000');
});

test.runIf(process.platform === 'linux')(
  'asking about a stopped runtime again and again opens no more files',
  async () => {
    const flint = await InProcess.start();
    await flint.stop();
    const { get, base } = await gatewayOf(flint);
    const { pid } = await flint.json('server', 'status');
    const openFiles = () => readdirSync(`/proc/${pid}/fd`).length;
    await get(base);
    const before = openFiles();
    for (let n = 0; n < 50; n++) await Promise.all([get(base), get(`${base}/events`)]);
    expect(openFiles()).toBeLessThan(before + 5);
  },
);
