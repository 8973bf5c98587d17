import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { FlintError, messageOf } from '@flint/files/error';
import { FileLock } from '@flint/files/lock';
import { makeStateFolder } from '../state-folder.ts';

const LONGEST_WAIT_MS = 60_000;
const POLL_MS = 5;
/** A process with a long queue pauses this often, or no other would ever find the lock free. */
const LONGEST_STRETCH_MS = 250;
const PAUSE_MS = 3 * POLL_MS;

/** This process's callers, by root, which take turns in order. */
const queues = new Map<string, { last: Promise<unknown>; busySince: number; freeSince: number }>();
const locks = new Map<string, FileLock>();

/** Another writer kept the lock for longer than a person would wait. */
export class NotesLocked extends FlintError {}

/** Runs `work` while nothing else in Flint writes these notes or their journal. Not re-entrant. */
export function withNotesLock<T>(root: string, work: () => Promise<T>): Promise<T> {
  const queue = queues.get(root) ?? { last: Promise.resolve(), busySince: 0, freeSince: -PAUSE_MS };
  queues.set(root, queue);
  const turn = queue.last.then(async () => {
    if (performance.now() - queue.freeSince >= PAUSE_MS) queue.busySince = performance.now();
    if (performance.now() - queue.busySince > LONGEST_STRETCH_MS) {
      await setTimeout(PAUSE_MS);
      queue.busySince = performance.now();
    } else await setImmediate();
    const release = await acquire(root);
    try {
      return await work();
    } finally {
      release();
      queue.freeSince = performance.now();
    }
  });
  queue.last = Promise.allSettled([turn]).then(() => {});
  return turn;
}

async function acquire(root: string): Promise<() => void> {
  const deadline = performance.now() + LONGEST_WAIT_MS;
  do {
    const release = tryLock(root);
    if (release) return release;
    await setTimeout(POLL_MS * (1 + Math.random()));
  } while (performance.now() < deadline);
  throw new NotesLocked(
    `Another flint command is still changing the notes of ${root}.`,
    'Let it finish, then try again.',
  );
}

function tryLock(root: string): (() => void) | undefined {
  try {
    const file = join(makeStateFolder(root), 'notes.lock');
    const lock = locks.get(file) ?? new FileLock(file, 0);
    locks.set(file, lock);
    return lock.take() ? () => lock.release() : undefined;
  } catch (cause) {
    if (cause instanceof FlintError) throw cause;
    throw new FlintError(
      `No note is changed without a journal, and its folder cannot be used: ${messageOf(cause)}`,
      'Make that folder writable, or set FLINT_HOME to one that is.',
      { cause },
    );
  }
}
