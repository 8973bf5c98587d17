import type { EventHook, RuntimeSettings } from '@flint/hooks/config/model';
import { Baseline } from '../changes/baseline.ts';
import { adoptBodyParts } from '../changes/body-parts.ts';
import type { GitActivity } from '../changes/git-activity.ts';
import { KnownValues } from '../changes/known-values.ts';
import { type Differences, Reconciler } from '../changes/reconciler.ts';
import { WatchScope } from '../changes/watch-scope.ts';
import { WatchedFolders } from '../changes/watched-folders.ts';
import type { Context } from '../context.ts';
import { Watcher } from '../watch/watcher.ts';

/** The parts that follow the disk. They are all made anew when the `[runtime]` settings change. */
export class Tracking {
  readonly folders: WatchedFolders;
  readonly baseline: Baseline;
  readonly knownValues: KnownValues;
  readonly reconciler: Reconciler;
  readonly watcher: Watcher;
  /** Set until the snapshot has equalled the disk for the first time. */
  private isStartDone: (() => boolean) | undefined;
  private unseen: { paths: string[]; isDone: () => boolean } | undefined;

  /** `catchUp`: what differs from the snapshot now was changed while the runtime was stopped. */
  constructor(
    context: Context,
    readonly settings: RuntimeSettings,
    catchUp: boolean,
    git: GitActivity,
    hooks: () => EventHook[],
  ) {
    const scope = new WatchScope(settings);
    this.folders = new WatchedFolders(context, scope);
    this.baseline = new Baseline(context, scope, settings);
    this.baseline.begin();
    adoptBodyParts(context.store, settings);
    this.knownValues = new KnownValues(context.store.snapshot, hooks);
    const { folders, baseline, knownValues } = this;
    this.reconciler = new Reconciler(context, {
      folders,
      baseline,
      git,
      knownValues,
      settleMs: settings.settle * 1000,
      bodyParts: settings,
    });
    this.watcher = new Watcher(context, this.folders, this.reconciler, settings.poll && settings.poll * 1000);
    context.send({ do: 'unwatch-all' });
    for (const kind of ['unreadable', 'too-large'] as const) context.problems.keepOnly(kind, []);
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
    const { folders, watcher, reconciler } = this;
    const isScanned = folders.check() || scansFirst ? watcher.scanAll() : undefined;
    return () => {
      const isKnown = isScanned ? isScanned() : !watcher.isRenewing && !reconciler.isScanning;
      return isKnown && this.hasStarted ? reconciler.differences() : undefined;
    };
  }

  /** Call after each step. */
  finishBaseline(): void {
    if (this.isStartDone?.()) {
      this.baseline.complete(this.outOfReach());
      this.isStartDone = undefined;
    }
    if (!this.unseen?.isDone()) return;
    this.baseline.markSeen(this.unseen.paths);
    this.unseen = undefined;
  }

  /** Call once a second. */
  tick(): void {
    this.folders.check();
    this.reconciler.retryUnreadable();
    const { unseenPaths } = this.baseline;
    if (unseenPaths.length > 0 && !this.unseen) {
      const outOfReach = new Set(this.outOfReach());
      const paths = unseenPaths.filter((path) => !outOfReach.has(path));
      if (paths.length > 0) this.unseen = { paths, isDone: this.seeEverything() };
    }
    this.folders.storeDevices();
  }

  private decidedAfter(isScanned: () => boolean): () => boolean {
    let isDecided: (() => boolean) | undefined;
    return () => {
      if (!isDecided && isScanned()) isDecided = this.reconciler.mark();
      return isDecided?.() ?? false;
    };
  }

  private outOfReach(): string[] {
    return [...this.folders.missing, ...this.reconciler.unreadable.paths];
  }
}
