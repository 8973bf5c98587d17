import type { Inspector } from '../changes/inspector.ts';
import { type Differences, Reconciler } from '../changes/reconciler.ts';
import type { Scan } from '../changes/scan.ts';
import type { WatchedFolders } from '../changes/watched-folders.ts';
import { type Context, LONG_AGO, NEVER } from '../world.ts';
import { Burst } from './burst.ts';

const SLOW_RESCAN_MS = 60_000;
/** Keeps routine rescans to this share of one core, however large the vault. */
const SLOW_RESCAN_SHARE = 1 / 600;
/** The smaller share for a system that hints every write, where a rescan hardly ever finds a change. */
const EXACT_RESCAN_SHARE = 1 / 1200;
const LIMIT_POLL_MS = 1000;
const LIMIT_POLL_SHARE = 1 / 10;
const RETRY_WATCHING_MS = 10_000;

/**
 * Keeps hints coming, asks for a scan whenever some may have been lost, and so knows when every change has been seen.
 * It is made anew, with its reconciler and inspector, when the `[runtime]` settings change.
 */
export class Watcher {
  readonly reconciler: Reconciler;
  readonly burst: Burst = new Burst();
  private readonly folders: WatchedFolders;
  /** The time between scans, if nothing is to be watched. */
  private readonly pollMs: number | undefined;
  private hasScanned = false;
  /** Set until the snapshot has equalled the disk for the first time. */
  private isStartDone: (() => boolean) | undefined;
  /** Paths that were out of reach when they were first watched, and are being read now. */
  private unseen: { paths: string[]; isDone: () => boolean } | undefined;
  private readonly atLimit = new Set<string>();
  private readonly exact = new Set<string>();
  /** Folders whose watches are being made anew, after which they are scanned. */
  private renewal: { folders: Set<string>; catchUp: boolean; since: number } | undefined;
  /** One entry for each `watch` command that has not been answered. */
  private readonly unanswered: string[] = [];
  private lastScan: { scan: Scan; isRoutine: boolean; isOfAll: boolean } | undefined;
  private scanCost = 0;
  /** Whatever was written before this time has been found. */
  private scannedUpTo: number;
  private renewedAt = 0;
  private routineScanAt = NEVER;
  /** Until then the system may lose any hint, because a watch has just opened or closed. */
  private gapEndsAt = LONG_AGO;

  /** `catchUp`: what differs from the snapshot now was changed while the runtime was stopped. */
  constructor(
    private readonly context: Context,
    readonly inspector: Inspector,
    catchUp: boolean,
  ) {
    this.reconciler = new Reconciler(context, inspector);
    this.folders = inspector.folders;
    this.pollMs = inspector.settings.poll && inspector.settings.poll * 1000;
    this.scannedUpTo = context.clock.monotonic();
    context.send({ do: 'unwatch-all' });
    this.renew(catchUp);
    this.isStartDone = this.reconciler.doneAfter(() => this.hasScanned);
  }

  get hasStarted(): boolean {
    return this.isStartDone === undefined;
  }

  /** Whether more may have happened than the reconciler has been told. */
  get mayLackHints(): boolean {
    return this.burst.isOn || this.renewal !== undefined || this.lastScan !== undefined;
  }

  /** How long a change may go unnoticed. */
  get delayMs(): number {
    return this.pollMs !== undefined || this.atLimit.size > 0 ? 2 * this.scanInterval() : 0;
  }

  hint(path?: string, isFolder = false): void {
    this.burst.countHint(this.context.clock.monotonic());
    if (path !== undefined) this.reconciler.hint(path, isFolder);
  }

  watching(folder: string, isExact = false): void {
    if (isExact) this.exact.add(folder);
    else this.exact.delete(folder);
    const at = this.unanswered.indexOf(folder);
    if (at >= 0) this.unanswered.splice(at, 1);
    this.noteGap();
  }

  /** Watches the root and .flint/ afresh. */
  renewRoot(): void {
    if (this.context.system.watchGapMs) this.renew(false, []);
    else this.context.send({ do: 'watch-root' });
  }

  reachedLimit(folder: string): void {
    this.atLimit.add(folder);
    this.reportLimit();
    this.routineScanAt = Math.min(this.routineScanAt, this.context.clock.monotonic() + this.scanInterval());
  }

  /** Watches afresh, then scans. */
  renew(catchUp = false, folders: string[] = this.folders.scope.folders): void {
    const { scope } = this.folders;
    const { clock, send } = this.context;
    this.renewedAt = clock.monotonic();
    this.folders.check();
    this.renewal ??= { folders: new Set(), catchUp, since: this.scannedUpTo };
    send({ do: 'watch-root' });
    this.noteGap();
    for (const folder of new Set([...folders, ...this.folders.takeReplaced()])) {
      this.renewal.folders.add(folder);
      if (this.pollMs !== undefined) continue;
      this.atLimit.delete(folder);
      this.unanswered.push(folder);
      send({ do: 'watch', folder, scope });
    }
  }

  /** Returns a function that says whether every change made before this call is in the store. */
  seeEverything(): () => boolean {
    const isDone = this.reconciler.doneAfter(this.scanAll());
    return () => isDone() && this.hasStarted;
  }

  /**
   * Returns a function that says where the disk may differ from the snapshot, or undefined until that is known. Without
   * `scansFirst`, the caller must be sure that every change so far has been hinted.
   */
  differences(scansFirst: boolean): () => Differences | undefined {
    const { folders, reconciler } = this;
    const isKnown = folders.check() || scansFirst ? this.scanAll() : () => !this.renewal && !reconciler.scanner.isBusy;
    return () => (isKnown() && this.hasStarted ? reconciler.differences() : undefined);
  }

  /** Call after each step. */
  finishBaseline(): void {
    if (this.isStartDone?.()) {
      this.inspector.baseline.complete([...this.folders.missing, ...this.reconciler.unreadable]);
      this.isStartDone = undefined;
    }
    if (!this.unseen?.isDone()) return;
    this.inspector.baseline.markSeen(this.unseen.paths);
    this.unseen = undefined;
  }

  /** Call once a second. */
  tick(): void {
    const { folders, reconciler } = this;
    folders.check();
    reconciler.retryUnreadable();
    const isInReach = (path: string): boolean => !reconciler.unreadable.has(path) && !folders.missing.includes(path);
    const paths = this.inspector.baseline.unseen.map(({ path }) => path).filter(isInReach);
    if (paths.length > 0) this.unseen ??= { paths, isDone: this.seeEverything() };
    folders.storeDevices();
  }

  /** Says when it next has something to do. */
  step(): number {
    const now = this.context.clock.monotonic();
    const replaced = this.folders.takeReplaced();
    if (this.burst.hasJustEnded(now)) this.renew();
    else if (replaced.length > 0) this.renew(false, replaced);
    if (this.lastScan?.scan.result) this.afterScan(this.lastScan, now);
    if (this.renewal && this.unanswered.length === 0 && !this.lastScan && now >= this.gapEndsAt) {
      const { folders, catchUp, since } = this.renewal;
      this.renewal = undefined;
      this.reportLimit();
      const scan = this.rescan(since, catchUp, folders);
      this.lastScan = { scan, isRoutine: false, isOfAll: folders.size === this.folders.scope.folders.length };
    }
    if (this.renewal || this.lastScan)
      return Math.min(this.burst.checkAt, now < this.gapEndsAt ? this.gapEndsAt : NEVER);
    if (now >= this.routineScanAt) this.startRoutineScan(now);
    return Math.min(this.burst.checkAt, this.routineScanAt);
  }

  /** Returns a function that says whether a scan of everything, begun after this call, has ended. */
  private scanAll(): () => boolean {
    let scan: Scan | undefined;
    this.folders.check();
    return () => {
      // Wait for the start's own scan, since only that marks what it finds as caught up.
      if (!this.renewal?.catchUp) scan ??= this.rescan();
      return scan?.result !== undefined;
    };
  }

  /**
   * On a system that loses hints while any watch opens or closes, waits for that to end and then scans every folder.
   */
  private noteGap(): void {
    const { clock, system } = this.context;
    if (!system.watchGapMs) return;
    this.gapEndsAt = clock.monotonic() + system.watchGapMs;
    for (const folder of this.folders.scope.folders) this.renewal?.folders.add(folder);
  }

  private startRoutineScan(now: number): void {
    this.routineScanAt = NEVER;
    if (this.atLimit.size > 0 && now - this.renewedAt > RETRY_WATCHING_MS) this.renew();
    else this.lastScan = { scan: this.rescan(), isRoutine: true, isOfAll: true };
  }

  private afterScan({ scan, isRoutine, isOfAll }: NonNullable<Watcher['lastScan']>, now: number): void {
    this.lastScan = undefined;
    if (!isOfAll) return;
    this.hasScanned = true;
    const { gone = [], changed = [] } = scan.result ?? {};
    const since = this.scannedUpTo;
    this.scannedUpTo = scan.startedAt ?? now;
    this.scanCost = now - this.scannedUpTo;
    this.routineScanAt = now + this.scanInterval();
    if (!isRoutine) return;
    const foundNews = gone.length > 0 || changed.some((path) => !this.reconciler.unreadable.has(path));
    // A change that only a routine scan has found shows that a watch has stopped working.
    if (foundNews && this.delayMs === 0) this.renew();
    // A note that moved during the scan can have been missed at both ends.
    else if (gone.length > 0) this.rescan(since);
  }

  private scanInterval(): number {
    if (this.pollMs !== undefined) return this.pollMs;
    if (this.atLimit.size > 0) return Math.max(LIMIT_POLL_MS, this.scanCost / LIMIT_POLL_SHARE);
    const isExact = this.folders.scope.notes.folders.every((folder) => this.exact.has(folder));
    return Math.max(SLOW_RESCAN_MS, this.scanCost / (isExact ? EXACT_RESCAN_SHARE : SLOW_RESCAN_SHARE));
  }

  /** A missing folder of notes is left out, so that its notes do not count as deleted. */
  private rescan(since = this.scannedUpTo, catchUp = false, only?: Set<string>): Scan {
    const { missing, scope } = this.folders;
    const folders = scope.folders.filter((folder) => !missing.includes(folder) && only?.has(folder) !== false);
    this.inspector.letterCase.forget();
    return this.reconciler.scanner.add(folders, since, catchUp);
  }

  private reportLimit(): void {
    const { problems, system } = this.context;
    const message = "The system's limit on file watches is reached, so changes are found by polling, which is slower.";
    problems.set(
      'watch-limit',
      this.atLimit.size > 0 && { kind: 'watch-limit', message, fix: system.watchLimitRemedy },
    );
  }
}
