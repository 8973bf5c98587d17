import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { getRequestListener } from '@hono/node-server';
import { onTestFinished } from 'vitest';
import { createApp } from '../src/app.ts';

/** A real server on a free port, in the scratch home of a Flint. */
export async function gatewayOf(flint) {
  return clientOf(flint, await flint.json('server', 'start', '--port', '0'));
}

/** The same routes in the test's own process, for a Flint that is `InProcess`. */
export async function routesOf(flint) {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  const { port } = server.address();
  server.on(
    'request',
    getRequestListener(createApp({ port, token: 'secret' }).fetch, { overrideGlobalObjects: false }),
  );
  return clientOf(flint, { url: `http://127.0.0.1:${port}`, token: 'secret' });
}

async function clientOf(flint, { url, token }) {
  const base = `/runtimes/${(await flint.status()).id}`;

  /** Settles at the headers. A header given as undefined is left out. */
  const open = (method, path, { body, headers } = {}) =>
    new Promise((resolve, reject) => {
      const all = Object.entries({ Authorization: `Bearer ${token}`, ...headers }).filter(([, value]) => value);
      const sent = request(url + path, { method, headers: Object.fromEntries(all), agent: false }, resolve);
      onTestFinished(() => void sent.destroy());
      // Without its own global Request, which `routesOf` keeps out of this process, Hono needs a length on a DELETE.
      if (method === 'DELETE') sent.setHeader('Content-Length', 0);
      sent.on('error', reject).end(typeof body === 'object' ? JSON.stringify(body) : body);
    });
  const call = async (method, path, options?) => {
    const response = await open(method, path, options);
    const answer = await text(response);
    const isJson = answer !== '' && response.headers['content-type']?.includes('json');
    return { status: response.statusCode, headers: response.headers, body: isJson ? JSON.parse(answer) : answer };
  };
  return { url, token, base, open, call, get: async (path) => (await call('GET', path)).body };
}

/** Starts reading a stream. The function gives its messages so far. */
export function messagesOf(response) {
  let received = '';
  response.on('error', () => {});
  response.setEncoding('utf8').on('data', (part) => {
    received += part;
  });
  return () =>
    [...received.matchAll(/^id: (\d+)\ndata: (.*)\n\n/gm)].map(([, id, data]) => ({ id, event: JSON.parse(data) }));
}
