import { posix } from 'node:path';
import { fold } from './fields.ts';

/** Finds the file that a link names, as Obsidian does. All paths are relative to the vault, with `/`. */
export class LinkResolver {
  /** Every tail of every path, to the paths that end so, shortest first. */
  private readonly byTail = new Map<string, string[]>();

  constructor(paths: readonly string[]) {
    for (const path of paths.toSorted((a, b) => a.length - b.length || (a < b ? -1 : 1))) {
      // The leading slash makes the whole path a tail that nothing deeper shares.
      const whole = `/${fold(path)}`;
      let start = 0;
      do {
        const tail = whole.slice(start);
        const known = this.byTail.get(tail);
        if (known) known.push(path);
        else this.byTail.set(tail, [path]);
        start = whole.indexOf('/', start) + 1;
      } while (start > 0);
    }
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
    const matches = this.byTail.get(fold(name));
    if (!matches || matches.length === 1) return matches?.[0];
    return (
      this.at(name) ??
      this.at(posix.join(folder, name)) ??
      matches.find((path) => path.startsWith(`${folder}/`)) ??
      matches[0]
    );
  }

  /** Where letter case alone tells two files apart, the spelling decides. */
  private at(path: string): string | undefined {
    const matches = this.byTail.get(`/${fold(path)}`);
    return matches?.find((match) => match.normalize('NFC') === path.normalize('NFC')) ?? matches?.[0];
  }
}

/** Gives at least the files with this name, in any letter case. */
export type FilesNamed = (name: string) => string[];

/** Groups the paths by their folded file names. */
export function filesByName(paths: readonly string[]): FilesNamed {
  const groups = new Map<string, string[]>();
  // Folding them at once is quicker than one by one.
  const folded = fold(paths.join('\0')).split('\0');
  paths.forEach((path, index) => {
    const name = lastPartOf(folded[index] ?? '');
    const group = groups.get(name);
    if (group) group.push(path);
    else groups.set(name, [path]);
  });
  return (name) => groups.get(fold(name)) ?? [];
}

/** The same answers as `LinkResolver`, each from only the files that have the link's name. */
export function lazyResolver(filesNamed: FilesNamed): Pick<LinkResolver, 'resolve'> {
  const byName = new Map<string, LinkResolver>();
  /** By target, the answers that are the same from every note. */
  const answers = new Map<string, string | undefined>();
  return {
    resolve(target, from) {
      if (target === '') return from;
      if (answers.has(target)) return answers.get(target);
      const name = lastPartOf(target);
      const known = byName.get(name);
      if (known) return known.resolve(target, from);
      const [bare, notes] = [filesNamed(name), filesNamed(`${name}.md`)];
      const files = bare.length === 0 ? notes : [...new Set([...bare, ...notes])];
      const resolver = new LinkResolver(files);
      const found = resolver.resolve(target, from);
      if (files.length > 1 || name !== target) byName.set(name, resolver);
      else answers.set(target, found);
      return found;
    },
  };
}

function lastPartOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
