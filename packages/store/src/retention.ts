import type { Store } from './store.ts';

const KEEP_EVENTS = 100_000;
const KEEP_MS = 30 * 24 * 60 * 60 * 1000;
const KEEP_BYTES = 128 * 1024 * 1024;
/** The latest long outputs are kept whole up to this total. */
const LONG_OUTPUT_BYTES = 8 * 1024 * 1024;
const SHORTENED_CHARACTERS = 1000;
const FEWEST_EVENTS = 100;
const AT_ONCE = 1000;
const STORED_WITHIN_MS = 60 * 60 * 1000;

/**
 * Bounds the history in age, number and bytes. Ages are measured on a clock of its own, which may run at most
 * `mostAdvanceMs` ahead in one step, so that a system date which is wrong for a moment erases nothing.
 */
export class Retention {
  private clock: number;

  constructor(
    private readonly store: Store,
    now: number,
  ) {
    this.clock = store.setting('pruneClock') ?? store.events.lastTime() ?? now;
    if (store.setting('pruneClock') === undefined) store.set('pruneClock', this.clock);
  }

  /** Does a part of the work, and says whether more is left. */
  prune(now: number, mostAdvanceMs: number): boolean {
    const { store } = this;
    const { events, queue } = store;
    this.clock = Math.min(now, this.clock + mostAdvanceMs);
    if (Math.abs(this.clock - (store.setting('pruneClock') ?? 0)) >= STORED_WITHIN_MS)
      store.set('pruneClock', this.clock);

    queue.shortenOutput(LONG_OUTPUT_BYTES, SHORTENED_CHARACTERS);
    if (store.version > 1) {
      store.deletedNotes.removeBefore(this.clock - KEEP_MS);
      store.dateTimers.removeForgotten();
    }
    const last = events.lastSeq();
    const firstKept = Math.max(last + 1 - KEEP_EVENTS, events.firstSince(this.clock - KEEP_MS));
    if (events.removeBefore(firstKept, AT_ONCE) === AT_ONCE) return true;
    const excess = store.bytes() - KEEP_BYTES;
    return excess > 0 && excess > store.snapshot.bytes() && events.removeBefore(last - FEWEST_EVENTS, AT_ONCE) > 0;
  }
}
