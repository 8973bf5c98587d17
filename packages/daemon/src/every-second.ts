// Waking the process costs more than what it then does, so all upkeep shares the wake-ups that the engine has anyway.

const EARLIEST_MS = 990;
const LATEST_MS = 1100;

const listeners = new Set<() => void>();
let timer: NodeJS.Timeout | undefined;
let tickedAt = 0;

/** Calls `listener` about once a second, until the function that it gives is called. */
export function everySecond(listener: () => void): () => void {
  listeners.add(listener);
  if (!timer) tickedAt = performance.now();
  timer ??= setInterval(tickIfDue, LATEST_MS);
  return () => {
    listeners.delete(listener);
    if (listeners.size > 0) return;
    clearInterval(timer);
    timer = undefined;
  };
}

/** For whoever is awake. */
export function tickIfDue(): void {
  if (performance.now() - tickedAt < EARLIEST_MS) return;
  tickedAt = performance.now();
  timer?.refresh();
  for (const listener of listeners) listener();
}
