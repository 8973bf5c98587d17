import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { toFailure } from '@flint/files/error';
import { Job } from '../../systems/windows/processes.ts';
import { findGitShellFolder, findOnPath } from '../../systems/windows/programs.ts';
import { scriptEnvironment, searchPath, type Variables } from '../environment.ts';
import { launched, statusOfSignal } from '../launch.ts';
import { KeptOutput, type Output, type ScriptHost } from '../script-host.ts';
import { commandLine, type Setting } from './command-line.ts';

/** A stream that is still open this long after the exit is held by a background child. */
const LAST_OUTPUT_MS = 250;
const KILLED = statusOfSignal('SIGKILL');

export const windowsHost: ScriptHost = {
  start({ command, args, root, cwd, env, input, limits }) {
    // Python would read its input in a legacy code page.
    const variables = { PYTHONUTF8: '1', ...scriptEnvironment(root), ...env };
    const line = commandLine(command, args, settingOf(root, cwd, variables, !limits));
    const [program = '', ...words] = line.argv;
    const output = limits ? 'pipe' : 'inherit';
    const job = limits && new Job();
    try {
      // Node hides the console only if every stream is a pipe. `detached` would give none, and each program that the
      // script starts would open its own.
      const child = spawn(program, words, {
        cwd,
        env: { ...variables, ...line.env },
        stdio: [input !== undefined ? 'pipe' : limits ? 'ignore' : 'inherit', output, output],
        windowsHide: limits !== undefined,
        windowsVerbatimArguments: line.isVerbatim,
      });
      if (child.pid !== undefined) job?.add(child.pid);
      child.stdin?.on('error', () => {}).end(input);
      const outputs = [child.stdout, child.stderr].flatMap((stream, index) =>
        stream ? capture(stream, limits?.[index] ?? 0) : [],
      );
      const { pid, exit } = launched(child);
      let isKilled = false;
      return {
        pid,
        exit: exit.then((status) => (isKilled ? KILLED : status)),
        follow: () => {},
        kill() {
          isKilled = child.exitCode === null;
          job?.end(KILLED);
          child.kill('SIGKILL');
        },
        finish() {
          job?.release();
          child.stdin?.destroy();
          return Promise.all(outputs.map((finish) => finish()));
        },
      };
    } catch (error) {
      job?.release();
      throw error;
    }
  },

  diagnose(command, root) {
    try {
      commandLine(command, [], settingOf(root, root, {}, false));
      return undefined;
    } catch (error) {
      return toFailure(error);
    }
  },

  isOnPath: (program, root) => findOnPath(program, searchPath(root)) !== undefined,
};

function settingOf(root: string, cwd: string, env: Variables, isOnTerminal: boolean): Setting {
  const find = (program: string): string | undefined => findOnPath(program, searchPath(root));
  return { cwd, env, isOnTerminal, shellFolder: findGitShellFolder(), find };
}

/** Gives the way to take the output once the script has exited. */
function capture(stream: Readable, limit: number): () => Promise<Output> {
  const kept = new KeptOutput(limit);
  stream.on('error', () => {}).on('data', (bytes: Buffer) => kept.add(bytes));
  const closed = new Promise((resolve) => stream.once('close', resolve));
  return async () => {
    let timer: NodeJS.Timeout | undefined;
    // Timers run before waiting output is read, so a busy process needs one more turn.
    const late = new Promise((resolve) => {
      timer = setTimeout(() => setImmediate(resolve), LAST_OUTPUT_MS);
    });
    await Promise.race([closed, late]);
    clearTimeout(timer);
    // It is read on, for the child's sake, but does not keep us alive.
    (stream as Socket).unref();
    return kept.result();
  };
}
