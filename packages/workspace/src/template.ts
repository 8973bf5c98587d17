import { randomUUID } from 'node:crypto';
import { decodeText, encodeText } from '@flint/files';

/**
 * Fills `{{uuid}}`, `{{date}}` and the given variables into the bytes meant for the file `destination`.
 * Any other `{{…}}` stays, and so does every byte of a file that is not text.
 */
export function fillTemplate(bytes: Buffer, destination: string, variables: Record<string, string> = {}): Buffer {
  const decoded = decodeText(bytes);
  if (decoded.text.includes('\0')) return bytes;
  const values = new Map(Object.entries({ date: today(), ...variables }));
  const text = decoded.text.replace(/\{\{([\w.]+)\}\}/g, (written, name: string) => {
    const value = name === 'uuid' ? randomUUID() : values.get(name);
    if (value === undefined) return written;
    return /\.json$/i.test(destination) ? JSON.stringify(value).slice(1, -1) : value;
  });
  if (text === decoded.text) return bytes;
  // The old code page cannot hold every name.
  return decoded.encoding === 'windows-1252' ? Buffer.from(text) : encodeText({ ...decoded, text });
}

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}
