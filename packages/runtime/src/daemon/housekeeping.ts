import type { Store } from '../store/store.ts';
import type { Problems } from './problems.ts';

const PRUNE_AT_ONCE = 1000;
const SWEEP_EVERY_MS = 60_000;
/** Whatever fails tries again within a second, so this long without a fault means that it has got through. */
const FAULT_LASTS_MS = 2500;

/** Keeps the store bounded and on disk, and reports when it cannot be written. */
export class Housekeeping {
  private hasWritten = false;
  private isFlushed = true;
  private isPruning = false;
  private sweptAt = Number.NEGATIVE_INFINITY;
  private faultAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly store: Store,
    private readonly problems: Problems,
    private readonly onFault: (error: unknown) => void,
  ) {}

  noteWrite(): void {
    this.hasWritten = true;
    this.isFlushed = false;
  }

  noteFault(cause: string): void {
    this.faultAt = performance.now();
    this.problems.set('storage', {
      kind: 'storage',
      message: `The runtime cannot write its database (${cause}). Changes and runs wait until it can.`,
      fix: 'Free some space on the disk that holds FLINT_HOME.',
    });
  }

  /** Call once a second. Says when it was time for the things that are done once a minute. */
  tick(): 'swept' | undefined {
    const now = performance.now();
    if (now - this.faultAt > FAULT_LASTS_MS) this.problems.clear('storage');
    const isSweep = now - this.sweptAt > SWEEP_EVERY_MS;
    if (isSweep) this.sweptAt = now;
    if ((isSweep || this.hasWritten) && !this.isPruning) this.prune();
    // Waiting for the disk in a quiet second keeps that wait out of the way of an edit.
    if (!this.hasWritten && !this.isFlushed) {
      this.store.checkpoint();
      this.isFlushed = true;
    }
    this.hasWritten = false;
    return isSweep ? 'swept' : undefined;
  }

  private prune(): void {
    try {
      this.isPruning = this.store.events.prune(Date.now(), PRUNE_AT_ONCE) === PRUNE_AT_ONCE;
      if (this.isPruning) setImmediate(() => this.prune());
    } catch (error) {
      this.isPruning = false;
      this.onFault(error);
    }
  }
}
