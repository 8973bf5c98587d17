import { attempt } from '@flint/files/attempt';
import { errorCode, isMissing } from '@flint/files/error';
import { type FolderEntry, isWithin, joinPath, splitPath, walk } from '@flint/files/walk';
import type { Context } from '../world.ts';
import { stampOf } from './stamps.ts';
import { fileOfPlaceholder, type WatchScope } from './watch-scope.ts';

/** The longest that a scan keeps a live edit waiting. */
const SLICE_MS = 4;

/** One scan of some folders, which several callers may share. */
export interface Scan {
  folders: Set<string>;
  catchUp: boolean;
  /** Any change that the scan finds was made after this time. */
  since: number;
  startedAt?: number;
  /** Set when it has ended. */
  result?: ScanResult;
}

/** Where the disk may differ from the snapshot. */
interface ScanResult {
  gone: string[];
  changed: string[];
  /** Files that were last read so soon after a write that an equal stamp proves nothing. */
  unsure: string[];
  /** Folders that could not be listed, with the cause. What they hold is neither changed nor gone. */
  unreadable: Map<string, string>;
}

/** Compares the stamps on the disk with the snapshot's, and reads no file. It runs one scan at a time, in slices. */
export class Scanner {
  /** The watched folders that also hold files other than notes. It may list a few that no longer do. */
  readonly mixedFolders: Set<string> = new Set();
  /** The first is under way if `steps` is set. */
  private readonly queue: Scan[] = [];
  private steps: Generator<void, ScanResult> | undefined;

  /** The `dirty` files are about to be read anyway, and are passed over. */
  constructor(
    private readonly context: Context,
    private readonly scope: WatchScope,
    private readonly dirty: ReadonlyMap<string, unknown>,
  ) {}

  get isBusy(): boolean {
    return this.queue.length > 0;
  }

  /** The scan begins after this call, together with any others that are asked for until then. */
  add(folders: string[], since: number, catchUp = false): Scan {
    const next = this.queue.find(({ startedAt }) => startedAt === undefined) ?? { folders: new Set(), catchUp, since };
    if (!this.queue.includes(next)) this.queue.push(next);
    for (const folder of folders) next.folders.add(folder);
    next.catchUp ||= catchUp;
    next.since = Math.min(next.since, since);
    return next;
  }

  /** Scans for one slice, and returns the scan if it has ended. A scan that throws starts again. */
  step(): Scan | undefined {
    const { clock } = this.context;
    const [scan] = this.queue;
    if (!scan) return undefined;
    if (!this.steps) scan.startedAt = clock.monotonic();
    const steps = this.steps ?? this.compare(scan.folders);
    this.steps = undefined;
    for (const end = clock.monotonic() + SLICE_MS; !scan.result && clock.monotonic() < end; ) {
      scan.result = steps.next().value ?? undefined;
    }
    if (scan.result) return this.queue.shift();
    this.steps = steps;
    return undefined;
  }

  private *compare(starts: Set<string>): Generator<void, ScanResult> {
    const { scope, mixedFolders } = this;
    const { disk, store } = this.context;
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
        mixedFolders.delete(folder);
        const stamps = store.snapshot.stampsIn(folder);
        for (const entry of entries) {
          const path = joinPath(folder, entry.name);
          const evicted = fileOfPlaceholder(path);
          if (evicted !== path && scope.kindOf(evicted) && !disk.stat(evicted)) {
            if (!stamps.delete(splitPath(evicted)[1])) result.unsure.push(evicted);
          }
          const kind = entry.isFile() ? scope.kindOf(path) : undefined;
          if (kind !== 'note' && scope.isUnwatched(path, entry.isDirectory())) mixedFolders.add(folder);
          if (!kind) continue;
          const stamp = stamps.get(entry.name);
          stamps.delete(entry.name);
          if (this.dirty.has(path)) continue;
          // A file without stats counts as changed, and the attempt to read it reports the cause.
          const stats = stamp && attempt(() => disk.lstat(path));
          if (stamp === '') result.unsure.push(path);
          else if (!stats || stamp !== stampOf(stats)) result.changed.push(path);
          yield;
        }
        for (const name of stamps.keys()) result.gone.push(joinPath(folder, name));
        yield;
      }

      const isUnlisted = (folder: string): boolean =>
        !listed.has(folder) && scope.watchedFolderOf(folder) === scope.watchedFolderOf(start);
      for (const folder of mixedFolders) if (isWithin(start, folder) && isUnlisted(folder)) mixedFolders.delete(folder);
      for (const folder of store.snapshot.foldersFrom(start).filter(isUnlisted)) {
        if ([...result.unreadable.keys()].some((above) => isWithin(above, folder))) continue;
        for (const name of store.snapshot.stampsIn(folder).keys()) result.gone.push(joinPath(folder, name));
      }
    }
    return result;
  }
}
