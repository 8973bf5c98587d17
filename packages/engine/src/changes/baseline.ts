import { isDeepStrictEqual } from 'node:util';
import { isWithin } from '@flint/files/walk';
import type { RuntimeSettings } from '@flint/hooks/config/model';
import type { Settings } from '@flint/store/store';
import type { Context } from '../world.ts';
import { conflictCopyState } from './identities.ts';
import { WatchScope } from './watch-scope.ts';

/**
 * Tells a new file from an old one that is watched for the first time, which is stored without events. That happens on
 * a first start, and when `watch` or `ignore` has changed.
 */
export class Baseline {
  /** Whether the snapshot is still being extended to the current scope. */
  private isOpen: boolean;
  private readonly settings: Settings['scope'];
  private readonly former: WatchScope | undefined;
  private isUpgrade: boolean;
  /** The files and folders that could not be read when they were first watched. */
  unseen: Settings['unseen'];

  constructor(
    private readonly context: Context,
    scope: WatchScope,
    { watch, ignore }: RuntimeSettings,
  ) {
    const stored = context.store.setting('scope');
    this.settings = { watch, ignore };
    this.former = stored && new WatchScope(stored);
    this.isOpen = !isDeepStrictEqual(stored, this.settings);
    this.isUpgrade = context.store.setting('ignoredConflictNames') ?? false;
    this.unseen = context.store.setting('unseen') ?? [];
    if (this.former) context.store.snapshot.createIndexes();
    if (this.isOpen || this.isUpgrade) context.store.transaction(() => this.review(scope));
  }

  /** Whether a file that is not in the snapshot is to be recorded without events. */
  includes(path: string): boolean {
    if (this.isOpen && this.former?.kindOf(path) === undefined) return true;
    if (this.isUpgrade && /conflicted copy|\(case conflict/i.test(path)) return true;
    const unseen = this.unseen.find((each) => isWithin(each.path, path));
    return unseen !== undefined && (this.context.disk.stat(path)?.mtimeMs ?? unseen.since) < unseen.since;
  }

  /** Call when every readable file is in the snapshot. `outOfReach` names the paths that could not be read. */
  complete(outOfReach: string[]): void {
    if (this.isUpgrade) this.context.store.set('ignoredConflictNames', undefined);
    this.isUpgrade = false;
    if (!this.isOpen) return;
    const unseen = [...this.unseen, ...outOfReach.map((path) => ({ path, since: this.context.clock.wall() }))];
    this.context.store.transaction(() => {
      this.context.store.snapshot.createIndexes();
      this.context.store.set('scope', this.settings);
      this.context.store.set('unseen', unseen);
    });
    this.unseen = unseen;
    this.isOpen = false;
  }

  markSeen(paths: string[]): void {
    this.unseen = this.unseen.filter(({ path }) => !paths.includes(path));
    this.context.store.set('unseen', this.unseen);
  }

  /** Drops the notes that are no longer watched, which have not been deleted. */
  private review(scope: WatchScope): void {
    const { snapshot } = this.context.store;
    for (const path of snapshot.paths()) {
      if (!scope.kindOf(path)) snapshot.remove(path);
      else if (this.isUpgrade && conflictCopyState(this.context, path) === 'copy') {
        // The first release took some conflict copies for notes.
        const known = snapshot.get(path);
        if (known?.kind === 'note') snapshot.put({ ...known, kind: 'conflict-copy' });
      }
    }
  }
}
