import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { entriesOf } from '../disk.ts';

/** A hash of every name and byte in a folder, by which we know later whether someone has written in it. */
export function fingerprint(folder: string): string {
  const hash = createHash('sha256');
  for (const entry of entriesOf(folder)) {
    if (entry.name === '.DS_Store') continue;
    const path = join(folder, entry.name);
    hash.update(`\0${entry.name}\0`);
    if (entry.isDirectory()) hash.update(fingerprint(path));
    else if (entry.isSymbolicLink()) hash.update(readlinkSync(path));
    else if (entry.isFile()) hash.update(readFileSync(path));
  }
  return hash.digest('hex');
}
