import { isMissing } from '@flint/files/error';
import type { Store } from '@flint/store/store';

/** Gets the store's write-ahead log onto the disk within a second or two, and keeps it small. */
export class WalUpkeep {
  private syncing: Promise<void> | undefined;
  private writesWhenQuiet = -1;

  constructor(
    private readonly store: Store,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** Call once a second. */
  tick(isQuiet: boolean): void {
    const { writes } = this.store;
    if (this.syncing || writes === this.writesWhenQuiet) return;
    // Sync first: a checkpoint blocks the daemon, and takes less time for a log that is already on the disk.
    this.syncing = this.sync().then(() => {
      this.syncing = undefined;
      this.checkpoint(isQuiet && this.store.writes === writes);
    });
  }

  async close(): Promise<void> {
    await this.syncing;
    await this.sync();
  }

  private async sync(): Promise<void> {
    await this.store.log.sync().catch((error: unknown) => isMissing(error) || this.onFault(error));
  }

  private checkpoint(isQuiet: boolean): void {
    try {
      this.store.log.checkpointIfLarge(isQuiet);
      if (isQuiet) this.writesWhenQuiet = this.store.writes;
    } catch (error) {
      this.onFault(error);
    }
  }
}
