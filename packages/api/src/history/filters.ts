// The filters that events and runs share, from the words that a caller gives to what the store takes.

import { parseDuration } from '@flint/files/duration';
import { instantOf, readDate } from '@flint/notes/dates';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';
import type { Context } from '../operation.ts';

const ALL = Number.MAX_SAFE_INTEGER - 1;

export const wholeNumber = (least: number): z.ZodMiniOptional<z.ZodMiniNumber<number>> => {
  const message = `should be a whole number from ${least}`;
  return z.optional(z.number(message).check(z.refine((n) => Number.isSafeInteger(n) && n >= least, message)));
};

/** The time that `90s`, `10m`, `2h`, `7d`, `1w`, a date or a date and time means. Without a zone it is local. */
export function parseSince(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const age = parseDuration(text);
  if (age !== undefined) return Date.now() - age * 1000;
  const date = readDate(text);
  if (date?.kind === 'date') return instantOf(date.day, '00:00');
  if (date?.kind === 'date-time') return date.time;
  const fix = 'Write an age such as 10m, 2h or 7d, or a date such as 2026-01-31.';
  throw invalidInput(`"${text}" is not a time.`, fix);
}

/** Reads a listing. A caller that gives neither `limit` nor `since` gets the `usual` number, and is told if there are more. */
export function limited<Page extends { hasMore: boolean }>(
  { limit, since }: { limit?: number; since?: string },
  usual: number,
  tell: Context['tell'],
  read: (limit: number) => Page,
): Page {
  const page = read(limit ?? (since === undefined ? usual : ALL));
  if (page.hasMore && limit === undefined)
    tell({ level: 'info', text: `The latest ${usual}; --limit or --since shows more.` });
  return page;
}

/** Where a word may name a note or an event, it takes the first eight characters of an id to name the event. */
export function looksLikeEventId(word: string): boolean {
  return /^[0-9a-f]{8}[0-9a-f-]*$/i.test(word);
}
