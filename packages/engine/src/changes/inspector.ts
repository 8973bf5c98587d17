import { contentHash } from '@flint/files/hash';
import { decodeText } from '@flint/files/text';
import { splitPath } from '@flint/files/walk';
import type { EventHook, RuntimeSettings } from '@flint/hooks/config/model';
import type { FileKind, KnownFile } from '@flint/store/snapshot';
import { type Context, type Disk, type FileStats, NEVER } from '../world.ts';
import { Baseline } from './baseline.ts';
import { adoptBodyParts, withLastGoodBody, withWantedBody } from './body-parts.ts';
import { interpret, withLastGoodState, withReadableState } from './content.ts';
import type { FileChange } from './file-change.ts';
import type { GitActivity } from './git-activity.ts';
import { conflictCopyState, Identities, type Identity } from './identities.ts';
import { KnownValues } from './known-values.ts';
import { isSameVersion, MID_SAVE_MS } from './mid-save.ts';
import { type OwnVersion, OwnWrites } from './own-writes.ts';
import { type DirtyPath, LOOK_AGAIN_MS, PendingChanges } from './pending.ts';
import { LetterCase, type ReadFile, type Reading, readFile } from './read-file.ts';
import { inodeOf, Stamps } from './stamps.ts';
import { Waits } from './waits.ts';
import { placeholderOf, WatchScope } from './watch-scope.ts';
import { WatchedFolders } from './watched-folders.ts';

const REREAD_MS = 2;

/** `defer` asks for another look at the path after the other dirty paths. */
type Finding = FileChange | 'defer' | undefined;

/** Looks at one path at a time, and decides whether what it sees is a change, no change, or too early to say. */
export class Inspector {
  readonly pending: PendingChanges;
  readonly letterCase: LetterCase;
  readonly identities: Identities;
  readonly ownWrites: OwnWrites;
  readonly folders: WatchedFolders;
  readonly baseline: Baseline;
  readonly knownValues: KnownValues;
  private readonly stamps: Stamps;
  private readonly waits: Waits;

  constructor(
    private readonly context: Context,
    readonly settings: RuntimeSettings,
    readonly git: GitActivity,
    hooks: () => EventHook[],
  ) {
    const scope = new WatchScope(settings);
    this.folders = new WatchedFolders(context, scope);
    this.baseline = new Baseline(context, scope, settings);
    adoptBodyParts(context.store, settings);
    this.knownValues = new KnownValues(context.store.snapshot, hooks);
    this.pending = new PendingChanges(context.clock);
    this.letterCase = new LetterCase(context.disk, scope);
    this.identities = new Identities(context, this.pending, this.letterCase);
    this.ownWrites = new OwnWrites(context);
    this.stamps = new Stamps(context.clock);
    this.waits = new Waits(context, this, this.pending);
  }

  /** For how long a save can leave a path empty. */
  private get absenceMs(): number {
    return Math.max(MID_SAVE_MS, this.settings.settle * 1000);
  }

  inspect(path: string, reading: Reading, dirty: DirtyPath): Finding {
    const kind = this.folders.scope.kindOf(path);
    if (kind && reading.is === 'read') return this.inspectFile(path, kind, reading, dirty);
    const known = this.identities.knownAt(path);
    if (kind && (reading.is === 'absent' || reading.is === 'folder')) return this.inspectMissing(path, known, dirty);
    if (reading.is === 'being-written') return this.waits.lookAgain(path, known, dirty, REREAD_MS);
    this.pending.delete(path);
    return undefined;
  }

  private inspectMissing(path: string, known: KnownFile | undefined, dirty: DirtyPath): Finding {
    const { clock, disk } = this.context;
    const { folders, baseline, git } = this;
    const isEvicted = (known !== undefined || baseline.includes(path)) && disk.stat(placeholderOf(path)) !== undefined;
    if (!known || isEvicted) {
      this.pending.delete(path);
      if (known || !isEvicted) return undefined;
      // The note has never been read, since only its placeholder has been seen.
      const { content } = interpret('note', Buffer.alloc(0));
      return { ...dirty, after: { path, kind: 'note', stamp: '', hash: '', inode: '', content }, isSilent: true };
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
    const wholeAt = (wasGone && pending.wholeAt) || clock.monotonic() + this.absenceMs;
    if (!isOwnDeletion && (!wasGone || !pending.isFinal || verdict?.waitsFor || wholeAt > clock.monotonic())) {
      const noticed = wasGone ? pending.noticed : dirty.noticed;
      const due = this.waits.dueFor(verdict, wholeAt);
      const gone = { due, wholeAt, removedAt: (wasGone && pending.removedAt) || changedAt, typing: pending?.typing };
      this.pending.set(path, { ...dirty, noticed }, { state: 'gone', git: verdict, ...gone }, known);
      return undefined;
    }
    this.identities.end(path);
    this.stamps.forget(path);
    if (!folders.isReachable(path)) return undefined;
    const noticed = pending?.noticed ?? dirty.noticed;
    return { ...dirty, noticed, before: known, ...own, ...(verdict?.is === 'git' && { source: 'git' }) };
  }

  private inspectFile(path: string, kind: FileKind, reading: ReadFile, dirty: DirtyPath): Finding {
    const known = this.identities.knownAt(path);
    const { stats } = reading;
    const pending = this.pending.get(path);
    const isSilent = known ? known.hash === '' : this.baseline.includes(path);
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
      const after = withWantedBody(reread, bytes, this.settings);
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

    const { noteId, content, text, isUnfinished } = interpret(kind, bytes, this.settings);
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
        : this.identities.ofNewFile(file, dirty, this.ownWrites.pathBeforeMoves(path) ?? otherPath);
    // OneDrive and Dropbox move our version aside before they write the other one in its place.
    if (conflict && !known) identity.otherEndMs = Math.max(identity.otherEndMs, 2 * MID_SAVE_MS);
    const look = { content, text, isUnfinished, file, bytes, stats, known, identity, own, dirty, isAsLastSeen };
    const verdict = this.waits.holdIfEarly(look);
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
    const whole = withLastGoodBody(file, isSilent ? undefined : (before?.content ?? 'new'), this.settings);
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
    const isLate = birthtimeMs - removedAt > this.absenceMs;
    return state === 'gone' && isLate && (git?.is ?? 'other') === 'other' && !this.pending.arrivalFrom(path);
  }

  private isStillAsRead(path: string, { bytes }: ReadFile): boolean {
    const again = readFile(this.context.disk, path);
    return again.is === 'read' && again.bytes.equals(bytes);
  }
}

function changeOf(dirty: DirtyPath, own: OwnVersion, before?: KnownFile, after?: KnownFile): FileChange {
  const { order, catchUp, noticed } = dirty;
  const { source, cause, lastWrite, isIntermediate } = own;
  return { order, catchUp, noticed, source, cause, lastWrite, isIntermediate, before, after };
}

/** When a file was removed: the change time of the nearest folder above it that still exists. */
function removedAt(disk: Disk, path: string): number | undefined {
  const [folder] = splitPath(path);
  return disk.stat(folder)?.ctimeMs ?? (folder === '' ? undefined : removedAt(disk, folder));
}
