// A URL and its headers may hold secrets. Messages therefore name at most the host, and quote nothing.
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import type { JsonValue } from '@flint/notes/values';
import * as z from 'zod/mini';
import { key, seconds, text } from '../../config/schema.ts';
import { HEADER, JSON_TEXT, URL_TEXT } from '../../templates/formats.ts';
import { type ActionContext, declareAction, described } from '../action.ts';

const TIMEOUT_SECONDS = 30;

export const webhook = declareAction({
  label: 'Call a webhook',
  schema: z.strictObject({
    webhook: described(text('a URL in quotes'), "POSTs the hook's input to a URL."),
    json: key(z.any() as z.ZodMiniType<JsonValue>, "What to send in place of the hook's input."),
    headers: key(
      z.record(z.string(), z.string({ error: 'text in quotes' }), { error: 'a table such as { Authorization = "…" }' }),
      'HTTP headers.',
    ),
    timeout: key(seconds('refused'), 'Seconds to wait for the whole reply; 30 by default.'),
  }),
  changes: 'nothing',
  *faults(keys) {
    if (!/^(?:https?:\/\/|\{[{%])/i.test(keys.webhook))
      yield ['webhook', '"webhook" must start with https:// or http://.'];
    if (Object.keys(keys.headers ?? {}).some((name) => !/^[\w.-]+$/.test(name)))
      yield ['headers', 'the name of a header may hold only letters, digits and hyphens.'];
  },
  async plan(keys, context) {
    const { render, input, secondsLeft } = context;
    const url = (await render.text(keys.webhook, URL_TEXT)).trim();
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      throw new FlintError(
        "The webhook's address is no http or https URL.",
        "Write its start in the action, or take it from env. A note's value can only be a part of it.",
      );
    }
    const { host } = new URL(url);
    const server = keys.webhook.toLowerCase().includes(host) ? host : 'the server';
    const headers: Record<string, string> = {
      'Content-Type': 'application/json',
      'User-Agent': 'Flint',
      'Idempotency-Key': input.event.id,
    };
    for (const [name, value] of Object.entries(keys.headers ?? {})) headers[name] = await render.text(value, HEADER);
    const body = await bodyOf(keys.json, context);
    const limit = Math.min(keys.timeout ?? secondsLeft ?? TIMEOUT_SECONDS, secondsLeft ?? Number.POSITIVE_INFINITY);
    const would = `POST ${Buffer.byteLength(body)} bytes of JSON to ${server}`;
    return { do: 'post', would, url, server, headers, body, seconds: limit };
  },
});

async function bodyOf(json: JsonValue | undefined, { render, input }: ActionContext): Promise<string> {
  if (json === undefined) return JSON.stringify(input);
  const isWrittenOut = typeof json === 'string' && /^\s*(?:\[|\{(?![{%]))/.test(json);
  if (!isWrittenOut) return JSON.stringify(await render.value(json));
  const rendered = await render.text(json, JSON_TEXT);
  if (attempt(() => JSON.parse(rendered)) !== undefined) return rendered;
  throw new FlintError('"json" did not give valid JSON.', 'Write it as a table: json = { text = "{{ note.title }}" }.');
}
