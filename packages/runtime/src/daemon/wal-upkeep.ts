import { isMissing } from '@flint/files/error';
import type { Store } from '@flint/store/store';

/** Gets the store's write-ahead log onto the disk within a second or two, and keeps it small. */
export class WalUpkeep {
  private syncing: Promise<void> | undefined;
  private writesSynced = 0;
  private writesAtRest = -1;

  constructor(
    private readonly store: Store,
    private readonly onFault: (error: unknown) => void,
  ) {}

  /** Call once a second. */
  tick(isQuiet: boolean): void {
    const { writes, log } = this.store;
    try {
      if (writes !== this.writesAtRest) log.checkpointIfLarge(isQuiet);
      if (isQuiet) this.writesAtRest = writes;
    } catch (error) {
      this.onFault(error);
    }
    if (writes !== this.writesSynced) this.syncing ??= this.sync();
  }

  async close(): Promise<void> {
    await this.syncing;
    await this.sync();
  }

  private async sync(): Promise<void> {
    this.writesSynced = this.store.writes;
    await this.store.log.sync().catch((error: unknown) => isMissing(error) || this.onFault(error));
    this.syncing = undefined;
  }
}
