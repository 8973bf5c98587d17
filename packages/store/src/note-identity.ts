import { contentHash } from '@flint/files/hash';
import type { KnownFile } from './snapshot.ts';

/** Most notes never have an event, so an identity is made only when needed. Every process makes the same one. */
export function identityOf({ identity, path, inode, stamp, hash }: KnownFile): string {
  return identity ?? contentHash([path, inode, stamp, hash].join('\0'));
}
