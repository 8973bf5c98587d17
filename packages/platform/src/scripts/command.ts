import { statSync } from 'node:fs';
import { attempt } from '@flint/files/attempt';
import { resolveTypedPath } from '@flint/files/paths';
import { withSlashes } from '@flint/files/slashes';
import { isScriptName, SCRIPT_EXTENSIONS } from './interpreters.ts';

const EXTENSIONS = SCRIPT_EXTENSIONS.join('|').replaceAll('.', '\\.');
/** Unquoted text up to the first script extension, so that a name may hold spaces and parentheses. */
export const LEADING_SCRIPT: RegExp = new RegExp(`^.*?(?:${EXTENSIONS})(?=[\\s;|&<>]|$)`, 'i');
const FIRST_WORD = /^(?:"([^"]*)"|'([^']*)'|([^\s;|&<>()"'`]+))(?=[\s;|&<>]|$)/;

/** A user's command. */
export interface Command {
  text: string;
  /** The file that it starts with, if that is there, and what follows its name. */
  script?: { file: string; rest: string };
}

export function readCommand(text: string, cwd: string): Command {
  const command = text.trim();
  const untilExtension = LEADING_SCRIPT.exec(command)?.[0];
  const candidates = [{ word: command, length: command.length }, firstWord(command)];
  if (untilExtension) candidates.push({ word: untilExtension, length: untilExtension.length });
  for (const candidate of candidates) {
    const word = withSlashes(candidate?.word ?? '');
    if (!candidate || !(word.includes('/') || isScriptName(word))) continue;
    const file = resolveTypedPath(word.replace(/^\$\{?FLINT_ROOT\}?\//, './').replace(/^\$\{?HOME\}?\//, '~/'), cwd);
    if (isFile(file)) return { text, script: { file, rest: command.slice(candidate.length) } };
  }
  return { text };
}

export function firstWord(command: string): { word: string; length: number } | undefined {
  const match = FIRST_WORD.exec(command);
  return match ? { word: match[1] ?? match[2] ?? match[3] ?? '', length: match[0].length } : undefined;
}

export function quoteForSh(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

export function isFile(path: string): boolean {
  return attempt(() => statSync(path, { throwIfNoEntry: false })?.isFile()) ?? false;
}
