// A URL, its headers and the reply may all hold secrets. Messages therefore name at most the host, and quote nothing.
import { request as httpRequest, STATUS_CODES } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { errorCode, FlintError } from '@flint/files/error';
import type { ActionKeys } from '@flint/hooks/actions/schema';
import { HEADER, JSON_TEXT, URL_TEXT } from '@flint/hooks/templates/formats';
import type { ActionContext, Prepare } from './action.ts';

const TIMEOUT_SECONDS = 30;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MOST_REPLY_BYTES = 8 * 1024 * 1024;
const REASONS: Record<string, string> = {
  ECONNREFUSED: 'refused the connection',
  ECONNRESET: 'broke off the connection',
  ENOTFOUND: 'was not found',
  EAI_AGAIN: 'could not be looked up',
};

interface Post {
  url: URL;
  /** What messages call the server. */
  server: string;
  headers: Record<string, string>;
  body: string;
  seconds: number;
}

export const webhook: Prepare<'webhook'> = async (keys, context) => {
  const { render, input, secondsLeft } = context;
  const address = (await render.text(keys.webhook, URL_TEXT)).trim();
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    throw new FlintError(
      "The webhook's address is no http or https URL.",
      "Write its start in the action, or take it from env. A note's value can only be a part of it.",
    );
  }
  const url = new URL(address);
  const server = keys.webhook.toLowerCase().includes(url.host) ? url.host : 'the server';
  const headers: Post['headers'] = {
    'Content-Type': 'application/json',
    'User-Agent': 'Flint',
    'Idempotency-Key': input.event.id,
  };
  for (const [name, value] of Object.entries(keys.headers ?? {})) headers[name] = await render.text(value, HEADER);
  const body = await bodyOf(keys, context);
  const seconds = Math.min(keys.timeout ?? secondsLeft ?? TIMEOUT_SECONDS, secondsLeft ?? Number.POSITIVE_INFINITY);
  return {
    would: `POST ${Buffer.byteLength(body)} bytes of JSON to ${server}`,
    carryOut: async () => `${server} answered ${await post({ url, server, headers, body, seconds })}`,
  };
};

async function bodyOf({ json }: ActionKeys<'webhook'>, { render, input }: ActionContext): Promise<string> {
  if (json === undefined) return JSON.stringify(input);
  const isWrittenOut = typeof json === 'string' && /^\s*(?:\[|\{(?![{%]))/.test(json);
  if (!isWrittenOut) return JSON.stringify(await render.value(json));
  const text = await render.text(json, JSON_TEXT);
  try {
    JSON.parse(text);
    return text;
  } catch {
    throw new FlintError(
      '"json" did not give valid JSON.',
      'Write it as a table: json = { text = "{{ note.title }}" }.',
    );
  }
}

/** Gives the status of a reply that is a success and has ended. */
function post({ url, server, headers, body, seconds }: Post): Promise<string> {
  let timer: NodeJS.Timeout | undefined;
  return new Promise<string>((resolve, reject) => {
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method: 'POST',
      headers,
      agent: false,
    });
    const fail = (why: string, fix: string): void => {
      reject(new FlintError(`The webhook failed: ${server} ${why}.`, fix));
      request.destroy();
    };
    const failOn = (error: unknown): void => {
      const code = errorCode(error) ?? 'no reason given';
      fail(`${REASONS[code] ?? 'could not be reached'} (${code})`, 'Check the address, and that the server is up.');
    };
    timer = setTimeout(
      () =>
        fail(
          `did not finish its reply within ${Number(seconds.toFixed(1))} s`,
          'Check the server, or raise "timeout".',
        ),
      Math.min(seconds * 1000, LONGEST_TIMER_MS),
    );
    request.on('error', failOn).on('response', (reply) => {
      const { statusCode: code = 0 } = reply;
      const status = `${code} ${STATUS_CODES[code] ?? ''}`.trim();
      reply.on('error', failOn);
      if (code >= 300 && code < 400) return fail(`answered ${status}`, 'Give the address that it redirects to.');
      if (code < 200 || code >= 300)
        return fail(`answered ${status}`, 'Check the address, the headers and what is sent.');
      let bytes = 0;
      reply
        .on('end', () => resolve(status))
        .on('data', (chunk: Buffer) => {
          bytes += chunk.length;
          if (bytes > MOST_REPLY_BYTES)
            fail('sent a reply of more than 8 MiB', 'Use an address that gives a short reply.');
        });
    });
    request.end(body);
  }).finally(() => clearTimeout(timer));
}
