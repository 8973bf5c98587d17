import { setTimeout as sleep } from 'node:timers/promises';

const WORTH_BYTES = 4 * 1024 * 1024;
const QUIET_TICKS = 2;
const LOOK_EVERY_TICKS = 5;

/** Gives back the memory that a burst took. By itself, V8 may keep it for as long as the daemon is idle. */
export class MemoryUpkeep {
  private quietTicks = 0;
  private bytesAtRest = 0;

  /** Call once a second. */
  tick(isQuiet: boolean): void {
    this.quietTicks = isQuiet ? this.quietTicks + 1 : 0;
    if (
      this.quietTicks % LOOK_EVERY_TICKS !== QUIET_TICKS ||
      process.memoryUsage.rss() < this.bytesAtRest + WORTH_BYTES
    )
      return;
    this.bytesAtRest = Number.POSITIVE_INFINITY;
    this.collect().then(
      () => {
        this.bytesAtRest = process.memoryUsage.rss();
      },
      // A Node that was built without its inspector is not asked again.
      () => {},
    );
  }

  /** Only the inspector can ask for a collection that also shrinks the heap. A session in this process opens no port. */
  private async collect(): Promise<void> {
    const session = new (await import('node:inspector/promises')).Session();
    session.connect();
    await session.post('HeapProfiler.collectGarbage');
    // V8 gives the pages back a moment later.
    await sleep(200, undefined, { ref: false });
    session.disconnect();
  }
}
