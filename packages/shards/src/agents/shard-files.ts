import { posix, resolve } from 'node:path';
import { readText } from '@flint/files/read-text';
import { diskAt } from '@flint/files/real-disk';
import { type ParsedNote, parseNote } from '@flint/notes/frontmatter';
import { LinkResolver } from '@flint/notes/link-resolver';
import { listFiles } from '@flint/vault/note-files';
import { byInstalledPath, installedPath } from '../file-names.ts';

/** The files of one copy of a shard, known by their installed paths whether or not they have the `dev-` prefix. */
export class ShardFiles {
  /** From each installed path to the path in this copy. */
  readonly paths: Map<string, string>;
  private readonly resolver: LinkResolver;

  constructor(
    private readonly root: string,
    /** Relative to the root. */
    readonly folder: string,
    isSource: boolean,
  ) {
    const all = listFiles(diskAt(resolve(root, folder)), '').sort();
    // In an installed copy, a prefixed file beside its namesake is a leftover.
    const current = all.filter(
      (path) => isSource || installedPath(path) === path || !all.includes(installedPath(path)),
    );
    this.paths = byInstalledPath(current.map((path) => [path, path]));
    this.resolver = new LinkResolver([...this.paths.keys()]);
  }

  /** The installed path of the init or setup file. Without a shorthand, any file of that kind will do. */
  topFile(kind: 'init' | 'hinit' | 'setup', shorthand: string | undefined): string | undefined {
    const named = `${kind}-${shorthand}.md`;
    if (this.paths.has(named)) return named;
    return [...this.paths.keys()].find((path) => new RegExp(`^${kind}-[^/]+\\.md$`).test(path));
  }

  /** Relative to the root. */
  fileOf(path: string): string {
    return posix.join(this.folder, this.paths.get(path) ?? path);
  }

  read(path: string): ParsedNote {
    return parseNote(readText(resolve(this.root, this.fileOf(path)))?.text ?? '');
  }

  /** The installed path of the file that a link in `from` names. */
  resolve(target: string, from: string): string | undefined {
    return this.resolver.resolve(
      target.replace(/^\/?Shards\/[^/]+\//, (start) => (this.isOwn(start) ? '/' : start)),
      from,
    );
  }

  /** The same for an entry of `required-reading`, which may have the prefix. */
  resolveReading(target: string, from: string): string | undefined {
    return this.resolve(target, from) ?? this.resolve(installedPath(target), from);
  }

  /** What a file's `required-reading` names, be it as wiki-links or as paths. */
  requiredReading(path: string): string[] {
    return [this.read(path).frontmatter['required-reading']]
      .flat(3)
      .flatMap((entry) => (typeof entry === 'string' ? entry : []))
      .flatMap((entry) =>
        entry.includes('[[') ? [...entry.matchAll(/\[\[([^\]|#]+)/g)].map(([, name = '']) => name) : entry,
      )
      .map((target) => target.trim().replace(/^@/, '').replaceAll('\\', '/'))
      .filter(Boolean);
  }

  private isOwn(start: string): boolean {
    const plain = (folder: string): string => posix.basename(folder).replace(/^\([^)]*\) */, '');
    return plain(start) === plain(this.folder);
  }
}
