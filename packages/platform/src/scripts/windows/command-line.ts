import { win32 } from 'node:path';
import { FlintError } from '@flint/files/error';
import { readText } from '@flint/files/read-text';
import { powershell, systemProgram } from '../../systems/windows/programs.ts';
import { type Command, quoteForSh } from '../command.ts';
import type { Variables } from '../environment.ts';
import { interpreterOf, missingInterpreter } from '../interpreters.ts';
import { quoteForCmd, refuseUnsafeValues } from './cmd.ts';

const INSTALL_GIT = 'Install Git for Windows, and restart the runtime.';
/** `python3` is most often the stub that opens the Store. */
const PYTHONS = ['py', 'python', 'python3'];

export interface Setting {
  cwd: string;
  env: Variables;
  /** Whether it shares our console, whose code page is not ours to change. */
  isOnTerminal: boolean;
  /** Where Git for Windows has its shells. */
  shellFolder: string | undefined;
  find(program: string): string | undefined;
}

export interface CommandLine {
  argv: string[];
  env?: Variables;
  /** Whether the words are already quoted. */
  isVerbatim?: boolean;
}

/** What carries out a command on Windows. Throws a FlintError when nothing can, or it would not be safe. */
export function commandLine({ text, script }: Command, args: readonly string[], setting: Setting): CommandLine {
  if (!script) return inShell([], text, args, setting);
  const { file, rest } = script;
  const [program, ...flags] = interpreterOf(file);
  if (program === 'cmd') {
    refuseUnsafeValues(readText(file)?.text ?? '', setting.env);
    return inCmd([file], rest, args, setting);
  }
  if (program === 'bash' || (program === undefined && !/\.(?:exe|com)$/i.test(file))) {
    if (!setting.shellFolder) throw new FlintError(`${file} needs a Unix shell, and none was found.`, INSTALL_GIT);
    return inShell([...(program ? [program] : []), file.replaceAll('\\', '/')], rest, args, setting);
  }
  if (program === 'pwsh') {
    const words = [setting.find('pwsh.exe') ?? powershell(), '-ExecutionPolicy', 'Bypass', ...flags, file];
    if (rest !== '') return inShell(words, rest, args, setting);
    // PowerShell reads and prints in the console's code page, which is set on the way through cmd.
    return setting.isOnTerminal || isShare(setting.cwd)
      ? { argv: [...words, ...args] }
      : inCmd(words, '', args, setting);
  }
  const words = [...(program ? [findInterpreter(program, file, setting)] : []), ...flags, file];
  return rest === '' ? { argv: [...words, ...args] } : inShell(words, rest, args, setting);
}

function findInterpreter(program: string, file: string, { find }: Setting): string {
  if (win32.isAbsolute(program)) return program;
  const names = program === 'python3' ? PYTHONS : [program];
  const found = names.map((name) => find(`${name}.exe`)).find(Boolean);
  if (found) return found;
  const { message, fix } = missingInterpreter(program === 'python3' ? 'Python' : program, file);
  throw new FlintError(message, fix);
}

/** `words` and `args` stay as they are. `text`, between them, is the user's shell code. */
function inShell(words: string[], text: string, args: readonly string[], setting: Setting): CommandLine {
  if (!setting.shellFolder) return inCmd(words, text, args, setting);
  const line = [words.map(quoteForSh).join(' ') + text, ...args.map(quoteForSh)].join(' ');
  // This shell splits its command line by other rules than Node quotes it by, so the line goes in a variable.
  const argv = [win32.join(setting.shellFolder, 'sh.exe'), '-c', 'eval "$FLINT_COMMAND"', 'sh'];
  // It would also turn a value such as /a into a path of Windows.
  return { argv, env: { FLINT_COMMAND: line, MSYS2_ENV_CONV_EXCL: 'FLINT_' } };
}

function inCmd(words: string[], text: string, args: readonly string[], setting: Setting): CommandLine {
  const ofUnix = /\$\{?FLINT_\w+/.exec(text)?.[0];
  const name = ofUnix?.replace(/^\W+/, '');
  if (name || text.trim().includes('\n')) {
    throw new FlintError(
      `The command has ${name ? `$${name}` : 'several lines'}, which cmd does not understand.`,
      setting.shellFolder ? `Write "%${name ?? 'NAME'}%" after a batch file, on one line.` : INSTALL_GIT,
    );
  }
  // It would run the command in the folder of Windows instead.
  if (isShare(setting.cwd)) throw new FlintError(`cmd cannot run in ${setting.cwd}, a network folder.`, INSTALL_GIT);
  refuseUnsafeValues(text, setting.env);
  const line = [words.map(quoteForCmd).join(' ') + text.trimEnd(), ...args.map(quoteForCmd)].join(' ');
  const inUtf8 = setting.isOnTerminal ? '' : `"${systemProgram('chcp.com')}" 65001 <nul >nul & `;
  return { argv: [systemProgram('cmd.exe'), '/d', '/v:off', '/s', '/c', `"${inUtf8}${line}"`], isVerbatim: true };
}

function isShare(folder: string): boolean {
  return folder.startsWith('\\\\');
}
