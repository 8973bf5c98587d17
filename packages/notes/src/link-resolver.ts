import { posix } from 'node:path';
import { fold } from './fields.ts';

/** Finds the file that a link names, as Obsidian does. All paths are relative to the vault, with `/`. */
export class LinkResolver {
  private readonly filesNamed: FilesNamed;
  private readonly byEnding = new Map<string, string[]>();

  /** `files` is every file of the vault, or a way to look up those with one name. */
  constructor(files: readonly string[] | FilesNamed) {
    this.filesNamed = typeof files === 'function' ? files : filesByName(files);
  }

  /** `from` is the linking note. On a tie: the exact path, then that note's folder, then the shortest path. */
  resolve(target: string, from: string): string | undefined {
    if (target === '') return from;
    const names = /\.[^./]+$/.test(target) ? [target, `${target}.md`] : [`${target}.md`];
    for (const name of names) {
      const found = this.find(name, posix.dirname(from));
      if (found) return found;
    }
    return undefined;
  }

  private find(name: string, folder: string): string | undefined {
    if (name.startsWith('/')) return this.at(name.slice(1));
    if (/(?:^|\/)\.\.?\//.test(name)) return this.at(posix.join(folder, name));
    const matches = this.endingIn(name);
    if (matches.length <= 1) return matches[0];
    return (
      this.at(name) ??
      this.at(posix.join(folder, name)) ??
      matches.find((path) => path.startsWith(`${folder}/`)) ??
      matches[0]
    );
  }

  /** Where letter case alone tells two files apart, the spelling decides. */
  private at(path: string): string | undefined {
    const matches = this.endingIn(path).filter((match) => fold(match) === fold(path));
    return matches.find((match) => match.normalize('NFC') === path.normalize('NFC')) ?? matches[0];
  }

  /** The files whose path ends in these folders and this name, in any letter case, shortest first. */
  private endingIn(ending: string): string[] {
    const matches =
      this.byEnding.get(ending) ??
      this.filesNamed(posix.basename(ending))
        .filter((path) => `/${fold(path)}`.endsWith(`/${fold(ending)}`))
        .sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
    this.byEnding.set(ending, matches);
    return matches;
  }
}

/** Gives at least the files with this name, in any letter case. */
export type FilesNamed = (name: string) => string[];

/** Groups the paths by their folded file names. */
export function filesByName(paths: readonly string[]): FilesNamed {
  const groups = new Map<string, string[]>();
  for (const path of paths) {
    const name = fold(posix.basename(path));
    const group = groups.get(name);
    if (group) group.push(path);
    else groups.set(name, [path]);
  }
  return (name) => groups.get(fold(name)) ?? [];
}
