import { errorCode, isMissing } from '@flint/files/error';
import { type FolderEntry, isWithin, joinPath, splitPath, walk } from '@flint/files/walk';
import type { Context } from '../context.ts';
import type { Disk } from '../world.ts';
import { fileOfPlaceholder } from './icloud.ts';
import { stampOf } from './stamps.ts';
import type { WatchScope } from './watch-scope.ts';

/** Where the disk may differ from the snapshot. */
export interface ScanResult {
  gone: string[];
  changed: string[];
  /** Files that were last read so soon after a write that an equal stamp proves nothing. */
  unsure: string[];
  /** Folders that could not be listed, with the cause. What they hold is neither changed nor gone. */
  unreadable: Map<string, string>;
}

/**
 * Compares stamps from these folders down. It reads no file, and yields often so that live edits need not wait.
 * It brings `mixed`, the folders that hold more than notes and watched folders, up to date. A file that `isDirty` is
 * about to be read anyway, and is passed over.
 */
export function* scan(
  { disk, store }: Context,
  scope: WatchScope,
  starts: string[],
  mixed: Set<string>,
  isDirty: (path: string) => boolean,
): Generator<void, ScanResult> {
  const result: ScanResult = { gone: [], changed: [], unsure: [], unreadable: new Map() };
  const enters = (folder: string): boolean => scope.hasFolder(folder) && !scope.folders.includes(folder);
  for (const start of starts) {
    const list = (folder: string): FolderEntry[] | undefined => {
      try {
        // Only a watched folder itself may be a symlink.
        const isFolder = folder !== start || scope.folders.includes(start) || disk.lstat(start)?.isDirectory();
        return isFolder ? disk.list(folder) : undefined;
      } catch (error) {
        if (!isMissing(error)) result.unreadable.set(folder, errorCode(error) ?? String(error));
        return undefined;
      }
    };
    const listed = new Set<string>();
    for (const [folder, entries] of walk(start, list, enters)) {
      listed.add(folder);
      mixed.delete(folder);
      const stamps = store.snapshot.stampsIn(folder);
      for (const entry of entries) {
        const path = joinPath(folder, entry.name);
        const evicted = fileOfPlaceholder(path);
        if (evicted !== path && scope.kindOf(evicted) && !disk.stat(evicted)) {
          if (!stamps.delete(splitPath(evicted)[1])) result.unsure.push(evicted);
        }
        const kind = entry.isFile() ? scope.kindOf(path) : undefined;
        if (kind !== 'note' && scope.isUnwatched(path, entry.isDirectory())) mixed.add(folder);
        if (!kind) continue;
        const stamp = stamps.get(entry.name);
        stamps.delete(entry.name);
        if (isDirty(path)) continue;
        if (stamp === '') result.unsure.push(path);
        else if (stamp === undefined || stamp !== currentStamp(disk, path)) result.changed.push(path);
        yield;
      }
      for (const name of stamps.keys()) result.gone.push(joinPath(folder, name));
      yield;
    }

    for (const folder of mixed) {
      const isOfStart = isWithin(start, folder) && scope.watchedFolderOf(folder) === scope.watchedFolderOf(start);
      if (isOfStart && !listed.has(folder)) mixed.delete(folder);
    }
    const unreadable = [...result.unreadable.keys()];
    for (const folder of store.snapshot.foldersFrom(start)) {
      if (listed.has(folder) || scope.watchedFolderOf(folder) !== scope.watchedFolderOf(start)) continue;
      if (unreadable.some((above) => isWithin(above, folder))) continue;
      for (const name of store.snapshot.stampsIn(folder).keys()) result.gone.push(joinPath(folder, name));
    }
  }
  return result;
}

function currentStamp(disk: Disk, path: string): string | undefined {
  try {
    const stats = disk.lstat(path);
    return stats && stampOf(stats);
  } catch {
    // The file counts as changed, and the attempt to read it reports the cause.
    return undefined;
  }
}
