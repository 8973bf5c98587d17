import type { KnownFile } from '@flint/store/snapshot';
import { type Clock, LONG_AGO, NEVER, type Period } from '../world.ts';
import type { GitVerdict } from './git-activity.ts';
import type { Version } from './mid-save.ts';
import { MissingFiles } from './missing-files.ts';
import type { Typing } from './typing.ts';

/** The longest that other activity may put off the decision on a note that has left its path. */
const LONGEST_ABSENCE_MS = 15_000;
export const LOOK_AGAIN_MS = 20;

/** A path that is to be looked at. */
export interface DirtyPath {
  /** A serial number, by which `flint runtime wait` tells the paths that became dirty before it was called. */
  order: number;
  catchUp: boolean;
  /** The period in which the file can have been written. */
  noticed: Period;
  /** False while the look at this path may still be put off until after the other dirty paths. */
  isDeferred?: boolean;
}

/** A difference from the snapshot that may be only part of a save or of a move. */
export interface PendingChange extends DirtyPath {
  /**
   * `gone` may be half of a save or of a move, and `new` the other half. `replaced` is a path whose file may be
   * another note now: the one that was there may have moved, and another taken its name.
   */
  state: 'gone' | 'replaced' | 'new' | 'changed';
  since: number;
  /** When to look again. It is NEVER while the change waits for a git operation. */
  due: number;
  /** When the file will have been unchanged for long enough to count as completely written. */
  wholeAt?: number;
  version?: Version;
  /**
   * For `new` and `replaced`: where the file seemed to have been moved or copied from. It is remembered because a later
   * save can change the inode and bytes that showed it.
   */
  formerPath?: string;
  /** The inode of the file that is at the path now. */
  inode?: string;
  /** The `id` of the note that is at the path now. */
  noteId?: string;
  git?: GitVerdict;
  /** The half-typed values. The map is empty once the typing has finished. */
  typing?: Typing;
  /** For `replaced`: notes have swapped names in a circle, which cannot be reported as one move after another. */
  isInCircle?: boolean;
  /** The wait is over. For `gone` and `replaced`, the note has also turned up nowhere else. */
  isFinal?: true;
  /** For `gone`: the latest time at which the file can have been removed, by the disk's clock. */
  removedAt?: number;
}

export class PendingChanges {
  readonly missing: MissingFiles = new MissingFiles();
  readonly byPath: Map<string, PendingChange> = new Map();

  /** Maps a path that a note has left to the new path that seems to hold the note. */
  private readonly arrivals = new Map<string, string>();
  /** Maps an `id` to the first path at which it waits to be reported. */
  private readonly ids = new Map<string, string>();
  private takenAt = LONG_AGO;

  constructor(private readonly clock: Clock) {}

  get(path: string): PendingChange | undefined {
    return this.byPath.get(path);
  }

  /** `left` is the note that was at the path, if it may have moved. */
  set(path: string, dirty: DirtyPath, why: Omit<PendingChange, keyof DirtyPath | 'since'>, left?: KnownFile): void {
    const earlier = this.get(path);
    const since = earlier && earlier.state !== 'gone' && why.state !== 'gone' ? earlier.since : this.clock.monotonic();
    const order = Math.min(dirty.order, earlier?.order ?? dirty.order);
    this.byPath.set(path, { ...why, since, order, catchUp: dirty.catchUp, noticed: dirty.noticed });
    if (why.formerPath !== undefined) this.arrivals.set(why.formerPath, path);
    if (why.noteId !== undefined && !this.pathOfId(why.noteId)) this.ids.set(why.noteId, path);
    if (left) this.missing.add(left);
    else this.missing.remove(path);
  }

  delete(path: string): void {
    const { formerPath, noteId = '' } = this.get(path) ?? {};
    if (this.ids.get(noteId) === path) this.ids.delete(noteId);
    if (formerPath !== undefined && this.arrivals.get(formerPath) === path) this.arrivals.delete(formerPath);
    this.byPath.delete(path);
    this.missing.remove(path);
  }

  pathOfId(noteId: string): string | undefined {
    const path = this.ids.get(noteId) ?? '';
    return this.get(path)?.noteId === noteId ? path : undefined;
  }

  /** The new file that seems to be the note which was at this path. */
  arrivalFrom(path: string): PendingChange | undefined {
    const arrival = this.get(this.arrivals.get(path) ?? '');
    return arrival?.formerPath === path ? arrival : undefined;
  }

  /**
   * The changes whose wait is over. A note that has left its path waits until no other work is open, since it may turn
   * out to have moved. A `gone` note also waits for the `replaced` paths, since it may have moved onto one.
   */
  takeDue(isOtherWorkOpen: boolean): [path: string, pending: PendingChange][] {
    if (this.byPath.size === 0) return [];
    const now = this.clock.monotonic();
    this.takenAt = now;
    const states = new Set<PendingChange['state']>();
    for (const { state, due } of this.byPath.values()) if (due !== NEVER) states.add(state);
    const mayHaveMoved = isOtherWorkOpen || states.has('new');
    const waits = { new: false, changed: false, replaced: mayHaveMoved, gone: mayHaveMoved || states.has('replaced') };
    const due: [string, PendingChange][] = [];
    for (const [path, pending] of this.byPath) {
      if (pending.due > now) continue;
      pending.isInCircle = pending.state === 'replaced' && this.isInCircle(path);
      const hasLeft = pending.state === 'gone' || (pending.state === 'replaced' && !pending.isInCircle);
      const isAwaited = hasLeft && this.arrivalFrom(path) !== undefined;
      if ((waits[pending.state] || isAwaited) && pending.due + LONGEST_ABSENCE_MS > now) continue;
      pending.isFinal = true;
      due.push([path, pending]);
    }
    return due;
  }

  private isInCircle(start: string): boolean {
    const seen = new Set<string>();
    let path: string | undefined = start;
    for (; path !== undefined && !seen.has(path); path = this.get(path)?.formerPath) seen.add(path);
    return path === start;
  }

  nextDue(): number {
    let soonest = NEVER;
    for (const { due, state } of this.byPath.values()) {
      const isWaitingForOthers = due <= this.takenAt && (state === 'gone' || state === 'replaced');
      soonest = Math.min(soonest, isWaitingForOthers ? this.takenAt + LOOK_AGAIN_MS : due);
    }
    return soonest;
  }
}
