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
  /** Rises with time, so that `wait` can tell what came before it. */
  order: number;
  catchUp: boolean;
  /** When the write can have been made. */
  noticed: Period;
  /** False while there are other dirty paths that it could let go first. */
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
  /** NEVER while it waits for git. */
  due: number;
  /** When it has been still for long enough to be whole. */
  wholeAt?: number;
  version?: Version;
  /** For `new` and `replaced`: where the file seemed to have been moved or copied from. A save can wipe out the evidence. */
  formerPath?: string;
  /** Of the file that is at the path now. */
  inode?: string;
  git?: GitVerdict;
  /** Empty once all that was being typed is finished. */
  typing?: Typing;
  /** For `replaced`: notes have swapped names, which no order of moves can tell. */
  isInCircle?: boolean;
  /** Its time is up, and for `gone` and `replaced`, the note has turned up nowhere else. */
  isFinal?: true;
  /** For one that is gone: by when it was, on the disk's clock. */
  removedAt?: number;
}

export class PendingChanges {
  readonly missing: MissingFiles = new MissingFiles();
  readonly byPath: Map<string, PendingChange> = new Map();

  /** For a path that a note has left, the new paths that seem to have it. */
  private readonly arrivals = new Map<string, string>();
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
    if (left) this.missing.add(left);
    else this.missing.remove(path);
  }

  delete(path: string): void {
    const formerPath = this.get(path)?.formerPath;
    if (formerPath !== undefined && this.arrivals.get(formerPath) === path) this.arrivals.delete(formerPath);
    this.byPath.delete(path);
    this.missing.remove(path);
  }

  /** The new file that seems to be the note which was at this path. */
  arrivalFrom(path: string): PendingChange | undefined {
    const arrival = this.get(this.arrivals.get(path) ?? '');
    return arrival?.formerPath === path ? arrival : undefined;
  }

  /** Those that wait for an operation of git's to end. */
  heldByGit(): [path: string, pending: PendingChange][] {
    return [...this.byPath].filter(([, { due }]) => due === NEVER);
  }

  /**
   * Those whose time is up. A note that has left its path waits until nothing else is open, as it may yet turn out
   * to have moved; and one that is gone waits for the replaced, as it may be what replaced them.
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
      const isAwaited = pending.state === 'replaced' && !pending.isInCircle && this.arrivalFrom(path) !== undefined;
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
