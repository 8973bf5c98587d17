import { randomUUID } from 'node:crypto';
import { attempt } from '@flint/files/attempt';
import { decodeText, encodeText } from '@flint/files/text';

/** A function is called for each place where its variable stands. */
export type TemplateVariables = Record<string, string | (() => string)>;

/**
 * Fills `{{uuid}}`, `{{date}}` and the given variables into the bytes meant for the file `destination`.
 * Any other `{{…}}` stays, and so does every byte of a file that is not text.
 */
export function fillTemplate(bytes: Buffer, destination: string, variables: TemplateVariables = {}): Buffer {
  const decoded = decodeText(bytes);
  if (decoded.text.includes('\0')) return bytes;
  const values = new Map<string, TemplateVariables[string]>(
    Object.entries({ date: today, uuid: randomUUID, ...variables }),
  );
  const text = decoded.text.replace(/\{\{([\w.]+)\}\}/g, (written, name: string) => {
    const variable = values.get(name);
    if (variable === undefined) return written;
    const value = typeof variable === 'string' ? variable : variable();
    return /\.json$/i.test(destination) ? JSON.stringify(value).slice(1, -1) : value;
  });
  if (text === decoded.text) return bytes;
  // The file keeps its encoding, since "Windows-1252" is a guess for any old code page and only the same bytes suit them
  // all. If that encoding cannot hold a value, the file becomes UTF-8.
  return attempt(() => encodeText({ ...decoded, text })) ?? Buffer.from(text);
}

export function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
