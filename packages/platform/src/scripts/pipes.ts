import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { constants, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { OS } from '@flint/files/os';
import { inScratchFolder } from './input-file.ts';

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;
const MADE_AT_ONCE = 8;
const IS_LINUX = OS === 'linux';

/** A real pipe. Node makes only socket pairs, which Linux will not open as /dev/stdout. */
export interface Pipe {
  /** A non-blocking read end that stays open for the pipe's life. */
  fd: number;
  /** Opens the pipe again. */
  path: string;
  /** A write end that was opened ahead of its use. */
  writeEnd?: number;
}

const idle: Pipe[] = [];

/** Making a pipe costs a process, so they are made several at a time and reused. */
export function takePipe(): Pipe {
  if (idle.length === 0) idle.push(...inScratchFolder(makePipes));
  return idle.pop() as Pipe;
}

/** Hands back a pipe that is empty and has no writer. */
export function reusePipe(pipe: Pipe): void {
  // The prepared pipes stay the next to be taken.
  idle.unshift(pipe);
}

export function takeWriteEnd(pipe: Pipe): number {
  const { writeEnd = openSync(pipe.path, O_WRONLY) } = pipe;
  pipe.writeEnd = undefined;
  return writeEnd;
}

/** Makes and opens the next script's two pipes. */
export function preparePipes(): void {
  const pipes = [takePipe(), takePipe()];
  idle.push(...pipes);
  for (const pipe of pipes) pipe.writeEnd = takeWriteEnd(pipe);
}

function makePipes(folder: string): Pipe[] {
  const names = Array.from({ length: MADE_AT_ONCE }, () => join(folder, `flint-${randomUUID()}`));
  const removeNames = (): void => {
    for (const name of names) rmSync(name, { force: true });
  };
  // Linux can reopen a pipe that has lost its name, so there even a crash leaves nothing behind.
  if (!IS_LINUX) process.setMaxListeners(0).once('exit', removeNames);
  try {
    execFileSync('mkfifo', ['-m', '600', ...names], {
      env: { PATH: `${process.env.PATH}:/usr/bin:/bin` },
      stdio: 'ignore',
    });
    return names.map((name) => {
      const fd = openSync(name, O_RDONLY | O_NONBLOCK);
      return { fd, path: IS_LINUX ? `/proc/self/fd/${fd}` : name };
    });
  } finally {
    if (IS_LINUX) removeNames();
  }
}
