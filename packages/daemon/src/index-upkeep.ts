import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { IndexState } from '@flint/edits/search/indexed-vault';
import type { Engine } from '@flint/engine/engine/engine';
import { type Context, LONG_AGO } from '@flint/engine/world';
import { messageOf } from '@flint/files/error';
import { isDamage } from '@flint/files/sqlite/faults';
import { askJournal } from '@flint/store/journal/open';
import { NoteIndex } from '@flint/store/note-index';
import { Indexer } from './indexer.ts';
import type { Watches } from './watches.ts';

/** With more to read than this, a command is better off reading the vault itself. */
const MOST_BACKLOG = 3000;
const BUSY_MS = 50;
const LONGEST_DRAIN_MS = 500;
const RETRY_MS = 10_000;
/** Where hints may be late or lost, a scan is reused by actions for this many times as long as it took. */
const SCAN_SERVES_FOR = 10;

/** Decides when the indexer works, and tells commands and actions how far the index can be trusted. */
export class IndexUpkeep {
  private isWorking = false;
  private indexer: Indexer | undefined;
  private isClosed = false;
  private failedAt = LONG_AGO;
  private lastScan: { startedAt: number; servesUntil: number; lastWrite: number } | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly context: Context,
    private readonly watches: Watches,
    private readonly until: (isDone: () => boolean) => Promise<void>,
  ) {}

  /**
   * Call once a second. While few notes have changed, they are indexed in a quiet second, or when `state` is called.
   */
  tick(isQuiet: boolean): void {
    if (this.indexer?.backlog === 0) return;
    const indexer = this.open();
    if (indexer && indexer.backlog > 0 && (isQuiet || indexer.isFilling || indexer.backlog > MOST_BACKLOG / 2))
      void this.work();
  }

  /** Settles once the notes that were there at the start are indexed. */
  async fill(): Promise<void> {
    // This steps the indexer itself, because `work` would first wait for a flood of changes to end.
    for (this.open(); this.indexer?.isFilling; await setImmediate()) this.attempt(() => this.indexer?.step());
  }

  /**
   * Brings the index up to date, and says where the disk may still differ. The answer covers every change before the
   * date `since`, and all of Flint's own. It is undefined when the index is far behind.
   */
  async state(since: number = Date.now()): Promise<IndexState | undefined> {
    const indexer = this.open();
    if (!indexer || indexer.backlog + this.engine.backlog > MOST_BACKLOG) return undefined;
    // Between two turns of the event loop, Node reads all hints that are waiting.
    await setImmediate();
    await setImmediate();
    // The caller must read every unsettled note for each of its searches, so let the engine settle them first.
    const drainedBy = performance.now() + LONGEST_DRAIN_MS;
    if (this.engine.backlog > 0) await this.until(() => this.engine.backlog === 0 || performance.now() > drainedBy);
    const { watcher } = this.engine;
    const { notes } = watcher.inspector.folders.scope;
    const scansFirst = !this.watches.areExact(notes.folders) && !this.reuseScan(since);
    const scan = scansFirst ? { startedAt: Date.now(), lastWrite: this.lastWrite() } : undefined;
    const look = watcher.differences(scansFirst);
    let differences = undefined as ReturnType<typeof look>;
    await this.until(() => {
      differences = look();
      return differences !== undefined || this.engine.watcher !== watcher;
    });
    if (scan && differences)
      this.lastScan = { ...scan, servesUntil: Date.now() + (Date.now() - scan.startedAt) * SCAN_SERVES_FOR };
    while (this.indexer === indexer && indexer.backlog > 0 && indexer.backlog <= MOST_BACKLOG) {
      this.attempt(() => indexer.step());
      if (indexer.backlog > 0) await setImmediate();
    }
    const revision =
      this.indexer === indexer && indexer.backlog === 0 ? this.attempt(() => indexer.index.revision()) : undefined;
    return revision && differences && { edition: revision, scope: notes.settings, ...differences };
  }

  close(): void {
    this.isClosed = true;
    this.drop();
  }

  private get isFlooded(): boolean {
    return this.engine.backlog > 0 || this.engine.watcher.burst.isOn;
  }

  /** Whether the last scan is recent enough. If so, the paths that Flint has written since are hinted. */
  private reuseScan(since: number): boolean {
    const { lastScan: scan, engine, context } = this;
    if (!scan || since >= scan.startedAt || Date.now() < scan.startedAt || Date.now() > scan.servesUntil) return false;
    const after = scan.lastWrite;
    scan.lastWrite = this.lastWrite();
    for (const path of askJournal(context.root, (journal) => journal.pathsWrittenAfter(after)) ?? [])
      engine.take({ is: 'hint', path, isFolder: false });
    return true;
  }

  private lastWrite(): number {
    return this.context.journal((journal) => journal.lastFinishedWrite()) ?? 0;
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    do {
      await (this.isFlooded ? sleep(BUSY_MS) : setImmediate());
      if (!this.isFlooded) this.attempt(() => this.indexer?.step());
    } while (this.indexer && this.indexer.backlog > 0);
    this.isWorking = false;
  }

  private open(): Indexer | undefined {
    if (this.indexer && !this.attempt(() => this.indexer?.index.isInPlace)) this.drop();
    if (this.isClosed || !this.engine.hasStarted || performance.now() < this.failedAt + RETRY_MS) return undefined;
    this.indexer ??= this.attempt(() => new Indexer(this.context));
    return this.indexer;
  }

  private drop(): void {
    this.indexer?.index.close();
    this.indexer = undefined;
  }

  /** Without an index commands are only slower, so a fault drops the index and the runtime goes on. */
  private attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.drop();
      if (isDamage(error)) NoteIndex.discard(this.context.root);
      const message = `The index of notes cannot be kept up to date, so commands read the vault: ${messageOf(error)}`;
      if (this.failedAt === LONG_AGO) this.context.send({ do: 'log', level: 'warn', message });
      this.failedAt = performance.now();
      return undefined;
    }
  }
}
