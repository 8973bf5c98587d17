import { lstatSync } from 'node:fs';
import { win32 } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { variable } from '@flint/files/os';

type Exists = (file: string) => boolean;

/** A program that comes with Windows. */
export function systemProgram(name: string): string {
  return win32.join(variable('SystemRoot') ?? 'C:\\Windows', 'System32', name);
}

export function powershell(): string {
  return systemProgram('WindowsPowerShell\\v1.0\\powershell.exe');
}

/** Unlike Windows, this never looks in the current folder, which may hold anything that a vault or repository brought. */
export function findOnPath(name: string, path: string, exists: Exists = isThere): string | undefined {
  return foldersOf(path)
    .map((folder) => win32.join(folder, name))
    .find(exists);
}

/** The `bin` folder of Git for Windows, whose sh.exe and bash.exe put the Unix tools on PATH. The `bash` of Windows itself is WSL. */
export function findGitShellFolder(
  read: (name: string) => string | undefined = variable,
  exists: Exists = isThere,
): string | undefined {
  // git.exe lies in cmd, bin or mingw64\bin.
  const besideGit = foldersOf(read('PATH') ?? '')
    .filter((folder) => exists(win32.join(folder, 'git.exe')))
    .flatMap((folder) => [win32.join(folder, '..'), win32.join(folder, '..', '..')]);
  const usual = Object.entries({
    ProgramFiles: 'Git',
    LOCALAPPDATA: 'Programs\\Git',
    USERPROFILE: 'scoop\\apps\\git\\current',
  }).flatMap(([name, below]) => (read(name) ? win32.join(read(name) ?? '', below) : []));
  return [...besideGit, ...usual]
    .map((home) => win32.join(home, 'bin'))
    .find((folder) => exists(win32.join(folder, 'sh.exe')));
}

function foldersOf(path: string): string[] {
  return path.replaceAll('"', '').split(';').filter(win32.isAbsolute);
}

/** `stat` fails on the aliases by which programs from the Store are started. */
function isThere(file: string): boolean {
  return attempt(() => lstatSync(file, { throwIfNoEntry: false })?.isDirectory()) === false;
}
