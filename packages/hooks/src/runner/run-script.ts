import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync } from 'node:fs';
import { messageOf } from '@flint/files';
import { commandLine, diagnoseCommand } from './command.ts';
import { openInputFile } from './input-file.ts';
import { OutputCapture } from './output.ts';
import { searchPath } from './search-path.ts';

const OUTPUT_LIMIT = 64 * 1024;
const FOLLOW_AFTER_MS = 10;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface ScriptRequest {
  /** A script file, or a shell command that may start with one. */
  command: string;
  /** Added to the command as separate words. */
  args?: readonly string[];
  /** The Flint: FLINT_ROOT, and the working folder unless `cwd` is given. */
  root: string;
  cwd?: string;
  /** On top of this process's environment; undefined removes a variable. */
  env?: Record<string, string | undefined>;
  input?: string;
  /** Seconds until the whole process group is killed. */
  timeout?: number;
  /** Kills the whole process group. */
  signal?: AbortSignal;
  /** Bytes kept of stdout; 64 KiB unless given. */
  stdoutLimit?: number;
  /** Gives the script this process's own streams and process group, and captures nothing. */
  terminal?: boolean;
  onSpawn?: (pid: number) => void;
}

export interface ScriptResult {
  /** `blocked` is exit 2. */
  outcome: 'ok' | 'blocked' | 'failed' | 'timeout' | 'aborted';
  exitCode: number | null;
  /** How it ended, for people; with cause and fix when it could not start. */
  summary: string;
  stdout: string;
  stderr: string;
  /** Whether either stream was cut at its limit. */
  truncated: boolean;
  durationMs: number;
}

type Ending = Pick<ScriptResult, 'outcome' | 'exitCode' | 'summary'>;

/** Runs a user's command and settles when its own process exits. Never rejects: failure is an outcome. */
export async function runScript(request: ScriptRequest): Promise<ScriptResult> {
  const startedAt = performance.now();
  const outputs: OutputCapture[] = [];
  let ending: Ending;
  try {
    if (!request.terminal) {
      for (const limit of [request.stdoutLimit ?? OUTPUT_LIMIT, OUTPUT_LIMIT]) outputs.push(new OutputCapture(limit));
    }
    ending = await supervise(start(request, outputs), request, outputs);
  } catch (error) {
    ending = { outcome: 'failed', exitCode: null, summary: `could not start: ${messageOf(error)}` };
  }
  const [stdout = '', stderr = ''] = outputs.map((output) => output.finish());
  if (ending.outcome === 'failed' && [null, 126, 127].includes(ending.exitCode)) {
    const problem = diagnoseCommand(request.command, request.root);
    if (problem) ending.summary = `could not start. ${problem.message} ${problem.fix}`;
  }
  const truncated = outputs.some((output) => output.truncated);
  return { ...ending, stdout, stderr, truncated, durationMs: Math.round(performance.now() - startedAt) };
}

function start(request: ScriptRequest, outputs: OutputCapture[]): ChildProcess {
  const { root, cwd = root, terminal = false } = request;
  const [program = '', ...args] = commandLine(request.command, cwd, request.args);
  const env = {
    ...process.env,
    PATH: searchPath(root),
    PWD: cwd,
    FLINT_ROOT: root,
    FLINT_NODE: process.execPath,
    ...request.env,
  };
  const input = request.input === undefined ? undefined : openInputFile(request.input);
  const [stdout = 'inherit', stderr = 'inherit'] = outputs.map((output) => output.writeEnd);
  try {
    const stdin = input ?? (terminal ? 'inherit' : 'ignore');
    return spawn(program, args, { cwd, env, stdio: [stdin, stdout, stderr], detached: !terminal });
  } finally {
    if (input !== undefined) closeSync(input);
  }
}

function supervise(child: ChildProcess, request: ScriptRequest, outputs: OutputCapture[]): Promise<Ending> {
  const { pid } = child;
  if (pid === undefined) return new Promise((_, reject) => child.once('error', reject));
  let killedFor: Ending | undefined;
  const kill = (outcome: Ending['outcome'], summary: string): void => {
    killedFor ??= { outcome, exitCode: null, summary };
    try {
      process.kill(request.terminal ? pid : -pid, 'SIGKILL');
    } catch {
      // It ended by itself just now.
    }
  };
  const abort = (): void => kill('aborted', 'was cut off');
  const { timeout, signal } = request;
  const follow = (): void => {
    try {
      for (const output of outputs) output.follow();
    } catch (error) {
      kill('failed', `was killed because its output could not be read: ${messageOf(error)}`);
    }
  };
  const timers = [setTimeout(follow, FOLLOW_AFTER_MS)];
  if (timeout !== undefined) {
    timers.push(
      setTimeout(kill, Math.min(timeout * 1000, LONGEST_TIMER_MS), 'timeout', `timed out after ${timeout} s`),
    );
  }
  signal?.addEventListener('abort', abort);
  if (signal?.aborted) abort();
  request.onSpawn?.(pid);
  return new Promise((resolve) => {
    child.once('exit', (exitCode, exitSignal) => {
      for (const timer of timers) clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      const outcome = exitCode === 0 ? 'ok' : exitCode === 2 ? 'blocked' : 'failed';
      const summary = exitSignal ? `was ended by ${exitSignal}` : `exited with ${exitCode}`;
      resolve(exitSignal && killedFor ? killedFor : { outcome, exitCode, summary });
    });
  });
}
