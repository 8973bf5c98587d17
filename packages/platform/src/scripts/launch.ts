import { type ChildProcess, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { scriptEnvironment, type Variables } from './environment.ts';

/** A process to start. */
export interface Launch {
  argv: string[];
  root: string;
  cwd: string;
  /** These are added to `scriptEnvironment`. */
  env: Variables;
  stdio: [stdin: Stream, stdout: Stream, stderr: Stream];
  /** Makes it the leader of a process group of its own. */
  detached: boolean;
}

type Stream = number | 'inherit' | 'ignore';

export interface Launched {
  /** Rejects when the process could not be started. */
  pid: Promise<number>;
  /** The exit status as a shell gives it. For a process that a signal ended, that is 128 plus the signal's number. */
  exit: Promise<number>;
}

export function launchDirectly({ argv: [program = '', ...args], root, cwd, env, stdio, detached }: Launch): Launched {
  return launched(
    spawn(program, args, { cwd, env: { ...scriptEnvironment(root), PWD: cwd, ...env }, stdio, detached }),
  );
}

export function launched(child: ChildProcess): Launched {
  return {
    pid: new Promise((resolve, reject) => (child.pid === undefined ? child.once('error', reject) : resolve(child.pid))),
    exit: new Promise((resolve) =>
      child.once('exit', (code, signal) => resolve(signal ? statusOfSignal(signal) : (code ?? 1))),
    ),
  };
}

export function statusOfSignal(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

export function describeExit(status: number): string {
  const signal = Object.entries(constants.signals).find(([, number]) => number === status - 128)?.[0];
  return `exited with ${status}${signal ? ` (${signal})` : ''}`;
}
