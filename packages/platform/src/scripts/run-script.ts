import { FlintError, messageOf } from '@flint/files/error';
import { readCommand } from './command.ts';
import { withLibrary } from './environment.ts';
import { diagnoseCommand, host } from './host.ts';
import { describeExit, statusOfSignal } from './launch.ts';
import type { Launchers } from './launchers.ts';
import type { ScriptProcess, ScriptStart } from './script-host.ts';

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
  /** These are added to this process's environment. A value of undefined removes a variable. */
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
  /** Waiting shells of the same root, which start the script sooner. */
  launchers?: Launchers;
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
  let script: ScriptProcess | undefined;
  let ending: Ending;
  try {
    script = start(request);
    ending = await supervise(await script.pid, script, request);
  } catch (error) {
    const why = error instanceof FlintError ? `. ${error.message} ${error.fix}` : `: ${messageOf(error)}`;
    ending = { outcome: 'failed', exitCode: null, summary: `could not start${why}` };
  }
  const outputs = (await script?.finish()) ?? [];
  const [stdout = '', stderr = ''] = outputs.map((output) => output.text);
  if (ending.outcome === 'failed' && [null, 126, 127].includes(ending.exitCode)) {
    const problem = diagnoseCommand(request.command, request.root);
    if (problem) ending.summary = `could not start. ${problem.message} ${problem.fix}`;
  }
  const truncated = outputs.some((output) => output.truncated);
  return { ...ending, stdout, stderr, truncated, durationMs: Math.round(performance.now() - startedAt) };
}

function start(request: ScriptRequest): ScriptProcess {
  const { root, cwd = root, args = [], input, launchers, stdoutLimit = OUTPUT_LIMIT } = request;
  const limits: ScriptStart['limits'] = request.terminal ? undefined : [stdoutLimit, OUTPUT_LIMIT];
  // Hooks and plug-ins are the scripts that have an input.
  const env = { ...(input !== undefined && { NODE_OPTIONS: withLibrary(process.env.NODE_OPTIONS) }), ...request.env };
  return host.start({ command: readCommand(request.command, cwd), args, root, cwd, env, input, limits, launchers });
}

async function supervise(pid: number, script: ScriptProcess, request: ScriptRequest): Promise<Ending> {
  let killedFor: Ending | undefined;
  const kill = (outcome: Ending['outcome'], summary: string): void => {
    killedFor ??= { outcome, exitCode: null, summary };
    script.kill(pid);
  };
  const abort = (): void => kill('aborted', 'was cut off');
  const { timeout, signal } = request;
  const follow = (): void => {
    try {
      script.follow();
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

  const code = await script.exit;
  for (const timer of timers) clearTimeout(timer);
  signal?.removeEventListener('abort', abort);
  if (killedFor && code === statusOfSignal('SIGKILL')) return killedFor;
  const outcome = code === 0 ? 'ok' : code === 2 ? 'blocked' : 'failed';
  return { outcome, exitCode: code, summary: describeExit(code) };
}
