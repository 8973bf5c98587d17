import { parseOffset } from '@flint/files/duration';
import { instantOf, localDay, type NoteDate, readDate, shiftDay } from '@flint/notes/dates';
import type { JsonValue } from '@flint/notes/values';

/** What `lt`, `lte`, `gt` and `gte` can compare. */
export type Quantity = number | NoteDate;

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const DAY_SECONDS = 86_400;
const DAYS_FROM_TODAY: Record<string, number> = { yesterday: -1, today: 0, tomorrow: 1 };
/** Keeps a shifted date within the years that have four digits. */
const LONGEST_OFFSET_SECONDS = 900 * 365 * DAY_SECONDS;

/** A note's value as a number or a date. In a note, "today" is only a word. */
export function quantityOf(value: JsonValue): Quantity | undefined {
  if (typeof value === 'number') return value;
  if (typeof value === 'string' && NUMBER.test(value.trim())) return Number(value);
  const date = readDate(value);
  return date && 'day' in date ? date : undefined;
}

/** What a value is compared with, which may also be "today+3d" or "now-2h". */
export function boundOf(bound: string | number, now: number): Quantity | undefined {
  const [, base, shift] = /^(now|today|tomorrow|yesterday) ?([+-].*)?$/.exec(String(bound).trim().toLowerCase()) ?? [];
  if (!base) return quantityOf(bound);
  // The offset is read in its own letter case, so that "3M" is refused and not taken for three minutes.
  const seconds = shift ? parseOffset(String(bound).trim().slice(-shift.length)) : 0;
  if (seconds === undefined || Math.abs(seconds) > LONGEST_OFFSET_SECONDS) return undefined;
  if (base === 'now') return dateTimeAt(now + seconds * 1000);
  const days = Math.floor(seconds / DAY_SECONDS);
  const day = shiftDay(localDay(now), (DAYS_FROM_TODAY[base] ?? 0) + days);
  const rest = seconds - days * DAY_SECONDS;
  return rest === 0 ? { kind: 'date', day } : dateTimeAt(instantOf(day, '00:00') + rest * 1000);
}

/** Returns a number below, at or above zero, or NaN for a number and a date. A date without a time is its whole day. */
export function compare(a: Quantity, b: Quantity): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'number' || typeof b === 'number') return Number.NaN;
  if (a.kind === 'date-time' && b.kind === 'date-time') return a.time - b.time;
  return Number(a.day > b.day) - Number(a.day < b.day);
}

function dateTimeAt(time: number): NoteDate {
  return { kind: 'date-time', day: localDay(time), time };
}
