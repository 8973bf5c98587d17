import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** A real server on a free port, in the scratch home of a Flint. */
export async function gatewayOf(flint) {
  const { url, token } = await flint.json('server', 'start', '--port', '0');
  const base = `/runtimes/${(await flint.status()).id}`;

  /** Settles at the headers. A header given as undefined is left out. */
  const open = (method, path, { body, headers } = {}) =>
    new Promise((resolve, reject) => {
      const all = Object.entries({ Authorization: `Bearer ${token}`, ...headers }).filter(([, value]) => value);
      const sent = request(url + path, { method, headers: Object.fromEntries(all), agent: false }, resolve);
      onTestFinished(() => void sent.destroy());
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
