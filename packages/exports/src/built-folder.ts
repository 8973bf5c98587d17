import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { FlintError } from '@flint/files/error';
import { hashOfFile } from '@flint/files/hash-file';
import { removeWhenFree, renameWhenFree } from '@flint/files/held';
import { withLock } from '@flint/files/lock';
import { entryAt, isSameEntry, moveFile, placeInTrash } from '@flint/files/move';
import { diskAt } from '@flint/files/real-disk';
import { entriesOf, removeIfEmpty } from '@flint/workspace/disk';
import { sameName } from '@flint/workspace/names';
import { type Bundle, type BundledFile, counted, type OnProgress } from './bundle.ts';
import type { Leftovers } from './leftovers.ts';
import { MANIFEST, type Manifest, readManifest, writeManifest } from './manifest.ts';

const WORK_FOLDER = /^\.(.+)\.flint-(?:new|old)$/;
/** Earlier releases rebuilt a large export file by file. This marks a staged folder that holds only the changed files. */
const IN_PLACE = '.flint-in-place';

/**
 * The folder of one export or import. A new build is written to a staged folder beside it and swapped in, and the
 * retired folder is then emptied. Whoever changes these holds the lock of Exports/ or Imports/.
 */
export class BuiltFolder {
  /** The export's name, or the import's as `<Flint>/<Export>`. */
  readonly name: string;
  private readonly folder: string;
  private readonly staged: string;
  private readonly retired: string;

  /** `path` starts at `root`. */
  constructor(
    private readonly root: string,
    readonly path: string,
  ) {
    this.name = path.slice(path.indexOf('/') + 1);
    this.folder = join(root, path);
    this.staged = join(dirname(this.folder), `.${basename(path)}.flint-new`);
    this.retired = join(dirname(this.folder), `.${basename(path)}.flint-old`);
  }

  /** Undefined unless a build made this very folder: a copy under another name is the user's. Throws for a newer format. */
  manifest(): Manifest | undefined {
    const manifest = entryAt(this.folder)?.isDirectory() ? readManifest(this.folder) : undefined;
    return manifest && sameName(manifest.name, basename(this.path)) ? manifest : undefined;
  }

  /** Whether a clean-up may remove the folder. It may not if a newer Flint built it, or it cannot be read. */
  isOurs(): boolean {
    return attempt(() => this.manifest()) !== undefined;
  }

  /** Whether writing the bundle would change nothing but the date in the manifest. */
  async holds({ files }: Bundle, onProgress?: OnProgress): Promise<boolean> {
    const last = this.manifest();
    if (last?.files.size !== files.length) return false;
    if (existsSync(this.retired) || existsSync(join(this.staged, IN_PLACE))) return false;
    for (const file of counted(files, 'Checking file', onProgress)) if (!(await this.has(file, last))) return false;
    return true;
  }

  async replace(bundle: Bundle, leftovers: Leftovers, onProgress?: OnProgress): Promise<void> {
    if (entryAt(this.folder)?.isDirectory() === false) {
      const cause = `${this.path} is a file or a symlink, where a folder must go.`;
      throw new FlintError(cause, 'Move it away.', { code: 'conflict' });
    }
    const last = this.manifest();
    try {
      mkdirSync(this.staged, { recursive: true });
      for (const file of counted(bundle.files, 'Writing file', onProgress)) {
        if ((await this.has(file, last)) && this.linkIntoStaged(file.name)) continue;
        if ('text' in file) writeFileSync(join(this.staged, file.name), file.text);
        else copyFileSync(file.copyOf, join(this.staged, file.name));
      }
      writeManifest(this.staged, bundle);
      this.swap();
    } finally {
      await this.settle(leftovers, onProgress);
    }
  }

  /** Removes what a build made, and the folder if that was all. */
  async remove(leftovers: Leftovers): Promise<void> {
    renameWhenFree(this.folder, this.retired);
    await this.emptyRetired(leftovers);
  }

  /** Finishes or undoes a replacement, also one that a crash cut off. */
  async settle(leftovers: Leftovers, onProgress?: OnProgress): Promise<void> {
    // An editor or a sync tool may have made the folder anew while it was away.
    if (existsSync(this.retired)) removeIfEmpty(this.folder);
    if (existsSync(this.retired) && !entryAt(this.folder)) renameWhenFree(this.retired, this.folder);
    if (existsSync(join(this.staged, IN_PLACE))) this.finishRebuildInPlace();
    removeWhenFree(this.staged, { recursive: true, force: true });
    if (existsSync(this.retired)) await this.emptyRetired(leftovers, onProgress);
  }

  /** Whether the last build made this same file, and nobody has edited it since. */
  private async has({ name, hash }: BundledFile, last: Manifest | undefined): Promise<boolean> {
    return last?.files.get(name) === hash && hasHash(join(this.folder, name), hash).catch(() => false);
  }

  /**
   * A hard link is cheaper than a new file, and keeps the date by which sync tools tell that nothing changed. It says
   * false on a file system that has no hard links.
   */
  private linkIntoStaged(name: string): boolean {
    attempt(() => linkSync(join(this.folder, name), join(this.staged, name)));
    return existsSync(join(this.staged, name));
  }

  private swap(): void {
    if (existsSync(this.folder)) renameWhenFree(this.folder, this.retired);
    renameWhenFree(this.staged, this.folder);
  }

  /** Completes the staged folder with the files that had not changed or were already moved in, and swaps it in. */
  private finishRebuildInPlace(): void {
    const next = readManifest(this.staged);
    if (!next || !this.manifest()) return;
    for (const name of readdirSync(this.folder)) {
      const [listed, staged] = [name.normalize('NFC'), join(this.staged, name.normalize('NFC'))];
      if (next.files.has(listed) && !entryAt(staged)) renameWhenFree(join(this.folder, name), staged);
    }
    this.swap();
    removeWhenFree(join(this.folder, IN_PLACE));
  }

  /** Deletes the retired build's unedited files, moves its edited ones to the trash, and brings the user's own back. */
  private async emptyRetired(leftovers: Leftovers, onProgress?: OnProgress): Promise<void> {
    const built = readManifest(this.retired)?.files;
    const names = readdirSync(this.retired).filter((name) => !(built && name === MANIFEST));
    for (const name of counted(names, 'Clearing old file', onProgress)) {
      const [old, current, path] = [join(this.retired, name), join(this.folder, name), `${this.path}/${name}`];
      const entry = entryAt(old);
      const isLinked = entry?.isFile() && entry.nlink > 1 && isSameEntry(current, old);
      const isBuilt = built?.has(name.normalize('NFC')) && entry?.isFile();
      if (isLinked || (isBuilt && (await hasHash(old, built?.get(name.normalize('NFC')))))) removeWhenFree(old);
      else if (isBuilt || entryAt(current)) {
        const to = placeInTrash(diskAt(this.root), path);
        moveFile(old, join(this.root, to));
        leftovers.trashed.push({ from: path, to });
      } else {
        moveFile(old, current);
        if (!name.startsWith('.') && !leftovers.kept.includes(path)) leftovers.kept.push(path);
      }
    }
    // The manifest goes last, so that after a crash it still tells our files from others.
    removeWhenFree(this.retired, { recursive: true });
  }
}

type Area = 'Exports' | 'Imports';

/** All that stands where an area has its builds: in Exports/, or in each Flint's folder in Imports/. */
export function foldersIn(root: string, area: Area): BuiltFolder[] {
  return placesIn(root, area, /^([^.].*)/);
}

/** The builds whose replacement or removal was cut off, or is going on right now. */
export function interruptedIn(root: string, area: Area): BuiltFolder[] {
  return placesIn(root, area, WORK_FOLDER);
}

function placesIn(root: string, area: Area, pattern: RegExp): BuiltFolder[] {
  const flints = entriesOf(join(root, area)).filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'));
  const parents = area === 'Exports' ? [area] : flints.map(({ name }) => `${area}/${name}`);
  return parents.flatMap((parent) => {
    const names = entriesOf(join(root, parent)).flatMap(({ name }) => pattern.exec(name)?.[1] ?? []);
    return [...new Set(names)].map((name) => new BuiltFolder(root, `${parent}/${name}`));
  });
}

/** Takes the lock of Exports/ or Imports/, settles every build there that was cut off, and runs `change`. */
export function changeBuilds(
  root: string,
  area: Area,
  change?: (leftovers: Leftovers) => Promise<void>,
): Promise<Leftovers> {
  return withLock(join(root, area), async () => {
    // The lock of an earlier release was this folder, which stayed when its command was killed.
    removeIfEmpty(join(root, area, '.build.lock'));
    const leftovers: Leftovers = { kept: [], trashed: [] };
    for (const folder of interruptedIn(root, area)) await folder.settle(leftovers);
    await change?.(leftovers);
    return leftovers;
  });
}

/** A manifest of NUU's tool has no hashes, and then any file counts as unedited. */
async function hasHash(file: string, hash: string | undefined): Promise<boolean> {
  return entryAt(file)?.isFile() === true && (hash === undefined || (await hashOfFile(file)) === hash);
}
