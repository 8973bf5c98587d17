import { isDamage, writeFailure } from '@flint/files/sqlite/faults';
import { Retention } from '@flint/store/retention';
import { type Context, LONG_AGO, NEVER } from '../world.ts';

/** A failed write is tried again within a second or two, so this long without a fault means that it succeeded. */
const FAULT_LASTS_MS = 3000;
const PRUNE_EVERY_MS = 60_000;
/** The clock that ages the history runs at most this many times as fast as real time: a month takes half a day. */
const AGEING_SPEED = 60;

/** Keeps the store bounded, and reports when it cannot be written. */
export class StoreHealth {
  /** When a write to the store last failed. */
  faultAt: number = LONG_AGO;
  pruneAt: number = NEVER;
  private readonly retention: Retention;
  private prunedAt: number;
  private writesPruned = -1;

  constructor(private readonly context: Context) {
    this.retention = new Retention(context.store, context.clock.wall());
    this.prunedAt = context.clock.monotonic() - PRUNE_EVERY_MS;
  }

  noteFault(error: unknown): void {
    if (isDamage(error)) {
      this.context.send({ do: 'rebuild-store' });
      return;
    }
    this.faultAt = this.context.clock.monotonic();
    const { message: cause, fix } = writeFailure(error);
    const message = `The runtime cannot write its database (${cause}). Changes and runs wait until it can.`;
    this.context.problems.set('storage', { kind: 'storage', message, fix });
  }

  /** Call once a second. */
  tick(): void {
    const { clock, store, problems } = this.context;
    const now = clock.monotonic();
    if (now - this.faultAt > FAULT_LASTS_MS) problems.clear('storage');
    if (store.db.writes !== this.writesPruned || now - this.prunedAt > PRUNE_EVERY_MS) this.pruneAt = LONG_AGO;
  }

  prune(): void {
    const { clock, store } = this.context;
    const passed = clock.monotonic() - this.prunedAt;
    this.prunedAt += passed;
    this.pruneAt = NEVER;
    if (this.retention.prune(clock.wall(), AGEING_SPEED * passed)) this.pruneAt = LONG_AGO;
    this.writesPruned = store.db.writes;
  }
}
