import { statSync } from 'node:fs';
import { parse, posix, resolve } from 'node:path';
import { FlintError } from '@flint/files/error';
import { didYouMean } from '@flint/files/nearest-word';
import { isScriptName } from '@flint/platform/scripts/interpreters';
import { runScript, type ScriptResult } from '@flint/platform/scripts/run-script';
import { entriesOf } from '@flint/workspace/disk';
import { installedPath } from './file-names.ts';
import { packageVariables } from './lifecycle.ts';
import type { Session } from './session.ts';
import { type Member, nameOf, notInstalled } from './survey.ts';

export interface Script {
  /** The file's name without its extension. */
  name: string;
  /** Relative to the root. */
  file: string;
}

export function scriptsOf(root: string, { folder }: Member): Script[] {
  if (folder === undefined) return [];
  return entriesOf(resolve(root, folder, 'scripts')).flatMap(({ name }) => {
    const file = posix.join(folder, 'scripts', name);
    const stats = statSync(resolve(root, file), { throwIfNoEntry: false });
    const isScript = stats?.isFile() && !name.startsWith('.') && (isScriptName(name) || stats.mode & 0o100);
    return isScript ? [{ name: parse(name).name, file }] : [];
  });
}

/** Runs one of a package's scripts in the root, on this process's own terminal. */
export function runPackageScript(
  session: Session,
  member: Member,
  name: string,
  args: string[],
): Promise<ScriptResult> {
  const { root, kind } = session;
  const env = packageVariables(root, kind, presentFolder(member));
  const scripts = scriptsOf(root, member);
  const exact = scripts.filter(({ file }) => parse(file).base === name);
  const named = scripts.filter((each) => each.name === name);
  // A dev copy has the prefix and an installed one does not, and prompts call both by one name.
  const alike = scripts.filter((each) =>
    [each.name, parse(each.file).base].map(installedPath).includes(installedPath(name)),
  );
  const [script, ...others] = [exact, named].find((found) => found.length > 0) ?? alike;
  if (!script) {
    const names = scripts.map((each) => each.name);
    throw new FlintError(
      `${nameOf(member)} has no script named "${name}".`,
      `${didYouMean(name, names)} \`flint ${kind.noun} scripts ${member.key}\` lists them.`.trim(),
      { code: 'not_found' },
    );
  }
  if (others.length > 0)
    throw new FlintError(`${nameOf(member)} has several scripts named "${name}".`, 'Add the extension.', {
      code: 'ambiguous',
    });
  return runScript({ command: resolve(root, script.file), args, root, env, terminal: true });
}

/** Runs a command in the package's folder. Its first word goes through the shell; the others are passed as they are. */
export function execInPackage(
  { root, kind }: Session,
  member: Member,
  [command, ...args]: string[],
): Promise<ScriptResult> {
  if (!command)
    throw new FlintError('There is no command to run.', `Give one: flint ${kind.noun} ${member.key} exec ls`);
  const folder = presentFolder(member);
  const env = packageVariables(root, kind, folder);
  return runScript({ command, args, root, cwd: resolve(root, folder), env, terminal: true });
}

function presentFolder(member: Member): string {
  if (member.folder !== undefined && (member.manifest || member.problem)) return member.folder;
  throw notInstalled(member);
}
