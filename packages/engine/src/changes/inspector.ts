import { contentHash } from '@flint/files/hash';
import { decodeText } from '@flint/files/text';
import { splitPath } from '@flint/files/walk';
import type { BodyParts } from '@flint/hooks/config/model';
import type { FileKind, KnownFile } from '@flint/store/snapshot';
import type { Context } from '../context.ts';
import { type Disk, type FileStats, NEVER } from '../world.ts';
import { withLastGoodBody, withWantedBody } from './body-parts.ts';
import { interpret } from './content.ts';
import type { FileChange } from './file-change.ts';
import { placeholderOf } from './icloud.ts';
import { Identities, type Identity } from './identities.ts';
import { withLastGoodState, withReadableState } from './last-good-state.ts';
import { LetterCase } from './letter-case.ts';
import { conflictCopyState } from './lookalikes.ts';
import { isSameVersion, MID_SAVE_MS } from './mid-save.ts';
import { type OwnVersion, OwnWrites } from './own-writes.ts';
import { type DirtyPath, LOOK_AGAIN_MS, PendingChanges } from './pending.ts';
import { type ReadFile, type Reading, readFile } from './read-file.ts';
import { inodeOf, Stamps } from './stamps.ts';
import { type WaitParts, Waits } from './waits.ts';
import type { WatchedFolders } from './watched-folders.ts';

const REREAD_MS = 2;

/** The parts that one set of `[runtime]` settings gives the inspector. */
export interface InspectorParts extends WaitParts {
  folders: WatchedFolders;
  bodyParts: BodyParts;
}

/** `defer` asks for another look at the path after the other dirty paths. */
type Finding = FileChange | 'defer' | undefined;

/** Looks at one path at a time, and decides whether what it sees is a change, no change, or too early to say. */
export class Inspector {
  readonly pending: PendingChanges;
  readonly letterCase: LetterCase;
  readonly identities: Identities;
  readonly ownWrites: OwnWrites;
  private readonly stamps: Stamps;
  private readonly waits: Waits;

  constructor(
    private readonly context: Context,
    private readonly parts: InspectorParts,
  ) {
    this.pending = new PendingChanges(context.clock);
    this.letterCase = new LetterCase(context.disk, parts.folders.scope);
    this.identities = new Identities(context, this.pending, this.letterCase);
    this.ownWrites = new OwnWrites(context);
    this.stamps = new Stamps(context.clock);
    this.waits = new Waits(context, parts, this.pending);
  }

  inspect(path: string, reading: Reading, dirty: DirtyPath): Finding {
    const kind = this.parts.folders.scope.kindOf(path);
    const known = this.identities.knownAt(path);
    if (kind && reading.is === 'read') return this.inspectFile(path, kind, reading, known, dirty);
    if (kind && (reading.is === 'absent' || reading.is === 'folder')) return this.inspectMissing(path, known, dirty);
    if (reading.is === 'being-written') return this.waits.lookAgain(path, known, dirty, REREAD_MS);
    this.pending.delete(path);
    return undefined;
  }

  private inspectMissing(path: string, known: KnownFile | undefined, dirty: DirtyPath): Finding {
    const { clock, disk } = this.context;
    const { folders, baseline, git, settleMs } = this.parts;
    const isEvicted = (known !== undefined || baseline.includes(path)) && disk.stat(placeholderOf(path)) !== undefined;
    if (!known || isEvicted) {
      this.pending.delete(path);
      return !known && isEvicted ? { ...dirty, after: neverRead(path), isSilent: true } : undefined;
    }
    const pending = this.pending.get(path);
    const wasGone = pending?.state === 'gone';
    const { otherPath, ...own } = this.ownWrites.ofMissingFile(path, dirty);
    const changedAt = removedAt(disk, path);
    const madeAt = wasGone && pending.git ? undefined : changedAt;
    const verdict = own.source
      ? undefined
      : git.judge({ changedAt, madeAt, catchUp: dirty.catchUp, earlier: pending?.git });
    const isOwnDeletion = own.source !== undefined && (otherPath === undefined || !folders.scope.kindOf(otherPath));
    const wholeAt = (wasGone && pending.wholeAt) || clock.monotonic() + Math.max(MID_SAVE_MS, settleMs);
    if (!isOwnDeletion && (!wasGone || !pending.isFinal || verdict?.waitsFor || wholeAt > clock.monotonic())) {
      const noticed = wasGone ? pending.noticed : dirty.noticed;
      this.pending.set(
        path,
        { ...dirty, noticed },
        {
          state: 'gone',
          due: this.waits.dueFor(verdict, wholeAt),
          wholeAt,
          removedAt: (wasGone && pending.removedAt) || changedAt,
          git: verdict,
          typing: pending?.typing,
        },
        known,
      );
      return undefined;
    }
    this.identities.end(path);
    this.stamps.forget(path);
    if (!folders.isReachable(path)) return undefined;
    return {
      ...dirty,
      noticed: pending?.noticed ?? dirty.noticed,
      before: known,
      ...own,
      ...(verdict?.is === 'git' && { source: 'git' }),
    };
  }

  private inspectFile(
    path: string,
    kind: FileKind,
    reading: ReadFile,
    known: KnownFile | undefined,
    dirty: DirtyPath,
  ): Finding {
    const { stats } = reading;
    const pending = this.pending.get(path);
    const isSilent = known ? known.hash === '' : this.parts.baseline.includes(path);
    const [hashOnDisk, inode] = [contentHash(reading.bytes), inodeOf(stats)];
    const own = isSilent
      ? {}
      : this.ownWrites.ofFile(path, known, hashOnDisk, stats, dirty, pending?.typing !== undefined);
    const { bytes = reading.bytes, isBeingWritten, otherPath, isMixed } = own;
    if (isBeingWritten && this.waits.waitsForOwnWrite(path))
      return this.waits.lookAgain(path, known, dirty, LOOK_AGAIN_MS);
    // Flint's write may have finished between reading the file and asking the journal, so read the file again.
    if (own.lastWrite !== undefined && !own.source && !this.isStillAsRead(path, reading))
      return this.waits.lookAgain(path, known, dirty, 0);
    const [hash, stamp] = own.isIntermediate
      ? [contentHash(bytes), '']
      : [hashOnDisk, this.stamps.toStore(path, stats, dirty)];

    const isOtherFile = known !== undefined && this.identities.isOtherFile(known, inode);
    if (known?.hash === hash && !(isOtherFile && this.identities.hasMoved(known))) {
      this.pending.delete(path);
      const reread = known.content.needsRereading
        ? withLastGoodState({ ...known, content: interpret(kind, bytes).content }, undefined, decodeText(bytes).text)
        : known;
      const after = withWantedBody(reread, bytes, this.parts.bodyParts);
      const isAsStored =
        known.stamp === stamp && known.inode === inode && after === known && own.lastWrite === undefined;
      return isAsStored ? undefined : changeOf(dirty, own, known, { ...after, stamp, inode });
    }
    // The old note's deletion was already due. Report it now, and the next look identifies the new file.
    if (known && this.wasLongGone(path, stats)) {
      this.identities.end(path);
      return { ...dirty, before: known };
    }
    const isAsLastSeen = pending?.version !== undefined && isSameVersion(pending.version, hash, stats);
    const isDue =
      pending?.state === 'replaced' ? pending.isFinal : (pending?.due ?? 0) <= this.context.clock.monotonic();
    if (isAsLastSeen && !isDue && !own.source) return undefined;
    if (isOtherFile && dirty.isDeferred === false && !isAsLastSeen) {
      this.pending.missing.add(known, false);
      return 'defer';
    }

    const { noteId, content, text, isUnfinished } = interpret(kind, bytes, this.parts.bodyParts);
    const conflict = kind === 'note' ? conflictCopyState(this.context, path) : undefined;
    const file: KnownFile = { path, kind, stamp, hash, inode, noteId, content };
    if (conflict === 'copy') {
      this.pending.delete(path);
      return { ...changeOf(dirty, own, known, { ...file, kind: 'conflict-copy' }), isSilent: true };
    }
    const identity: Identity = isSilent
      ? { otherEndMs: 0 }
      : known
        ? this.identities.ofKnownPath(file, known)
        : this.identities.ofNewFile(file, dirty, otherPath);
    // OneDrive and Dropbox move our version aside before they write the other one in its place.
    if (conflict && !known) identity.otherEndMs = Math.max(identity.otherEndMs, 2 * MID_SAVE_MS);
    const verdict = this.waits.holdIfEarly({
      content,
      text,
      isUnfinished,
      file,
      bytes,
      stats,
      known,
      identity,
      own,
      dirty,
    });
    const { before } = identity;
    const isReturn = identity.isReturn || before?.kind === 'conflict-copy';
    const movedNote = !known && !isReturn ? before : undefined;
    const move = movedNote?.path === otherPath ? own.move : undefined;
    if (verdict === 'held') {
      const isMoveCertain = movedNote && (move || this.waits.waitsOnlyForEdit(path, identity));
      return isMoveCertain ? this.moveAlone(movedNote, file, dirty, move) : undefined;
    }

    const change = changeOf(dirty, isMixed ? { ...own, source: undefined, cause: undefined } : own, known);
    if (isAsLastSeen) change.noticed = pending.noticed;
    this.pending.delete(path);
    // Report the old note's deletion first. The next look identifies the file that replaced it.
    if (known && identity.isReplaced && !pending?.isInCircle && this.identities.isGone(known, file)) {
      this.identities.end(path);
      return { ...change, lastWrite: undefined, ...(verdict === 'git' && { source: 'git' }) };
    }
    if (movedNote) this.identities.end(movedNote.path);
    const isCopy = !before && identity.isCopy;
    const source = verdict === 'git' ? 'git' : isReturn ? 'restore' : (change.source ?? (isCopy ? 'copy' : undefined));
    const whole = withLastGoodBody(file, isSilent ? undefined : (before?.content ?? 'new'), this.parts.bodyParts);
    const after = withLastGoodState(whole, isSilent ? undefined : before, isSilent ? text : undefined);
    const compared = before ? withReadableState(before, after) : known;
    // Spreading objects here and above made a first start a third slower.
    return Object.assign(change, { before: compared, after, source, move, isReturn, isSilent });
  }

  /**
   * Reports a move with the note's old content. The edit keeps waiting, which may take longer than a note is allowed to
   * be missing from its old path.
   */
  private moveAlone(before: KnownFile, { path, inode }: KnownFile, dirty: DirtyPath, own: OwnVersion = {}): FileChange {
    const after = { ...before, path, inode, stamp: '' };
    this.identities.end(before.path);
    this.waits.lookAgain(path, after, dirty, 0);
    return changeOf(dirty, { ...own, isIntermediate: true }, before, after);
  }

  /** Whether the path was empty for longer than a save leaves it, and its note has turned up nowhere else. */
  private wasLongGone(path: string, { birthtimeMs }: FileStats): boolean {
    const { state, removedAt = NEVER, git } = this.pending.get(path) ?? {};
    const isLate = birthtimeMs - removedAt > Math.max(MID_SAVE_MS, this.parts.settleMs);
    return state === 'gone' && isLate && (git?.is ?? 'other') === 'other' && !this.pending.arrivalFrom(path);
  }

  private isStillAsRead(path: string, { bytes }: ReadFile): boolean {
    const again = readFile(this.context.disk, path);
    return again.is === 'read' && again.bytes.equals(bytes);
  }
}

function changeOf(
  { order, catchUp, noticed }: DirtyPath,
  own: OwnVersion,
  before?: KnownFile,
  after?: KnownFile,
): FileChange {
  const { source, cause, lastWrite, isIntermediate } = own;
  return { order, catchUp, noticed, source, cause, lastWrite, isIntermediate, before, after };
}

/** When a file was removed: the change time of the nearest folder above it that still exists. */
function removedAt(disk: Disk, path: string): number | undefined {
  const [folder] = splitPath(path);
  return disk.stat(folder)?.ctimeMs ?? (folder === '' ? undefined : removedAt(disk, folder));
}

function neverRead(path: string): KnownFile {
  return { path, kind: 'note', stamp: '', hash: '', inode: '', content: interpret('note', Buffer.alloc(0)).content };
}
