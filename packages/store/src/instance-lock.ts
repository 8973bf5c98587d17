import { join } from 'node:path';
import { FileLock } from '@flint/files/lock';

/** Makes this process the only daemon of a state folder, and gives the way to let go; undefined when another is. */
export function takeInstanceLock(folder: string): (() => void) | undefined {
  const lock = new FileLock(join(folder, 'lock'), 100);
  return lock.take() ? () => lock.close() : undefined;
}
