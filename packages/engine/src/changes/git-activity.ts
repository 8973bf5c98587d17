import { gitBlobId } from '@flint/files/hash';
import type { FileStats, World } from '../world.ts';
import { stampOf } from './stamps.ts';

/** One of these files is in `.git` from the start of an operation to its end, also while it waits at a conflict. */
const OPERATIONS = [
  'rebase-merge',
  'rebase-apply',
  'MERGE_AUTOSTASH',
  'MERGE_HEAD',
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD',
  'sequencer',
];
/** An older lock is left from a crash, or belongs to a commit whose message is being written. */
const STALE_LOCK_MS = 10_000;
/** Git counts as busy for this long after writing its index, which covers the pauses within a pull or a stash. */
const LINGER_MS = 150;
/** The longest time between git's write to a file and its record of the operation. */
const NEAR_MS = 2000;

/** Whether git made a change, and what to wait for before it is reported. */
export interface GitVerdict {
  /** The verdict is `maybe` while git is still writing. */
  is: 'git' | 'maybe' | 'other';
  waitsFor?: 'idle' | 'operation';
  madeAt?: number;
}

/** What git's activity is compared with. The times are by the disk's clock. */
export interface ChangeTimes {
  changedAt: number | undefined;
  /** When the file was made or removed. Undefined for a write in place, which git never does. */
  madeAt: number | undefined;
  bytes?: Buffer;
  catchUp?: boolean;
  /** The verdict at the last look. */
  earlier: GitVerdict | undefined;
}

const OTHER: GitVerdict = { is: 'other' };

/**
 * Tells git's changes from others. Git locks its index, makes each file anew, and then renames the lock to be the
 * index. So a file that it wrote is younger than the lock and older than the index, all by the disk's own clock.
 */
export class GitActivity {
  private repositories: string[] = [];
  private readonly firstSeen = new Map<string, { stamp: string; at: number }>();
  private lastMove: { stamp: string; isMove: boolean } | undefined;

  constructor(private readonly world: World) {}

  /** Finds the repositories that these folders are in. */
  locate(folders: string[]): void {
    this.repositories = [...new Set(folders.flatMap((folder) => this.world.disk.gitFolderOf(folder) ?? []))];
  }

  get isInOperation(): boolean {
    return this.repositories.some((repository) => this.operationStart(repository) !== undefined);
  }

  judge(change: ChangeTimes): GitVerdict {
    return (
      this.repositories.map((repository) => this.judgeIn(repository, change)).find(({ is }) => is !== 'other') ?? OTHER
    );
  }

  private judgeIn(repository: string, change: ChangeTimes): GitVerdict {
    const { disk } = this.world;
    const { earlier, madeAt = earlier?.madeAt, changedAt, bytes, catchUp } = change;
    const wasGits = earlier?.is === 'git';
    const lock = disk.stat(`${repository}/index.lock`);
    const index = madeAt === undefined && !wasGits ? undefined : disk.stat(`${repository}/index`);
    const isBeforeIndex = madeAt !== undefined && index !== undefined && madeAt <= index.ctimeMs;
    if (!lock && !isBeforeIndex && !wasGits) return OTHER;

    const start = this.operationStart(repository);
    const mayBeGits = madeAt !== undefined && (isBeforeIndex || (lock !== undefined && madeAt >= bornAt(lock)));
    const isOfOperation = wasGits || (mayBeGits && start !== undefined && madeAt >= start - NEAR_MS);
    const isLocked =
      lock && Math.max(this.ageOf(`${repository}/index.lock`, lock), (changedAt ?? 0) - lock.mtimeMs) < STALE_LOCK_MS;
    if (isLocked || (index && this.ageOf(`${repository}/index`, index) < LINGER_MS)) {
      return { is: isOfOperation ? 'git' : 'maybe', waitsFor: 'idle', madeAt };
    }
    const isOfCheckout = (): boolean =>
      isBeforeIndex &&
      ((!catchUp && this.hasMovedHead(repository, madeAt)) ||
        (madeAt >= bornAt(index) && !this.wasAdded(repository, madeAt, bytes)));
    return isOfOperation || isOfCheckout()
      ? { is: 'git', madeAt, waitsFor: start === undefined ? undefined : 'operation' }
      : OTHER;
  }

  private operationStart(repository: string): number | undefined {
    const markers = OPERATIONS.flatMap((name) => this.world.disk.stat(`${repository}/${name}`) ?? []);
    return markers.length > 0 ? Math.min(...markers.map(bornAt)) : undefined;
  }

  /**
   * Whether a checkout, merge or reset moved HEAD just after this time. The reflog is needed because the index shows
   * only the last step of an operation.
   */
  private hasMovedHead(repository: string, at: number): boolean {
    const path = `${repository}/logs/HEAD`;
    const log = this.world.disk.stat(path);
    if (!log || log.ctimeMs < at || log.ctimeMs > at + NEAR_MS) return false;
    if (this.lastMove?.stamp !== stampOf(log)) {
      const text = this.world.disk.readText(path) ?? '';
      this.lastMove = { stamp: stampOf(log), isMove: !text.startsWith('commit', text.lastIndexOf('\t') + 1) };
    }
    return this.lastMove.isMove;
  }

  /**
   * Whether `git add` stored these bytes after the file was made. The times alone cannot tell that from a checkout,
   * since both can fall into one tick of the clock. A checkout finds the object already stored.
   */
  private wasAdded(repository: string, at: number, bytes: Buffer | undefined): boolean {
    const object = bytes && this.world.disk.stat(`${repository}/objects/${gitBlobId(bytes).replace(/^../, '$&/')}`);
    return object !== undefined && object.mtimeMs >= at;
  }

  /** How long ago we first saw the file with this stamp, by our own clock. */
  private ageOf(path: string, stats: FileStats): number {
    const [stamp, now] = [stampOf(stats), this.world.clock.monotonic()];
    if (this.firstSeen.get(path)?.stamp !== stamp) this.firstSeen.set(path, { stamp, at: now });
    return now - (this.firstSeen.get(path)?.at ?? now);
  }
}

/** Guesses on a disk that keeps no birth times. */
function bornAt({ birthtimeMs, ctimeMs }: FileStats): number {
  return birthtimeMs > 0 ? birthtimeMs : ctimeMs - NEAR_MS;
}
