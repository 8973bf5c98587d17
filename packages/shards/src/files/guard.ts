import { isAbsolute, join, posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { OS } from '@flint/files/os';
import { containedPath, isInside, relativePath, whereItLeads } from '@flint/files/paths';
import { readText } from '@flint/files/read-text';
import { faultOnWindows } from '@flint/files/windows-names';
import { isScriptName } from '@flint/platform/scripts/interpreters';
import { type Kind, REPOS_FOLDER } from '../kinds.ts';
import { LOCK_FILE } from '../lock-file.ts';

const BOOKKEEPING = ['flint.toml', 'flint.json', LOCK_FILE, '.flint', REPOS_FOLDER];
/** What is put here gets run by Flint, git or Obsidian. */
const CODE = ['hooks', 'flint-hooks.toml', 'Mods', '.obsidian/plugins', '.githooks', '.husky'];
const CODE_AT_ANY_DEPTH = /(?:^|\/)(?:\.git|node_modules)(?:\/|$)/i;
/** Settings in which other tools look for commands to run. Published shards have such entries beside harmless ones. */
const COMMANDS_OF_OTHER_TOOLS =
  /(?:^|\/)(?:\.claude\/(?:settings[^/]*\.json$|hooks\/)|\.mcp\.json$|\.envrc$|\.vscode\/tasks\.json$|\.github\/workflows\/)/i;

/** The absolute form of a path in the Flint. Mesh may itself be a symlink; no other may lead out. */
export function inFlint(root: string, path: string, what = 'The path'): string {
  const [first, ...rest] = posix.normalize(path).split('/');
  if (first === 'Mesh') return containedPath(join(root, 'Mesh'), rest.join('/'), what);
  return containedPath(root, path, what);
}

/** Judges where one package may write. */
export class PathGuard {
  constructor(
    private readonly root: string,
    private readonly kind: Kind,
    private readonly name: string,
    /** The folders of all packages, this one's too. */
    private readonly packageFolders: string[],
  ) {}

  /** The path in its plain form, relative to the root. Throws if the package must not write there. */
  check(written: string): string {
    const { root, kind } = this;
    const path = posix.normalize(written.replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
    if (path === '.' || path.startsWith('~/') || isAbsolute(path) || !this.isContained(path)) {
      throw this.refusal(written, 'leads outside the Flint');
    }
    // There a colon would name a hidden stream of another file.
    const fault = OS === 'windows' && path.split('/').map(faultOnWindows).find(Boolean);
    if (fault) throw this.refusal(written, fault);
    const real = whereItLeads(join(root, path));
    // Without regard to case, as a Mac's disk would take it.
    const isIn = (place: string): boolean =>
      isInside(whereItLeads(join(root, place)).toLowerCase(), real.toLowerCase());
    if (kind.noun === 'shard') {
      const isCode =
        CODE.some(isIn) || CODE_AT_ANY_DEPTH.test(relativePath(root, real)) || CODE_AT_ANY_DEPTH.test(path);
      if (isCode || this.isRunByHook(path)) throw this.refusal(written, 'is run as code, which only a mod may install');
    }
    if (BOOKKEEPING.some(isIn)) throw this.refusal(written, "is part of Flint's own records");
    if (this.packageFolders.some(isIn)) throw this.refusal(written, 'is inside the folder of a package');
    return path;
  }

  /** Whether a path that passed `check` is to be left out all the same. */
  skips(path: string): boolean {
    return this.kind.noun === 'shard' && COMMANDS_OF_OTHER_TOOLS.test(path);
  }

  refusal(path: string, reason: string): FlintError {
    return new FlintError(
      `The ${this.kind.noun} ${this.name} is refused: "${path}" ${reason}.`,
      `Its author must change that in ${this.kind.manifestFile}.`,
    );
  }

  private isContained(path: string): boolean {
    try {
      return Boolean(inFlint(this.root, path));
    } catch (error) {
      if (error instanceof FlintError) return false;
      throw error;
    }
  }

  private isRunByHook(path: string): boolean {
    const hooks = readText(join(this.root, 'flint-hooks.toml'))?.text.toLowerCase() ?? '';
    const commands = hooks.split(/[\r\n]/).filter((line) => /\bcommand\s*=/.test(line));
    return (isScriptName(path) ? [hooks] : path.endsWith('.md') ? [] : commands).some((text) =>
      text.includes(path.toLowerCase()),
    );
  }
}
