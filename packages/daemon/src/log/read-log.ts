import { closeSync, fstatSync, openSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { attempt } from '@flint/files/attempt';
import { isMissing } from '@flint/files/error';
import { stateFolder } from '@flint/store/state-folder';

const FOLLOW_EVERY_MS = 100;
const SHOWN_BEFORE_FOLLOWING = 20;

/** A line of the log: pino's keys, and more that depend on the message. */
export interface LogEntry {
  /** 30 is info, 40 a warning, 50 an error. */
  level: number;
  time: number;
  msg: string;
}

export function logFiles(root: string): { current: string; previous: string } {
  const current = join(stateFolder(root), 'runtime.log');
  return { current, previous: `${current}.1` };
}

/** All that is kept, oldest first. */
export function readLog(root: string): LogEntry[] {
  const { current, previous } = logFiles(root);
  return [previous, current].flatMap((file) => entriesIn(ifPresent(() => readFileSync(file, 'utf8')) ?? ''));
}

/** The latest entries, and then each new one as it is written, across rotations of the file. */
export async function* followLog(root: string, signal?: AbortSignal): AsyncGenerator<LogEntry> {
  const { current } = logFiles(root);
  let fd: number | undefined;
  let unfinished = Buffer.alloc(0);
  try {
    for (let from = -SHOWN_BEFORE_FOLLOWING; !signal?.aborted; from = 0, await setTimeout(FOLLOW_EVERY_MS)) {
      fd ??= ifPresent(() => openSync(current, 'r'));
      if (fd === undefined) continue;
      const wasRotated = ifPresent(() => statSync(current).ino) !== fstatSync(fd).ino;
      const bytes = Buffer.concat([unfinished, readFileSync(fd)]);
      const end = bytes.lastIndexOf('\n') + 1;
      unfinished = bytes.subarray(end);
      yield* entriesIn(bytes.toString('utf8', 0, end)).slice(from);
      if (wasRotated) {
        closeSync(fd);
        fd = undefined;
      }
    }
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function entriesIn(text: string): LogEntry[] {
  return text.split('\n').flatMap((line) => {
    // A full disk may have cut a line short.
    const entry = attempt(() => JSON.parse(line));
    return typeof entry?.msg === 'string' && typeof entry.time === 'number' ? entry : [];
  });
}

function ifPresent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}
