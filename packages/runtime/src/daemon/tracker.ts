import { isDeepStrictEqual } from 'node:util';
import { NoteScope, type RuntimeSettings } from '@flint/hooks';
import type { Change } from '../reconcile/inspector.ts';
import { Reconciler } from '../reconcile/reconciler.ts';
import { Territory } from '../reconcile/territory.ts';
import { joinPath } from '../store/snapshot.ts';
import type { Store } from '../store/store.ts';
import { until } from '../until.ts';
import { GitActivity } from '../watch/git-activity.ts';
import { Watcher } from '../watch/watcher.ts';
import type { LiveConfig } from './live-config.ts';
import type { Problems } from './problems.ts';

export interface TrackerHost {
  root: string;
  store: Store;
  config: LiveConfig;
  problems: Problems;
  /** `isBaseline` tells which new files are recorded without events. */
  commit(changes: Change[], isBaseline: (path: string) => boolean): void;
  onFault(error: unknown): void;
}

/** Watches and reconciles under one set of `[runtime]` settings. Other settings get another tracker. */
export class Tracker {
  readonly settings: RuntimeSettings;
  readonly reconciler: Reconciler;
  readonly watcher: Watcher;
  readonly git: GitActivity = new GitActivity();
  private readonly territory: Territory;
  /** While the snapshot is being extended to a new scope: the paths that it covered before. */
  private covered: ((path: string) => boolean) | undefined;
  private devices: Record<string, number>;
  private isClosed = false;

  constructor(private readonly host: TrackerHost) {
    const { root, store, config, problems } = host;
    this.settings = config.current.runtime;
    const { watch, ignore, settle, poll } = this.settings;
    const territory = new Territory(root, new NoteScope(this.settings));
    this.territory = territory;
    const stored = store.setting('scope');
    const former = stored && new Territory(root, new NoteScope(stored));
    if (!isDeepStrictEqual(stored, { watch, ignore })) this.covered = (path) => former?.kindOf(path) !== undefined;
    const isBaseline = (path: string): boolean => this.covered?.(path) === false;

    this.reconciler = new Reconciler(store.snapshot, problems, {
      territory,
      settleMs: settle * 1000,
      isBaseline,
      isReachable: (path) => this.watcher.isReachable(path),
      isInBurst: () => this.watcher.isInBurst,
      mayRead: () => !config.isMidSave && !this.git.isRewriting(),
      commit: (changes) => host.commit(changes, isBaseline),
      onFault: host.onFault,
    });
    this.devices = store.setting('devices') ?? {};
    const pollMs = poll === undefined ? undefined : poll * 1000;
    this.watcher = new Watcher({
      territory,
      reconciler: this.reconciler,
      problems,
      pollMs,
      devices: this.devices,
      onRootEntry: () => {
        config.check();
        this.locateGit();
      },
    });
  }

  /** Settles once the snapshot equals the disk as it was at the call. `onTurn` may throw to give up. */
  async start(catchUp: boolean, onTurn: () => void = () => {}): Promise<void> {
    const { store } = this.host;
    if (store.setting('scope')) store.snapshot.indexTwins();
    if (this.covered) this.forgetOutOfScope();
    this.locateGit();
    await this.watcher.renew(catchUp);
    await this.untilDecided(onTurn);
    if (this.isClosed || !this.covered) return;
    const { watch, ignore } = this.settings;
    store.snapshot.indexTwins();
    store.set('scope', { watch, ignore });
    this.covered = undefined;
  }

  /** Settles once every change made before the call is in the store. Says false if the tracker closed first. */
  async catchUp(onTurn: () => void): Promise<boolean> {
    this.watcher.checkFolders();
    await this.watcher.scan();
    await this.untilDecided(onTurn);
    await until(() => this.isClosed || !this.covered || Boolean(onTurn()));
    return !this.isClosed;
  }

  tick(): void {
    this.watcher.checkFolders();
    this.reconciler.retryTroubles();
    const { devices } = this.watcher;
    if (isDeepStrictEqual(devices, this.devices)) return;
    this.host.store.set('devices', devices);
    this.devices = devices;
  }

  locateGit(): void {
    this.git.locate(['', ...this.territory.notes.folders].map((path) => this.territory.absolute(path)));
  }

  close(): void {
    this.isClosed = true;
    this.watcher.close();
    this.reconciler.close();
  }

  private async untilDecided(onTurn: () => void): Promise<void> {
    const isDecided = this.reconciler.mark();
    await until(() => {
      onTurn();
      return this.isClosed || isDecided();
    });
  }

  /** A note that is no longer watched has not been deleted. */
  private forgetOutOfScope(): void {
    const { store } = this.host;
    store.transaction(() => {
      for (const folder of store.snapshot.foldersFrom('')) {
        const paths = [...store.snapshot.stampsIn(folder).keys()].map((name) => joinPath(folder, name));
        for (const path of paths) if (!this.territory.kindOf(path)) store.snapshot.remove(path);
      }
    });
  }
}
