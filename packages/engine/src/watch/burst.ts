import { LONG_AGO, NEVER } from '../world.ts';

const WINDOW_MS = 250;
const HINTS_IN_WINDOW = 200;
const LONGEST_BURST_MS = 30_000;

/** Notices floods of hints. The kernel drops events silently when its queue overflows, which only a flood can cause. */
export class Burst {
  private count = 0;
  private windowEnd = LONG_AGO;
  private startedAt: number | undefined;

  get isOn(): boolean {
    return this.startedAt !== undefined;
  }

  get checkAt(): number {
    return this.isOn ? this.windowEnd : NEVER;
  }

  countHint(now: number): void {
    if (!this.isOn && now > this.windowEnd) this.startWindow(now);
    if (++this.count < HINTS_IN_WINDOW || this.isOn) return;
    this.startedAt = now;
    this.windowEnd = now + WINDOW_MS;
  }

  /** True once at the end of each burst, and every 30 s during a burst that does not end. */
  hasJustEnded(now: number): boolean {
    if (this.startedAt === undefined || now < this.windowEnd) return false;
    const goesOn = this.count >= HINTS_IN_WINDOW / 10 && now - this.startedAt < LONGEST_BURST_MS;
    this.startWindow(now);
    if (!goesOn) this.startedAt = undefined;
    return !goesOn;
  }

  private startWindow(now: number): void {
    this.count = 0;
    this.windowEnd = now + WINDOW_MS;
  }
}
