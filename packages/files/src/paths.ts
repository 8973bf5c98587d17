import { readlinkSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { attempt } from './attempt.ts';
import { errorCode, FlintError, isMissing } from './error.ts';
import { withSlashes } from './slashes.ts';

/** The absolute form of a path as a person types it: relative, or starting with `~`. */
export function resolveTypedPath(typed: string, base?: string): string {
  if (typed === '~' || withSlashes(typed).startsWith('~/')) return join(homedir(), typed.slice(1));
  return base === undefined ? resolve(typed) : resolve(base, typed);
}

let isRunFromShell = false;

/** The command line calls this, so that the path of a note may also start at the current folder. */
export function useShellFolder(): void {
  isRunFromShell = true;
}

/** The folder that the user is in. A server or a program that imports Flint has none. */
export function shellFolder(): string | undefined {
  return isRunFromShell ? '.' : undefined;
}

/** Whether `path` is `folder` or lies below it, judged on spelling alone. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Joins `path` to `folder`, and refuses one that leaves the folder by `..`, by being absolute or through a symlink. */
export function containedPath(folder: string, path: string, what = 'The path'): string {
  const target = resolve(folder, path);
  const isPlain = !isAbsolute(path) && !path.includes('\0') && isInside(folder, target);
  if (isPlain && isInside(whereItLeads(folder), whereItLeads(target))) return target;
  throw new FlintError(
    `${what} "${path}" leads outside ${folder}.`,
    'Use a relative path that stays inside that folder and passes through no symlink that leaves it.',
  );
}

/** Like realpath, for a path whose end need not exist yet. */
export function whereItLeads(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    // Some virtual drives of Windows cannot name a file's final path.
    if (errorCode(error) === 'EISDIR') return realpathSync(path);
    if (!isMissing(error)) throw error;
  }
  // A drive or share that is not there.
  if (dirname(path) === path) return path;
  const parent = whereItLeads(dirname(path));
  const inParent = join(parent, basename(path));
  const target = attempt(() => readlinkSync(inParent));
  return target === undefined ? inParent : whereItLeads(resolve(parent, target));
}

/** The way from `folder` to `path`, with `/`. On another drive there is none, and it is the whole path. */
export function relativePath(folder: string, path: string): string {
  return withSlashes(relative(folder, path));
}
