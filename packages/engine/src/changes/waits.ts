import type { KnownFile } from '@flint/store/snapshot';
import { type Context, type FileStats, NEVER } from '../world.ts';
import type { Interpreted } from './content.ts';
import type { GitVerdict } from './git-activity.ts';
import type { Identity } from './identities.ts';
import type { Inspector } from './inspector.ts';
import { LONGEST_WAIT_MS, MAYBE_CUT_MS, MID_SAVE_MS, waitForMore, waitForWhole } from './mid-save.ts';
import type { OwnVersion } from './own-writes.ts';
import { type DirtyPath, LOOK_AGAIN_MS, type PendingChange, type PendingChanges } from './pending.ts';
import { type Typing, typingDue, typingIn } from './typing.ts';

/** An unfinished write of Flint's that is older than this was killed or is stuck. */
const RECOVER_AFTER_MS = 1000;
const LONGEST_OWN_WRITE_MS = 60_000;

/** A file that differs from the snapshot, as one look found it. */
interface ChangedFile extends Interpreted {
  file: KnownFile;
  bytes: Buffer;
  stats: FileStats;
  /** What the snapshot has at its path. */
  known: KnownFile | undefined;
  identity: Identity;
  own: OwnVersion;
  dirty: DirtyPath;
  isAsLastSeen: boolean;
}

interface Look extends ChangedFile {
  now: number;
  /**
   * Since when the file has been unchanged. For a change found at a start this comes from the disk's clock, which may
   * be off, so it shortens only the long waits.
   */
  stillSince: number;
  pending: PendingChange | undefined;
  isOwn: boolean;
}

/** Decides whether it is too early to report a change: it may be half a save, half-typed, or one of git's steps. */
export class Waits {
  constructor(
    private readonly context: Context,
    private readonly parts: Pick<Inspector, 'baseline' | 'git' | 'knownValues' | 'settings'>,
    private readonly pending: PendingChanges,
  ) {}

  /** Makes the change pending if it is too early. Otherwise says whether it is git's. */
  holdIfEarly(changed: ChangedFile): 'held' | 'git' | 'other' {
    const { clock } = this.context;
    const { file, bytes, stats, known, identity, own, dirty, isAsLastSeen } = changed;
    const now = clock.monotonic();
    const pending = this.pending.get(file.path);
    const same = isAsLastSeen ? pending : undefined;
    const stillSince = dirty.catchUp ? now - Math.max(clock.wall() - stats.ctimeMs, 0) : now;
    const isOwn = own.source !== undefined || own.isIntermediate === true;
    const look = Object.assign(changed, { now, stillSince, pending, isOwn });

    const git = this.askGit(look);
    const typing = git?.is === 'git' ? undefined : this.typingOf(look);
    const wholeAt = same ? (same.wholeAt ?? now) : this.wholeAt(look);
    const due = this.dueFor(git, Math.max(wholeAt, typingDue(typing)));
    if (due <= now) return git?.is === 'git' ? 'git' : 'other';

    const state = identity.isReplaced ? 'replaced' : known ? 'changed' : 'new';
    const version = same?.version ?? { size: bytes.length, hash: file.hash, mtimeMs: stats.mtimeMs, at: now };
    // Flint's writes since the typing began hold half-typed values, so they must not be reported one by one.
    const typed = typing ?? (pending?.typing && new Map());
    const { path, inode, noteId } = file;
    const why = { state, due, wholeAt, version, formerPath: identity.from, inode, noteId, git, typing: typed } as const;
    this.pending.set(
      path,
      { ...dirty, noticed: (same ?? dirty).noticed },
      why,
      identity.isReplaced ? known : undefined,
    );
    return 'held';
  }

  /** Whether a held file is being typed in, and no longer waits for git or for the other end of its move. */
  waitsOnlyForEdit(path: string, { otherEndMs }: Identity): boolean {
    const { typing, git, since = NEVER } = this.pending.get(path) ?? {};
    return typing !== undefined && !git?.waitsFor && this.context.clock.monotonic() >= since + otherEndMs;
  }

  /** When to look again. Waiting for git overrides `due`. */
  dueFor(git: GitVerdict | undefined, due: number): number {
    if (git?.waitsFor === 'operation') return NEVER;
    return git?.waitsFor ? this.context.clock.monotonic() + LOOK_AGAIN_MS : due;
  }

  lookAgain(path: string, known: KnownFile | undefined, dirty: DirtyPath, ms: number): undefined {
    const { isFinal: _, ...earlier } = this.pending.get(path) ?? {};
    const due = this.context.clock.monotonic() + ms;
    this.pending.set(path, dirty, { ...earlier, state: known ? 'changed' : 'new', due });
  }

  /** Whether to keep waiting for an unfinished write of Flint's own. After a second it asks for recovery. */
  waitsForOwnWrite(path: string): boolean {
    const now = this.context.clock.monotonic();
    const waited = now - (this.pending.get(path)?.since ?? now);
    if (waited > RECOVER_AFTER_MS) this.context.send({ do: 'recover-notes' });
    return waited < LONGEST_OWN_WRITE_MS;
  }

  private askGit(look: Look): GitVerdict | undefined {
    const { file, bytes, stats, known, identity, dirty, pending } = look;
    if ((look.isOwn && pending?.git?.is !== 'git') || (!known && this.parts.baseline.includes(file.path)))
      return undefined;
    const isNewFile = file.inode !== (pending?.inode ?? identity.before?.inode);
    const isUntouchedSinceBirth = stats.birthtimeMs === stats.ctimeMs && file.hash !== identity.before?.hash;
    const isMadeAnew = !look.isAsLastSeen && (isNewFile || isUntouchedSinceBirth);
    const madeAt = isMadeAnew ? (known && stats.birthtimeMs) || stats.ctimeMs : undefined;
    const { catchUp } = dirty;
    return this.parts.git.judge({ changedAt: stats.ctimeMs, madeAt, bytes, catchUp, earlier: pending?.git });
  }

  private typingOf({ file, identity, pending, isOwn, stillSince }: Look): Typing | undefined {
    // A note that has moved keeps the half-typed values from its old path.
    const earlier = pending?.typing ?? (identity.before && this.pending.get(identity.before.path)?.typing);
    if (!identity.before || identity.isReturn || file.kind !== 'note' || (isOwn && !earlier)) return undefined;
    const typing = typingIn(identity.before.content, file.content, this.parts.knownValues, earlier, stillSince);
    // Flint's own write ends the wait for the values that it sets, and leaves the others to whoever is typing them.
    return isOwn && typing ? new Map([...typing].filter(([key, value]) => earlier?.get(key) === value)) : typing;
  }

  /** When a newly seen version will count as complete, and the other half of a move will have had time to show. */
  private wholeAt(look: Look): number {
    const { file, bytes, own, pending, isOwn, now, stillSince } = look;
    const { before, isReplaced, otherEndMs } = look.identity;
    const wait = isOwn || before?.hash === file.hash ? 0 : waitForWhole(before?.content, look);
    const more = !isOwn && pending?.version ? waitForMore(pending.version, bytes, now) : 0;
    const otherEndBy =
      (isOwn || own.move) && !isReplaced
        ? now
        : Math.max(stillSince + otherEndMs, now + Math.min(otherEndMs, MAYBE_CUT_MS));
    const due = Math.max(stillSince + wait, now + Math.min(wait, MID_SAVE_MS), now + more, otherEndBy);
    const latest = (bytes.length === 0 ? now : (pending?.since ?? now)) + Math.max(LONGEST_WAIT_MS, wait);
    return Math.max(Math.min(due, latest), own.isIntermediate ? now : stillSince + this.parts.settings.settle * 1000);
  }
}
