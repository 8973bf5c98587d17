import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { hashOf } from './hash.ts';

const READ_AT_ONCE_BYTES = 4 * 1024 * 1024;

/** The SHA-256 of a file, which may be larger than memory. */
export async function hashOfFile(file: string): Promise<string> {
  if (statSync(file).size <= READ_AT_ONCE_BYTES) return hashOf(readFileSync(file));
  const sum = createHash('sha256');
  for await (const chunk of createReadStream(file)) sum.update(chunk);
  return sum.digest('hex');
}
