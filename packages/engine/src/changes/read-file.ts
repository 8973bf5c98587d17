import { errorCode, isMissing } from '@flint/files/error';
import { splitPath } from '@flint/files/walk';
import { MAX_NOTE_BYTES } from '@flint/notes/limits';
import type { Disk, FileStats } from '../world.ts';
import type { WatchScope } from './watch-scope.ts';

export interface ReadFile {
  is: 'read';
  bytes: Buffer;
  stats: FileStats;
}

export type Reading =
  ReadFile | { is: 'absent' | 'folder' | 'being-written' | 'too-large' } | { is: 'unreadable'; cause: string };

export function readFile(disk: Disk, path: string, letterCase?: LetterCase): Reading {
  try {
    const stats = disk.lstat(path);
    if (stats?.isDirectory()) return { is: 'folder' };
    if (!stats?.isFile() || letterCase?.isSpelledAsOnDisk(path) === false) return { is: 'absent' };
    if (stats.size > MAX_NOTE_BYTES) return { is: 'too-large' };
    const bytes = disk.read(path, stats.size);
    return bytes.length === stats.size ? { is: 'read', bytes, stats } : { is: 'being-written' };
  } catch (error) {
    return isMissing(error) ? { is: 'absent' } : { is: 'unreadable', cause: errorCode(error) ?? String(error) };
  }
}

/** On a disk that ignores letter case, a note renamed from `a.md` to `A.md` would seem to exist under both names. */
export class LetterCase {
  /** Whether case is ignored is kept for each folder, since another drive may be mounted anywhere. */
  private readonly isIgnored = new Map<string, boolean>();

  constructor(
    private readonly disk: Disk,
    private readonly scope: WatchScope,
  ) {}

  /** Whether an existing file's path has the disk's letter case. The watched folder's own name may have any case. */
  isSpelledAsOnDisk(path: string): boolean {
    const top = this.scope.watchedFolderOf(path);
    if (!this.ignoresCaseAt(path)) return true;
    if (this.disk.trueCase) return this.disk.trueCase(path).endsWith(top === '' ? `/${path}` : path.slice(top.length));
    for (let part = path; part !== top; ) {
      const [folder, name] = splitPath(part);
      if (!this.disk.list(folder).some((entry) => entry.name === name)) return false;
      part = folder;
    }
    return true;
  }

  /** Call when drives may have been swapped. */
  forget(): void {
    this.isIgnored.clear();
  }

  /** Asks the disk for the file with its last letter in the other case, as in `a.mD`. */
  private ignoresCaseAt(path: string): boolean {
    const [folder] = splitPath(path);
    const recased = path.replace(/[a-z]$/i, (last) =>
      last === last.toLowerCase() ? last.toUpperCase() : last.toLowerCase(),
    );
    const isIgnored = this.isIgnored.get(folder) ?? this.disk.lstat(recased) !== undefined;
    this.isIgnored.set(folder, isIgnored);
    return isIgnored;
  }
}
