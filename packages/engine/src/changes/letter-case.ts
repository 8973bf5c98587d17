import { splitPath } from '@flint/files/walk';
import type { Disk } from '../world.ts';
import type { WatchScope } from './watch-scope.ts';

/** A disk that ignores letter case finds a file under any, so a name that was only recased would still seem to be there. */
export class LetterCase {
  /** By folder, since a drive may be mounted anywhere. */
  private readonly isIgnored = new Map<string, boolean>();

  constructor(
    private readonly disk: Disk,
    private readonly scope: WatchScope,
  ) {}

  /** For a file that is there under some spelling. The watched folder's own name is the user's to spell. */
  isSpelledAsOnDisk(path: string): boolean {
    const top = this.scope.watchedFolderOf(path);
    if (!this.ignoresCaseAt(path)) return true;
    if (this.disk.trueCase) return this.disk.trueCase(path).endsWith(top === '' ? `/${path}` : path.slice(top.length));
    for (let rest = path; rest !== top; ) {
      const [folder, name] = splitPath(rest);
      if (!this.disk.list(folder).some((entry) => entry.name === name)) return false;
      rest = folder;
    }
    return true;
  }

  /** Call when drives may have been swapped. */
  forget(): void {
    this.isIgnored.clear();
  }

  /** Asks the disk for the file under an extension that nobody would give it. */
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
