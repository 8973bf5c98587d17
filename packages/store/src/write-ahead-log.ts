import { existsSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Database } from './database.ts';

const SMALL_BYTES = 4 * 1024 * 1024;
const LARGEST_BYTES = 24 * 1024 * 1024;

/**
 * Keeps state.db's log on disk and bounded. Before 3.51.3, SQLite can lose commits if a checkpoint begins on a log that
 * has been copied completely while another connection starts that log anew (sqlite.org/wal.html, "The WAL-Reset Bug").
 * So no connection checkpoints by itself. Ours take the write lock, empty the file, and begin only on a large one.
 */
export class WriteAheadLog {
  private ticking: Promise<void> | undefined;
  private writesWhenQuiet = -1;

  constructor(private readonly db: Database) {}

  /** The daemon calls this once a second. */
  async tick(isQuiet: boolean): Promise<void> {
    const { writes } = this.db;
    if (this.ticking || writes === this.writesWhenQuiet) return;
    // Sync first: a checkpoint blocks the daemon, and takes less time for a log that is already on the disk.
    this.ticking = this.sync().finally(() => {
      this.ticking = undefined;
      const isStillQuiet = isQuiet && this.db.writes === writes;
      this.checkpointIfLarge(isStillQuiet);
      if (isStillQuiet) this.writesWhenQuiet = this.db.writes;
    });
    await this.ticking;
  }

  /** Makes the commits so far survive a power cut. It waits for the disk on another thread, so that no edit does. */
  async sync(): Promise<void> {
    await this.ticking?.catch(() => {});
    if (!existsSync(`${this.db.file}-wal`)) return;
    // SQLite keeps no lock on this file, so closing it releases none.
    const file = await open(`${this.db.file}-wal`, 'r+');
    await file.datasync().finally(() => file.close());
  }

  /** A checkpoint blocks, so while edits keep coming it is put off for longer. */
  checkpointIfLarge(isQuiet: boolean): void {
    const size = statSync(`${this.db.file}-wal`, { throwIfNoEntry: false })?.size ?? 0;
    if (size <= (isQuiet ? SMALL_BYTES : LARGEST_BYTES)) return;
    this.db.get('PRAGMA wal_checkpoint(TRUNCATE)');
    // The first write to an empty log waits for the disk, so make it now and spare the next edit that wait.
    if (isQuiet) this.db.run('PRAGMA application_id = 0');
  }
}
