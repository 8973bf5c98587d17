const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

/** A duration without a sign. The JSON Schema repeats this pattern, so it keeps to what every editor's dialect has. */
export const DURATION: RegExp = /^(?:\d+(?:\.\d+)? ?[smhdw] ?)+$/;

/** The seconds in `90s`, `5m`, `2h`, `3d`, `1w` or `1h30m`; undefined for any other text. */
export function parseDuration(text: string): number | undefined {
  if (!DURATION.test(text)) return undefined;
  let seconds = 0;
  for (const [, amount, unit = ''] of text.matchAll(/([\d.]+) ?(\w)/g)) {
    seconds += Number(amount) * (UNIT_SECONDS[unit] ?? 0);
  }
  // 1.1 * 3600 is not quite 3960.
  return Number.isFinite(seconds) ? Number(seconds.toPrecision(15)) : undefined;
}

/** Like `parseDuration`, with an optional sign, as in `-15m`. */
export function parseOffset(text: string): number | undefined {
  const seconds = parseDuration(text.replace(/^[+-] ?/, ''));
  return seconds && text.startsWith('-') ? -seconds : seconds;
}

/** Writes seconds as a duration, in the largest unit that gives a whole number. */
export function durationOf(seconds: number): string {
  const [unit, size] = Object.entries(UNIT_SECONDS).findLast(([, each]) => seconds % each === 0) ?? ['s', 1];
  return `${seconds / size}${unit}`;
}
