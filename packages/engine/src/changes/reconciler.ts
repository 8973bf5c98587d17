import type { IndexState } from '@flint/edits/search/indexed-vault';
import { splitPath } from '@flint/files/walk';
import { type Context, LONG_AGO, NEVER } from '../world.ts';
import type { FileChange } from './file-change.ts';
import type { Inspector } from './inspector.ts';
import type { DirtyPath, PendingChange } from './pending.ts';
import { type Reading, readFile } from './read-file.ts';
import { Scanner } from './scan.ts';
import { fileOfPlaceholder } from './watch-scope.ts';

/** How long files are read for one transaction. Between two, the daemon answers requests and starts hooks. */
const BATCH_MS = 5;

/** Changes that are to be stored together, with the paths that were read for them. */
interface Batch {
  changes: FileChange[];
  read: Map<string, DirtyPath>;
}

export type Differences = Pick<IndexState, 'unsettled' | 'mixedFolders'>;

/** Works off hints and scans until the snapshot equals the disk. */
export class Reconciler {
  /** The files and folders that cannot be read just now. They keep their last known state and are tried again. */
  readonly unreadable: Set<string> = new Set();
  readonly scanner: Scanner;
  private readonly dirty = new Map<string, DirtyPath>();
  private order = 0;

  constructor(
    private readonly context: Context,
    private readonly inspector: Inspector,
  ) {
    this.scanner = new Scanner(context, inspector.folders.scope, this.dirty);
    for (const kind of ['unreadable', 'too-large'] as const) context.problems.keepOnly(kind, []);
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

  /** Something may have happened at this path, which may be a file, a folder or nothing of ours. */
  hint(hinted: string, isFolder = false): void {
    const path = fileOfPlaceholder(hinted);
    const { scope } = this.inspector.folders;
    const now = this.context.clock.monotonic();
    if (!isFolder && scope.kindOf(path)) {
      const pending = this.inspector.pending.get(path);
      if (pending) pending.catchUp = false;
      this.markDirty(path, { order: ++this.order, catchUp: false, noticed: { from: now, to: now } });
      return;
    }
    if (scope.hasFolder(path)) this.scanner.add([path], now);
    if (scope.isUnwatched(path, isFolder)) this.scanner.mixedFolders.add(splitPath(path)[0]);
  }

  /** Where the disk may differ from the snapshot, as far as hints and scans have told. */
  differences(): Differences {
    const paths = new Set([...this.dirty.keys(), ...this.inspector.pending.byPath.keys(), ...this.unreadable]);
    const { notes } = this.inspector.folders.scope;
    return {
      unsettled: [...paths].filter((path) => notes.hasNote(path)),
      mixedFolders: [...this.scanner.mixedFolders],
    };
  }

  /**
   * Returns a function that says whether a scan has ended, and all paths that were dirty or pending then are done, or
   * only wait for git.
   */
  doneAfter(isScanned: () => boolean): () => boolean {
    let mark: number | undefined;
    const isDone = (open: Map<string, DirtyPath & { due?: number }>): boolean => {
      for (const { order, due } of open.values()) if (order <= (mark ?? 0) && due !== NEVER) return false;
      return true;
    };
    return () => {
      if (mark === undefined && isScanned()) mark = this.order;
      return mark !== undefined && isDone(this.dirty) && isDone(this.inspector.pending.byPath);
    };
  }

  /** Says `dirty` if the path still needs a look, and otherwise the state of its pending change, if it has one. */
  stateOf(path: string): 'dirty' | 'held-by-git' | PendingChange['state'] | undefined {
    const pending = this.inspector.pending.get(path);
    return this.dirty.has(path) ? 'dirty' : pending?.due === NEVER ? 'held-by-git' : pending?.state;
  }

  /** Call often while changes are held by git. Says how many still are. */
  releaseIfGitIsDone(): number {
    const held = [...this.inspector.pending.byPath].filter(([, { due }]) => due === NEVER);
    if (held.length === 0 || this.inspector.git.isInOperation) return held.length;
    for (const [path, pending] of held) {
      pending.due = this.context.clock.monotonic();
      this.markDirty(path, { order: ++this.order, catchUp: pending.catchUp, noticed: pending.noticed });
    }
    return 0;
  }

  retryUnreadable(): void {
    const { scope } = this.inspector.folders;
    for (const path of this.unreadable) {
      if (scope.kindOf(path) || scope.hasFolder(path)) this.hint(path);
      else this.noteReading(path);
    }
  }

  /** Takes the scans a little further. */
  scan(): void {
    const scan = this.scanner.step();
    if (!scan?.result) return;
    const { gone, changed, unsure, unreadable } = scan.result;
    for (const folder of scan.folders) {
      if (!unreadable.has(folder) && !this.inspector.folders.scope.kindOf(folder)) this.noteReading(folder);
    }
    for (const [folder, cause] of unreadable) this.noteReading(folder, { is: 'unreadable', cause });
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
    const isOtherWorkOpen = this.dirty.size > 0 || this.scanner.isBusy || mayLackHints;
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
      if (lastWrite !== undefined) this.inspector.ownWrites.accounted.set(path, lastWrite);
      this.inspector.knownValues.update(change);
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
    const { clock, disk } = this.context;
    const { folders, identities, letterCase } = this.inspector;
    identities.startBatch();
    const end = clock.monotonic() + BATCH_MS;
    for (const [path, dirty] of this.dirty) {
      const reading: Reading = folders.scope.kindOf(path) ? readFile(disk, path, letterCase) : { is: 'absent' };
      this.dirty.delete(path);
      read.set(path, dirty);
      this.noteReading(path, reading);
      if (reading.is === 'folder' && folders.scope.hasFolder(path)) this.scanner.add([path], dirty.noticed.from);
      const { order, catchUp, noticed } = dirty;
      const isDeferred = dirty.isDeferred || this.dirty.size === 0;
      const found = this.inspector.inspect(path, reading, { order, catchUp, noticed, isDeferred });
      if (found === 'defer') this.dirty.set(path, { ...dirty, isDeferred: true });
      else if (found) changes.push(found);
      if (clock.monotonic() > end) break;
    }
  }

  /** Reports a path that cannot be read as a problem, and ends the problem when it can. */
  private noteReading(path: string, reading?: Reading): void {
    const { problems, system } = this.context;
    if (reading?.is === 'unreadable') {
      const { message: hint = '', fix = 'Check its permissions and its drive.' } =
        system.explainCode?.(reading.cause) ?? {};
      const message = `${path || '.'} cannot be read (${reading.cause}), so changes to it are not seen. ${hint}`.trim();
      problems.set(`read ${path}`, { kind: reading.is, message, fix });
      this.unreadable.add(path);
    } else if (reading?.is === 'too-large') {
      const message = `${path} is over the limit of 64 MiB, so changes to it are not reported.`;
      problems.set(`read ${path}`, { kind: reading.is, message, fix: 'Split it, or add it to [runtime] ignore.' });
      this.unreadable.add(path);
    } else if (this.unreadable.delete(path)) problems.clear(`read ${path}`);
  }

  private markDirty(path: string, dirty: DirtyPath): void {
    const earlier = this.dirty.get(path);
    if (earlier) {
      const { from, to } = earlier.noticed;
      earlier.order = Math.min(earlier.order, dirty.order);
      earlier.catchUp = dirty.catchUp;
      earlier.noticed = { from: Math.min(from, dirty.noticed.from), to: Math.max(to, dirty.noticed.to) };
    } else this.dirty.set(path, dirty);
  }
}
