import { closeSync, fsync, openSync } from 'node:fs';
import { dirname } from 'node:path';

/** The flushes that have not begun, and so will cover whatever is done until they do. */
const due = new Map<string, Promise<void>>();

/** Makes a file's name durable. Windows and some network drives cannot, and do not need it. */
export function flushFolder(file: string): Promise<void> {
  const folder = dirname(file);
  const flush = due.get(folder) ?? Promise.resolve(folder).then(flushNow);
  due.set(folder, flush);
  return flush;
}

async function flushNow(folder: string): Promise<void> {
  due.delete(folder);
  try {
    const fd = openSync(folder, 'r');
    await new Promise((resolve) => fsync(fd, resolve));
    closeSync(fd);
  } catch {
    // The change itself is made.
  }
}
