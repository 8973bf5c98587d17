import type { Failure } from '@flint/files/error';
import { OS } from '@flint/files/os';
import { firstWord, LEADING_SCRIPT, readCommand } from './command.ts';
import { isScriptName } from './interpreters.ts';
import { posixHost } from './posix-host.ts';
import type { ScriptHost } from './script-host.ts';
import { windowsHost } from './windows/host.ts';

export const host: ScriptHost = OS === 'windows' ? windowsHost : posixHost;

/** Why a command cannot start, as far as that can be told without running it. */
export function diagnoseCommand(text: string, root: string): Failure | undefined {
  const command = readCommand(text, root);
  return (command.script ? undefined : missingScript(text, root)) ?? host.diagnose(command, root);
}

function missingScript(command: string, root: string): Failure | undefined {
  const word = firstWord(command.trim())?.word ?? '';
  const isFileName =
    !/[$=*?%]/.test(word) && (word.includes('/') || (isScriptName(word) && !host.isOnPath(word, root)));
  if (!isFileName) return undefined;
  const named = (/^["']/.test(command) ? undefined : LEADING_SCRIPT.exec(command.trim())?.[0]) ?? word;
  return {
    message: `The script ${isScriptName(word) ? word : named} was not found.`,
    fix: "Create it, or correct the command. A relative path starts at the Flint's root.",
  };
}
