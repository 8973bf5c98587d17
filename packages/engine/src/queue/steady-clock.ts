import type { Clock } from '../world.ts';

/**
 * The date as it was at the start, plus the time that has passed since. Due times are stored in it: like a date it
 * means something after a restart, and like a stopwatch it does not jump.
 */
export class SteadyClock {
  private readonly offset: number;

  constructor(private readonly clock: Clock) {
    this.offset = Math.floor(clock.wall() - clock.monotonic());
  }

  now(): number {
    return this.clock.monotonic() + this.offset;
  }

  toMonotonic(time: number): number {
    return time - this.offset;
  }
}
