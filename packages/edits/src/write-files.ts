import type { Made } from './commit/commit.ts';
import { write } from './commit/queue.ts';
import { writesBetween } from './plan/writes.ts';
import { inheritedOrigin } from './session.ts';

/** What a file is to hold. Without bytes it is deleted. */
export interface FileContent {
  path: string;
  bytes: Buffer | undefined;
  /** The permissions of a file that is new. */
  mode?: number;
}

/**
 * Creates, edits and deletes files as one operation in the journal, without operation hooks. `plan` is called with the
 * notes lock held, and again if a file that it read changes before the write. `read` gives undefined for a missing file.
 * A write after the first that cannot be made is in the result's `failed`.
 */
export function writeFiles(
  root: string,
  name: string,
  warn: (text: string) => void,
  plan: (read: (path: string) => Buffer | undefined) => FileContent[],
): Promise<Made> {
  return write({ root, origin: inheritedOrigin(root), tell: ({ text }) => warn(text) }, async (places) => {
    const fileAt = (path: string) => (places.disk.stat(path) ? places.read(path) : undefined);
    const writes = plan((path) => fileAt(path)?.bytes).flatMap(({ path, bytes, mode }) => {
      const source = fileAt(path);
      if (!source && bytes && places.disk.lstat(path)) places.checkFree(path);
      return writesBetween(source, bytes && path, bytes, mode);
    });
    return { name, writes };
  });
}
