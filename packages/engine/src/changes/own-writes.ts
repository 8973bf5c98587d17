import type { PathWrite } from '@flint/store/journal/reader';
import type { KnownFile } from '@flint/store/snapshot';
import { type Context, type FileStats, NEVER } from '../world.ts';
import type { FileChange } from './file-change.ts';
import type { DirtyPath } from './pending.ts';
import { birthTimeOf, inodeOf } from './stamps.ts';

/** How far a file's time may be from the journal's for the same write. They may come from two clocks. */
const SAME_WRITE_MS = 5000;

/** What the journal of Flint's own edits says of a file. */
export interface OwnVersion extends Pick<FileChange, 'source' | 'cause' | 'lastWrite' | 'isIntermediate' | 'move'> {
  /** An earlier version than the disk's, which is to be reported first. */
  bytes?: Buffer;
  /** Where Flint moved it from, or to. */
  otherPath?: string;
  /** The file also holds someone else's edit, so `source` must not be reported as its source. */
  isMixed?: boolean;
  /** A write is under way, or was cut off, and the file may hold half of it. */
  isBeingWritten?: boolean;
}

/** Knows Flint's own writes exactly, by the hashes in the journal. */
export class OwnWrites {
  /** The id of the last write that was made before the runtime started. */
  private readonly firstLive: number;
  /** For each path, the id of the last write that has been reported. */
  readonly accounted: Map<string, number> = new Map();

  constructor(private readonly context: Context) {
    this.firstLive = context.journal((journal) => journal.lastFinishedWrite()) ?? 0;
  }

  /**
   * Says which of Flint's writes led to the file, whose present hash is `hash`. Several writes are reported one at a
   * time, unless `wantsNetChange` is set.
   */
  ofFile(
    path: string,
    known: KnownFile | undefined,
    hash: string,
    stats: FileStats,
    { catchUp }: DirtyPath,
    wantsNetChange: boolean,
  ): OwnVersion {
    const writes = this.writesAt(path, catchUp);
    const last = writes.at(-1);
    if (!last) return {};
    if (writes.some(({ isFinished }) => !isFinished) && last.afterHash !== hash) return { isBeingWritten: true };
    const all = { lastWrite: last.id };
    const start = writes.findLastIndex(
      ({ kind, afterHash, beforeHash }) =>
        afterHash === undefined || (known ? catchUp && beforeHash === known.hash : kind !== 'edit'),
    );
    const chain = writes.slice(Math.max(start, 0)).filter(({ afterHash }) => afterHash !== undefined);
    const [first] = chain;
    if (!first) return all;
    const follows = known ? first.beforeHash === known.hash : first.kind !== 'edit';
    const otherPath = first.oldPath;

    // The chain is unbroken if nobody else wrote between Flint's writes.
    const isUnbroken = follows && chain.every((write, at) => at === 0 || write.beforeHash === chain[at - 1]?.afterHash);
    const isOnDisk =
      last.afterHash === hash && (last.id > this.firstLive || Math.abs(stats.ctimeMs - last.at) < SAME_WRITE_MS);
    if (!known && (isOnDisk || first.id > this.firstLive) && this.movedOtherEdit(first))
      return { ...all, otherPath, move: { lastWrite: first.id, ...this.provenanceOf(first) } };
    const isOneStep = chain.length === 1 || first.kind === 'move' || catchUp;
    const isOursAlone = isUnbroken && chain.every((write) => isSameMaker(write, first));
    if (isOnDisk && (wantsNetChange || (isOursAlone && isOneStep)))
      return { ...all, otherPath, ...this.provenanceOf(last), isMixed: !isOursAlone };

    const isSameFile = known !== undefined && first.kind === 'edit' && known.inode === inodeOf(stats);
    // Writes made while the runtime stopped are reported with their runs, or they would trigger their own hooks.
    const isOfLastRuns =
      isOnDisk && isUnbroken && known?.hash !== hash && chain.some(({ origin }) => origin.source === 'hook');
    const contents =
      (!catchUp || isOfLastRuns) &&
      !wantsNetChange &&
      (follows || isSameFile) &&
      this.context.journal((journal) => journal.contentsOf(first.id));
    if (!contents) return { ...all, otherPath };
    if (!follows) return { bytes: contents.before, isIntermediate: true };
    return { bytes: contents.after, isIntermediate: true, lastWrite: first.id, otherPath, ...this.provenanceOf(first) };
  }

  /** Says whether Flint deleted or moved a known file that is missing. */
  ofMissingFile(path: string, { catchUp }: DirtyPath): OwnVersion {
    const last = this.writesAt(path, catchUp).at(-1);
    if (!last || last.afterHash !== undefined) return { lastWrite: last?.id };
    return { lastWrite: last.id, otherPath: last.path === path ? undefined : last.path, ...this.provenanceOf(last) };
  }

  /**
   * The path of the known note that Flint moved to `path`, in one move or several, however it was saved since. A note
   * that was born after the move is another one.
   */
  pathBeforeMoves(path: string, beforeWrite: number = Number.POSITIVE_INFINITY): string | undefined {
    const writes = this.context.journal((journal) => journal.writesAt(path));
    const move = writes?.findLast(({ id, kind }) => id < beforeWrite && kind !== 'edit');
    if (move?.kind !== 'move' || move.path !== path || move.oldPath === undefined) return undefined;
    const known = this.context.store.snapshot.get(move.oldPath);
    if (!known) return this.pathBeforeMoves(move.oldPath, move.id);
    return (birthTimeOf(known.inode) ?? NEVER) <= move.at ? known.path : undefined;
  }

  /** Whether a move took along an edit that is not Flint's, and has not been reported. */
  private movedOtherEdit({ id, oldPath, beforeHash }: PathWrite): boolean {
    const reported = oldPath && this.context.store.snapshot.hashOf(oldPath);
    if (!reported || reported === beforeHash) return false;
    const earlier = this.context.journal((journal) => journal.writesAt(oldPath))?.filter((write) => write.id < id);
    let hash = beforeHash;
    for (const write of earlier?.toReversed() ?? []) {
      if (write.afterHash !== hash) break;
      hash = write.beforeHash;
      if (hash === reported) return false;
    }
    return true;
  }

  private writesAt(path: string, catchUp: boolean): PathWrite[] {
    const after = this.accounted.get(path) ?? (catchUp ? 0 : this.firstLive);
    return this.context.journal((journal) => journal.writesAt(path, after)) ?? [];
  }

  private provenanceOf({ origin: { source, run, ...origin } }: PathWrite): Pick<FileChange, 'source' | 'cause'> {
    const hook = origin.hook ?? (run === undefined ? undefined : this.context.store.queue.get(run)?.hook);
    return { source, cause: run === undefined || hook === undefined ? undefined : { hook, run } };
  }
}

function isSameMaker({ origin: a }: PathWrite, { origin: b }: PathWrite): boolean {
  return a.source === b.source && a.run === b.run;
}
