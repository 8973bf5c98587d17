import { isDamage, writeFailure } from '@flint/files/sqlite/faults';
import { Retention } from '@flint/store/retention';
import type { Context } from '../context.ts';
import { LONG_AGO, NEVER } from '../world.ts';

/** A failed write is tried again within a second or two, so this long without a fault means that it succeeded. */
const FAULT_LASTS_MS = 3000;
const PRUNE_EVERY_MS = 60_000;
/** The clock that ages the history runs at most this many times as fast as real time: a month takes half a day. */
const AGEING_SPEED = 60;

/** Keeps the store bounded, and reports when it cannot be written. */
export class StoreHealth {
  faultAt: number = LONG_AGO;
  private readonly retention: Retention;
  private prunedAt: number;
  private writesPruned = -1;
  private hasMoreToPrune = false;

  constructor(private readonly context: Context) {
    this.retention = new Retention(context.store, context.clock.wall());
    this.prunedAt = context.clock.monotonic() - PRUNE_EVERY_MS;
  }

  get pruneAt(): number {
    return this.hasMoreToPrune ? LONG_AGO : NEVER;
  }

  noteFault(error: unknown): void {
    if (isDamage(error)) {
      this.context.send({ do: 'rebuild-store' });
      return;
    }
    this.faultAt = this.context.clock.monotonic();
    const { message, fix } = writeFailure(error);
    this.context.problems.set('storage', {
      kind: 'storage',
      message: `The runtime cannot write its database (${message}). Changes and runs wait until it can.`,
      fix,
    });
  }

  /** Call once a second. */
  tick(): void {
    const { clock, store, problems } = this.context;
    const now = clock.monotonic();
    if (now - this.faultAt > FAULT_LASTS_MS) problems.clear('storage');
    this.hasMoreToPrune ||= store.db.writes !== this.writesPruned || now - this.prunedAt > PRUNE_EVERY_MS;
  }

  prune(): void {
    const { clock, store } = this.context;
    const passed = clock.monotonic() - this.prunedAt;
    this.prunedAt += passed;
    this.hasMoreToPrune = false;
    this.hasMoreToPrune = this.retention.prune(clock.wall(), AGEING_SPEED * passed);
    this.writesPruned = store.db.writes;
  }
}
