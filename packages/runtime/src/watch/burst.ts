const WINDOW_MS = 250;
const HINTS_IN_WINDOW = 200;
const LONGEST_BURST_MS = 30_000;

/** Notices floods of hints. The kernel drops events silently when its queue overflows, which only a flood can cause. */
export class Burst {
  private count = 0;
  private windowEnd = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `onEnd` is also called now and then during a flood that does not end. */
  constructor(private readonly onEnd: () => void) {}

  get isOn(): boolean {
    return this.timer !== undefined;
  }

  countHint(): void {
    const now = performance.now();
    if (!this.isOn && now > this.windowEnd) {
      this.count = 0;
      this.windowEnd = now + WINDOW_MS;
    }
    if (++this.count >= HINTS_IN_WINDOW && !this.isOn) this.begin(now);
  }

  close(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private begin(start: number): void {
    this.timer = setInterval(() => {
      const hasEbbed = this.count < HINTS_IN_WINDOW / 10;
      this.count = 0;
      if (!hasEbbed && performance.now() - start < LONGEST_BURST_MS) return;
      this.close();
      this.onEnd();
    }, WINDOW_MS);
  }
}
