import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { hashOf } from '@flint/files';

const READ_AT_ONCE_BYTES = 4 * 1024 * 1024;

export async function hashOfFile(file: string): Promise<string> {
  if (statSync(file).size <= READ_AT_ONCE_BYTES) return hashOf(readFileSync(file));
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file)) hash.update(chunk);
  return hash.digest('hex');
}
