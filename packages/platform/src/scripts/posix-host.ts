import { accessSync, closeSync, constants } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { signalIfThere } from '../processes.ts';
import { type Command, isFile, quoteForSh } from './command.ts';
import { searchPath } from './environment.ts';
import { openInputFile } from './input-file.ts';
import { interpreterOf, isScriptName, missingInterpreter } from './interpreters.ts';
import { type Launch, launchDirectly } from './launch.ts';
import { OutputCapture } from './output.ts';
import type { Output, ScriptHost } from './script-host.ts';

export const posixHost: ScriptHost = {
  start({ command, args, root, cwd, env, input, limits, launchers }) {
    const outputs: OutputCapture[] = [];
    let inputFd: number | undefined;
    const finish = (): Output[] => {
      if (inputFd !== undefined) closeSync(inputFd);
      return outputs.map((output) => output.finish());
    };
    try {
      if (input !== undefined) inputFd = openInputFile(input);
      for (const limit of limits ?? []) outputs.push(new OutputCapture(limit));
      const [stdout = 'inherit', stderr = 'inherit'] = outputs.map((output) => output.writeEnd);
      const stdio: Launch['stdio'] = [inputFd ?? (limits ? 'ignore' : 'inherit'), stdout, stderr];
      const launch = { argv: argvOf(command, args), root, cwd, env, stdio, detached: limits !== undefined };
      return {
        ...(launchers && limits ? launchers.launch(launch) : launchDirectly(launch)),
        follow() {
          for (const output of outputs) output.follow();
        },
        kill: (pid) => signalIfThere(launch.detached ? -pid : pid, 'SIGKILL'),
        finish,
      };
    } catch (error) {
      finish();
      throw error;
    }
  },

  diagnose({ script }, root) {
    if (!script) return undefined;
    const [program] = interpreterOf(script.file);
    if (program !== undefined) {
      return isAbsolute(program) || isOnPath(program, root) ? undefined : missingInterpreter(program, script.file);
    }
    if (isExecutable(script.file)) return undefined;
    return {
      message: `${script.file} is not executable.`,
      fix: 'Run chmod +x on it, or give it an extension such as .sh.',
    };
  },

  isOnPath,
};

function argvOf({ text, script }: Command, args: readonly string[]): string[] {
  const shell = (line: string, ...words: string[]): string[] => ['/bin/sh', '-c', line, 'sh', ...words];
  const withArgs = (line: string): string[] => (args.length === 0 ? shell(line) : shell(`${line} "$@"`, ...args));
  // sh would take a dash at the start for a flag, and then run its stdin.
  if (!script) return withArgs(text.replace(/^(?=[-+])/, ' '));
  const words = [...interpreterOf(script.file), script.file];
  if (script.rest !== '') return withArgs(`${words.map(quoteForSh).join(' ')}${script.rest}`);
  // Only a shell can run a file that has no #! line.
  return isScriptName(script.file) ? [...words, ...args] : shell('"$@"', ...words, ...args);
}

function isOnPath(program: string, root: string): boolean {
  return searchPath(root)
    .split(delimiter)
    .some((folder) => isExecutable(join(folder, program)));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}
