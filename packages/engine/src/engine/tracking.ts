import type { Inspector } from '../changes/inspector.ts';
import { type Differences, Reconciler } from '../changes/reconciler.ts';
import { Watcher } from '../watch/watcher.ts';
import type { Context } from '../world.ts';

/** The parts that follow the disk. They are all made anew when the `[runtime]` settings change. */
export class Tracking {
  readonly reconciler: Reconciler;
  readonly watcher: Watcher;
  /** Set until the snapshot has equalled the disk for the first time. */
  private isStartDone: (() => boolean) | undefined;
  private unseen: { paths: string[]; isDone: () => boolean } | undefined;

  /** `catchUp`: what differs from the snapshot now was changed while the runtime was stopped. */
  constructor(
    context: Context,
    readonly inspector: Inspector,
    catchUp: boolean,
  ) {
    const { folders, settings } = inspector;
    this.reconciler = new Reconciler(context, inspector);
    this.watcher = new Watcher(context, folders, this.reconciler, settings.poll && settings.poll * 1000);
    context.send({ do: 'unwatch-all' });
    this.watcher.renew(catchUp);
    this.isStartDone = this.decidedAfter(() => this.watcher.hasScanned);
  }

  get hasStarted(): boolean {
    return this.isStartDone === undefined;
  }

  /** Returns a function that says whether every change made before this call is in the store. */
  seeEverything(): () => boolean {
    const isDecided = this.decidedAfter(this.watcher.scanAll());
    return () => isDecided() && this.hasStarted;
  }

  /**
   * Returns a function that says where the disk may differ from the snapshot, or undefined until that is known. Without
   * `scansFirst`, the caller must be sure that every change so far has been hinted.
   */
  differences(scansFirst: boolean): () => Differences | undefined {
    const { inspector, watcher, reconciler } = this;
    const isScanned = inspector.folders.check() || scansFirst ? watcher.scanAll() : undefined;
    return () => {
      const isKnown = isScanned ? isScanned() : !watcher.isRenewing && !reconciler.scanner.isBusy;
      return isKnown && this.hasStarted ? reconciler.differences() : undefined;
    };
  }

  /** Call after each step. */
  finishBaseline(): void {
    if (this.isStartDone?.()) {
      this.inspector.baseline.complete(this.outOfReach());
      this.isStartDone = undefined;
    }
    if (!this.unseen?.isDone()) return;
    this.inspector.baseline.markSeen(this.unseen.paths);
    this.unseen = undefined;
  }

  /** Call once a second. */
  tick(): void {
    this.inspector.folders.check();
    this.reconciler.retryUnreadable();
    const { unseenPaths } = this.inspector.baseline;
    if (unseenPaths.length > 0 && !this.unseen) {
      const outOfReach = new Set(this.outOfReach());
      const paths = unseenPaths.filter((path) => !outOfReach.has(path));
      if (paths.length > 0) this.unseen = { paths, isDone: this.seeEverything() };
    }
    this.inspector.folders.storeDevices();
  }

  private decidedAfter(isScanned: () => boolean): () => boolean {
    let isDecided: (() => boolean) | undefined;
    return () => {
      if (!isDecided && isScanned()) isDecided = this.reconciler.mark();
      return isDecided?.() ?? false;
    };
  }

  private outOfReach(): string[] {
    return [...this.inspector.folders.missing, ...this.reconciler.unreadable];
  }
}
