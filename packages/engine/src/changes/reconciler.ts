import type { IndexState } from '@flint/edits/search/indexed-vault';
import { splitPath } from '@flint/files/walk';
import type { Context } from '../context.ts';
import { LONG_AGO, NEVER } from '../world.ts';
import type { FileChange } from './file-change.ts';
import { fileOfPlaceholder } from './icloud.ts';
import { Inspector, type InspectorParts } from './inspector.ts';
import type { DirtyPath, PendingChange } from './pending.ts';
import { type Reading, readFile } from './read-file.ts';
import { type Scan, ScanQueue } from './scan-queue.ts';
import { UnreadablePaths } from './unreadable-paths.ts';
import type { WatchedFolders } from './watched-folders.ts';

/** How long files are read for one transaction. Between two, the daemon answers requests and starts hooks. */
const BATCH_MS = 5;
/** This much is read before any of it is judged, so that one query of the journal serves several files. */
const FEW = { files: 16, bytes: 64 * 1024 };

/** Changes that are to be stored together, with the paths that were read for them. */
interface Batch {
  changes: FileChange[];
  read: Map<string, DirtyPath>;
}

export type Differences = Pick<IndexState, 'unsettled' | 'mixedFolders'>;

/** Works off hints and scans until the snapshot equals the disk. */
export class Reconciler {
  readonly unreadable: UnreadablePaths;
  private readonly dirty = new Map<string, DirtyPath>();
  private readonly inspector: Inspector;
  private readonly scans: ScanQueue;
  private readonly folders: WatchedFolders;
  private order = 0;

  constructor(
    private readonly context: Context,
    private readonly parts: InspectorParts,
  ) {
    this.folders = parts.folders;
    this.unreadable = new UnreadablePaths(context);
    this.inspector = new Inspector(context, parts);
    this.scans = new ScanQueue(context, this.folders.scope, (path) => this.dirty.has(path));
  }

  /** Files that are known to need a look. */
  get backlog(): number {
    return this.dirty.size;
  }

  /** When `read` will next have something to do. */
  get readAt(): number {
    return this.dirty.size > 0 ? LONG_AGO : this.inspector.pending.nextDue();
  }

  get hasPending(): boolean {
    return this.inspector.pending.byPath.size > 0;
  }

  get isScanning(): boolean {
    return this.scans.isBusy;
  }

  /** Something may have happened at this path, which may be a file, a folder or nothing of ours. */
  hint(hinted: string, isFolder = false): void {
    const path = fileOfPlaceholder(hinted);
    const { scope } = this.folders;
    const now = this.context.clock.monotonic();
    if (!isFolder && scope.kindOf(path)) {
      const pending = this.inspector.pending.get(path);
      if (pending) pending.catchUp = false;
      this.markDirty(path, { order: ++this.order, catchUp: false, noticed: { from: now, to: now } });
      return;
    }
    if (scope.hasFolder(path)) this.scans.add([path], now);
    if (scope.isUnwatched(path, isFolder)) this.scans.mixedFolders.add(splitPath(path)[0]);
  }

  /** Where the disk may differ from the snapshot, as far as hints and scans have told. */
  differences(): Differences {
    const paths = new Set([...this.dirty.keys(), ...this.inspector.pending.byPath.keys(), ...this.unreadable.paths]);
    const { notes } = this.folders.scope;
    return { unsettled: [...paths].filter((path) => notes.hasNote(path)), mixedFolders: [...this.scans.mixedFolders] };
  }

  /** Queues a scan. The caller knows that any change which it finds was made after `since`. */
  rescan(folders: string[], since: number, catchUp = false): Scan {
    this.inspector.letterCase.forget();
    return this.scans.add(folders, since, catchUp);
  }

  /** Returns a function that says whether all paths that are dirty or pending now are done, or only wait for git. */
  mark(): () => boolean {
    const mark = this.order;
    const hasEarlier = (open: Map<string, DirtyPath & { due?: number }>): boolean => {
      for (const { order, due } of open.values()) if (order <= mark && due !== NEVER) return true;
      return false;
    };
    return () => !hasEarlier(this.dirty) && !hasEarlier(this.inspector.pending.byPath);
  }

  /** Says `dirty` if the path still needs a look, and otherwise the state of its pending change, if it has one. */
  stateOf(path: string): 'dirty' | 'held-by-git' | PendingChange['state'] | undefined {
    const pending = this.inspector.pending.get(path);
    return this.dirty.has(path) ? 'dirty' : pending?.due === NEVER ? 'held-by-git' : pending?.state;
  }

  /** Call often while changes are held by git. Says how many still are. */
  releaseIfGitIsDone(): number {
    const held = this.inspector.pending.heldByGit();
    if (held.length === 0 || this.parts.git.isInOperation) return held.length;
    for (const [path, pending] of held) {
      pending.due = this.context.clock.monotonic();
      this.markDirty(path, { order: ++this.order, catchUp: pending.catchUp, noticed: pending.noticed });
    }
    return 0;
  }

  retryUnreadable(): void {
    const { scope } = this.folders;
    for (const path of this.unreadable.paths) {
      if (scope.kindOf(path) || scope.hasFolder(path)) this.hint(path);
      else this.unreadable.clear(path);
    }
  }

  /** Takes the scans a little further. */
  scan(): void {
    const scan = this.scans.step();
    if (!scan) return;
    const { gone, changed, unsure, unreadable } = scan.result;
    for (const folder of scan.folders) {
      if (!unreadable.has(folder) && !this.folders.scope.kindOf(folder)) this.unreadable.clear(folder);
    }
    for (const [folder, cause] of unreadable) this.unreadable.note(folder, { is: 'unreadable', cause });
    const noticed = { from: scan.since, to: this.context.clock.monotonic() };
    // Missing files come first, so that a new file can be recognised as one of them.
    for (const path of [gone, changed, unsure].flat()) {
      if (this.dirty.has(path)) continue;
      const catchUp = this.inspector.pending.get(path)?.catchUp ?? scan.catchUp;
      this.markDirty(path, { order: ++this.order, catchUp, noticed });
    }
  }

  /**
   * Looks at some dirty paths. Pass the result to `accept` or `reject`. With `mayLackHints`, a missing note keeps
   * waiting, since the hint for its new path may be lost.
   */
  read(mayLackHints: boolean): Batch {
    const isOtherWorkOpen = this.dirty.size > 0 || this.scans.isBusy || mayLackHints;
    for (const [path, { order, catchUp, noticed }] of this.inspector.pending.takeDue(isOtherWorkOpen)) {
      if (!this.dirty.has(path)) this.dirty.set(path, { order, catchUp, noticed });
    }
    const batch: Batch = { changes: [], read: new Map() };
    try {
      if (this.dirty.size > 1) this.context.store.db.transaction(() => this.fill(batch), 'DEFERRED');
      else if (this.dirty.size > 0) this.fill(batch);
    } catch (error) {
      this.reject(batch);
      throw error;
    }
    return batch;
  }

  /** Call when the batch has been stored. */
  accept({ changes }: Batch): void {
    for (const change of changes) {
      const { before, after, order, catchUp, noticed, lastWrite, isIntermediate, isReturn } = change;
      const path = (after ?? before)?.path ?? '';
      this.inspector.ownWrites.account(path, lastWrite);
      this.parts.knownValues.update(change);
      if (isIntermediate) this.markDirty(path, { order, catchUp, noticed });
      // Another file may now be at the path that the note has left.
      if (before && !isReturn && before.path !== after?.path) this.markDirty(before.path, { order, catchUp, noticed });
    }
  }

  /** Call when the batch could not be stored. The snapshot still differs, so a later look finds the same changes. */
  reject({ changes, read }: Batch): void {
    for (const { before, catchUp, noticed } of changes) {
      if (before) this.markDirty(before.path, { order: 0, catchUp, noticed });
    }
    for (const [path, dirty] of read) this.markDirty(path, dirty);
  }

  private fill({ changes, read }: Batch): void {
    const { clock } = this.context;
    const { scope } = this.folders;
    this.inspector.identities.startBatch();
    const end = clock.monotonic() + BATCH_MS;
    while (this.dirty.size > 0) {
      const looks = this.readSome(end);
      this.inspector.ownWrites.lookUp(looks.map(({ path }) => path));
      for (const { path, dirty, reading } of looks) {
        this.dirty.delete(path);
        read.set(path, dirty);
        this.unreadable.note(path, reading);
        if (reading.is === 'folder' && scope.hasFolder(path)) this.scans.add([path], dirty.noticed.from);
        const { order, catchUp, noticed } = dirty;
        const isDeferred = dirty.isDeferred || this.dirty.size === 0;
        const found = this.inspector.inspect(path, reading, { order, catchUp, noticed, isDeferred });
        if (found === 'defer') this.dirty.set(path, { ...dirty, isDeferred: true });
        else if (found) changes.push(found);
      }
      if (clock.monotonic() > end) break;
    }
  }

  /** Reads the first few dirty paths, and at least one. */
  private readSome(end: number): { path: string; dirty: DirtyPath; reading: Reading }[] {
    const { clock, disk } = this.context;
    const looks = [];
    let bytes = 0;
    for (const [path, dirty] of this.dirty) {
      const isOurs = this.folders.scope.kindOf(path);
      const reading: Reading = isOurs ? readFile(disk, path, this.inspector.letterCase) : { is: 'absent' };
      looks.push({ path, dirty, reading });
      bytes += reading.is === 'read' ? reading.bytes.length : 0;
      if (looks.length === FEW.files || bytes > FEW.bytes || clock.monotonic() > end) break;
    }
    return looks;
  }

  private markDirty(path: string, dirty: DirtyPath): void {
    const earlier = this.dirty.get(path);
    if (!earlier) {
      this.dirty.set(path, dirty);
      return;
    }
    earlier.order = Math.min(earlier.order, dirty.order);
    earlier.catchUp = dirty.catchUp;
    earlier.noticed = {
      from: Math.min(earlier.noticed.from, dirty.noticed.from),
      to: Math.max(earlier.noticed.to, dirty.noticed.to),
    };
  }
}
