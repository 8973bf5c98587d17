import { createHash, hash } from 'node:crypto';

/** SHA-256. Stored names and ids are made from it, so the algorithm must not change. */
export function hashOf(content: string | Buffer, encoding: 'hex' | 'base64url' = 'hex'): string {
  return hash('sha256', content, encoding);
}

/** The SHA-256 of content that comes in parts. */
export function hashOfParts(parts: Iterable<string | Buffer>): string {
  const sum = createHash('sha256');
  for (const part of parts) sum.update(part);
  return sum.digest('hex');
}

/** The first 132 bits of the SHA-256, by which the store and the journal know a note's bytes. */
export function contentHash(content: string | Buffer): string {
  return hashOf(content, 'base64url').slice(0, 22);
}

/** The name that git gives these bytes. */
export function gitBlobId(bytes: Buffer): string {
  return createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

/** Whether these bytes have this hash, or had it before git turned their line ends into those of Windows. */
export function matchesHash(bytes: Buffer, hash: string | undefined): boolean {
  if (hashOf(bytes) === hash) return true;
  return (
    bytes.includes('\r\n') && hashOf(Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1')) === hash
  );
}
