// What actions do outside the notes. A webhook's URL, headers and reply may hold secrets, so messages quote none of them.
import { request as httpRequest, STATUS_CODES } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { errorCode, FlintError } from '@flint/files/error';
import type { Effect, Post } from '@flint/hooks/actions/action';
import { system } from '@flint/platform/system';

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MOST_REPLY_BYTES = 8 * 1024 * 1024;
const REASONS: Record<string, string> = {
  ECONNREFUSED: 'refused the connection',
  ECONNRESET: 'broke off the connection',
  ENOTFOUND: 'was not found',
  EAI_AGAIN: 'could not be looked up',
};

/** Says what was done. */
export async function carryOutEffect(effect: Exclude<Effect, { do: 'run' }>): Promise<string> {
  if (effect.do === 'post') return `${effect.server} answered ${await post(effect)}`;
  const quoted = `"${effect.text.slice(0, 200)}"`;
  const isShown = (await system.notify('Flint', effect.text)) === 'shown';
  return isShown ? `showed ${quoted}` : `found no desktop to show ${quoted}`;
}

/** Gives the status of a reply that is a success and has ended. */
function post({ url, server, headers, body, seconds }: Post): Promise<string> {
  let timer: NodeJS.Timeout | undefined;
  return new Promise<string>((resolve, reject) => {
    const request = (/^https:/i.test(url) ? httpsRequest : httpRequest)(url, {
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
