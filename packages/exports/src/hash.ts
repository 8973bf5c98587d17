import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';

const READ_AT_ONCE_BYTES = 4 * 1024 * 1024;

export function hashOf(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

export async function hashOfFile(file: string): Promise<string> {
  if (statSync(file).size <= READ_AT_ONCE_BYTES) return hashOf(readFileSync(file));
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file)) hash.update(chunk);
  return hash.digest('hex');
}
