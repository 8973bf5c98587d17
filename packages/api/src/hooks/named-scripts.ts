import { statSync } from 'node:fs';
import { resolveTypedPath } from '@flint/files/paths';
import { withSlashes } from '@flint/files/slashes';
import { readCommand } from '@flint/platform/scripts/command';
import { isScriptName } from '@flint/platform/scripts/interpreters';

/** A word of a shell command, with the operator before it. */
const WORD = /(?<before>[;|&(`\n]|[<>]+&?)?[ \t]*(?<word>(?:"[^"]*"|'[^']*'|\\.|[^\s;|&<>()`"'\\])+)/g;
const RUNS_ITS_ARGUMENT =
  /^(?:\.|source|(?:ba|da|z|k|fi)?sh|node|tsx|python[\d.]*|py|ruby|perl|lua|php|pwsh|powershell|call|g?awk|sed)$/;

/**
 * The files that a command names as code, whether or not they exist: its program, the argument of an interpreter,
 * and any word that is a script by its extension or its run bit. A file that it only reads or writes is none.
 */
export function scriptsNamedBy(command: string, root: string): string[] {
  const files = new Set([readCommand(command, root).script?.file ?? []].flat());
  // On Windows a backslash is an escape to sh, and a separator to cmd.
  if (withSlashes(command) !== command) for (const file of scriptsNamedBy(withSlashes(command), root)) files.add(file);
  let isCodeNext = false;
  for (const [index, { groups = {} }] of [...command.matchAll(WORD)].entries()) {
    const { before, word: written = '' } = groups;
    const word = written.replace(/"([^"]*)"|'([^']*)'|\\(.)/g, '$1$2$3');
    if (before?.startsWith('>') || word.startsWith('-')) continue;
    const isProgram = index === 0 || (before !== undefined && !before.startsWith('<'));
    const path = word.replace(/^\$\{?(?:FLINT_ROOT|PWD)\}?\//, './').replace(/^\$\{?HOME\}?\//, '~/');
    const file = resolveTypedPath(path, root);
    const isFileName = path !== '' && !/[$=*\0]/.test(path);
    const mode = isFileName ? modeOf(file) : undefined;
    const isRun = isProgram ? path.includes('/') : isCodeNext && mode !== undefined && !/\.md$/i.test(path);
    const isScript = isScriptName(path) || (path.includes('/') && !/\.\w+$/.test(path) && ((mode ?? 0) & 0o100) !== 0);
    // The system's own programs change with every update, and nobody who can only write notes can reach them.
    if (isFileName && (isRun || isScript) && !/^\/(?:s?bin|usr|opt|dev)\//.test(path)) files.add(file);
    if (isCodeNext && mode === undefined && word !== command && /\s/.test(word)) {
      for (const inner of scriptsNamedBy(word, root)) files.add(inner);
    }
    isCodeNext = RUNS_ITS_ARGUMENT.test(word.slice(word.lastIndexOf('/') + 1));
  }
  return [...files];
}

function modeOf(file: string): number | undefined {
  try {
    const stats = statSync(file);
    return stats.isFile() ? stats.mode : undefined;
  } catch {
    return undefined;
  }
}
