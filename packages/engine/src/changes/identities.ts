import { splitPath } from '@flint/files/walk';
import type { KnownFile } from '@flint/store/snapshot';
import type { Context } from '../context.ts';
import { placeholderOf } from './icloud.ts';
import type { LetterCase } from './letter-case.ts';
import { deletedSelf, isNumberedCopy } from './lookalikes.ts';
import { MAYBE_CUT_MS, MID_SAVE_MS } from './mid-save.ts';
import type { DirtyPath, PendingChanges } from './pending.ts';
import { readFile } from './read-file.ts';
import { hasBirthTime, inodeOf } from './stamps.ts';

/** A sync service may move a note by copying it, and deleting the original a little later. */
const COPY_MS = 3000;

/** Which note a file is. */
export interface Identity {
  /** What it was when last reported. None for a new note. */
  before?: KnownFile;
  isReturn?: boolean;
  isCopy?: boolean;
  /** The path that the file has come from, or may turn out to have. */
  from?: string;
  /** The known note of this path may have gone, and another taken its name. */
  isReplaced?: boolean;
  /** How long the other end of a move may take to show. */
  otherEndMs: number;
}

/** Tells which note is which, when paths change. Hints come late, so the disk has the last word. */
export class Identities {
  /** Paths whose end has been decided but is not in the snapshot yet. */
  private readonly ended = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly pending: PendingChanges,
    private readonly letterCase: LetterCase,
  ) {}

  /** Call when the changes given so far are in the snapshot, or have been dropped. */
  startBatch(): void {
    this.ended.clear();
  }

  knownAt(path: string): KnownFile | undefined {
    return this.ended.has(path) ? undefined : this.context.store.snapshot.get(path);
  }

  end(path: string): void {
    this.pending.delete(path);
    this.ended.add(path);
  }

  /** For a file at a path where no note is known. `movedFrom` is where Flint says that it was. */
  ofNewFile(file: KnownFile, dirty: DirtyPath, movedFrom?: string): Identity {
    const twins = this.context.store.snapshot.twinsOf(file);
    const former = this.missingSelf(file, twins, dirty, movedFrom);
    // It may be an editor's backup, with the note about to return.
    if (former) return { before: former, from: former.path, otherEndMs: MAYBE_CUT_MS };
    const deleted = file.kind === 'note' ? deletedSelf(this.context, file, twins.length > 0) : undefined;
    if (deleted) return { before: deleted, isReturn: true, otherEndMs: 0 };
    const earlier = this.pending.get(file.path)?.formerPath;
    const twin = twins[0] ?? (earlier !== undefined && this.knownAt(earlier) ? earlier : undefined);
    if (twin === undefined)
      return { isCopy: file.kind === 'note' && isNumberedCopy(this.context, file), otherEndMs: 0 };
    // Bytes that several notes have are a template's, unless the name tells which of them it is.
    const mayBeMove = twins.length <= 1 || file.noteId !== undefined || splitPath(twin)[1] === splitPath(file.path)[1];
    return {
      isCopy: file.kind === 'note',
      from: mayBeMove ? twin : undefined,
      otherEndMs: mayBeMove ? COPY_MS : MAYBE_CUT_MS,
    };
  }

  /** For a file at the path of a known note. */
  ofKnownPath(file: KnownFile, known: KnownFile): Identity {
    const hasOtherId = known.noteId !== file.noteId && !file.content.error;
    const [twin] = hasOtherId && file.noteId !== undefined ? this.context.store.snapshot.twinsOf(file) : [];
    const mayBeOther = hasOtherId && (known.noteId !== undefined || twin !== undefined);
    const isOtherFile = this.isOtherFile(known, file.inode);
    const mover = mayBeOther || isOtherFile ? this.pending.missing.match(file) : undefined;
    const isReplaced = mayBeOther || (isOtherFile && (this.hasMoved(known) || mover !== undefined));
    return {
      before: known,
      isReplaced,
      from: mover?.path ?? twin,
      otherEndMs: twin && !mover ? COPY_MS : isReplaced ? MAYBE_CUT_MS : 0,
    };
  }

  /** Many programs save by replacing the file, so this alone means nothing. It matters only where no `id` can tell. */
  isOtherFile(known: KnownFile, inode: string): boolean {
    return known.inode !== inode && known.noteId === undefined && hasBirthTime(inode);
  }

  /** Whether its very file has turned up at a new path. */
  hasMoved(known: KnownFile): boolean {
    return this.pending.arrivalFrom(known.path)?.inode === known.inode;
  }

  /** For a replaced note that has turned up nowhere: whether it is really gone, and not just edited. */
  isGone(known: KnownFile, file: KnownFile): boolean {
    const mover = this.pending.missing.match(file);
    if (mover) return this.pending.get(mover.path)?.state === 'replaced' || this.isAbsent(mover.path);
    if (file.noteId === undefined || file.noteId === known.noteId) return false;
    const isUnlike =
      known.noteId !== undefined && known.inode !== file.inode && known.content.bodyHash !== file.content.bodyHash;
    return isUnlike || deletedSelf(this.context, file, false)?.noteId === file.noteId;
  }

  private missingSelf(file: KnownFile, twins: string[], dirty: DirtyPath, movedFrom?: string): KnownFile | undefined {
    const { pending } = this;
    for (const path of movedFrom === undefined ? twins : [movedFrom, ...twins]) {
      // A change that was waiting there is overtaken. Its own hint may come after this one.
      const { state = 'changed', typing } = pending.get(path) ?? {};
      const left = state === 'changed' && this.isAbsent(path) && this.knownAt(path);
      const due = this.context.clock.monotonic() + MID_SAVE_MS;
      if (left) pending.set(path, dirty, { state: 'gone', due, wholeAt: due, typing }, left);
    }
    const formerPath = pending.get(file.path)?.formerPath ?? movedFrom;
    for (let old = pending.missing.match(file, formerPath); old; old = pending.missing.match(file, formerPath)) {
      if (pending.get(old.path)?.state === 'replaced' || this.isAbsent(old.path) || this.isTakenFrom(old, file))
        return old;
      pending.missing.remove(old.path);
    }
    return undefined;
  }

  /** Another file may already stand where this one was. */
  private isTakenFrom(old: KnownFile, file: KnownFile): boolean {
    return (
      old.inode === file.inode &&
      old.noteId === undefined &&
      hasBirthTime(old.inode) &&
      this.inodeAt(old.path) !== old.inode
    );
  }

  private inodeAt(path: string): string | undefined {
    const stats = this.context.disk.stat(path);
    return stats && inodeOf(stats);
  }

  private isAbsent(path: string): boolean {
    const { disk } = this.context;
    return readFile(disk, path, this.letterCase).is === 'absent' && !disk.stat(placeholderOf(path));
  }
}
