import { type BadDate, instantOf, type NoteDate, readDate } from '@flint/notes/dates';
import type { Frontmatter } from '@flint/notes/values';
import { type Expected, valueTest } from '../match/condition-table.ts';

/** The keys of a DateReached hook. */
export interface DateRule {
  field: Expected;
  /** Seconds. */
  offset: number;
  /** "HH:MM", from when a bare date counts. */
  at: string;
}

/** A date in a property, as it is written. */
export interface WrittenDate {
  field: string;
  date: string;
}

export const DEFAULT_AT = '09:00';
const DAY_SECONDS = 86_400;

/** Gives a function that finds all that looks like a date in the properties named. A list may hold several. */
export function dateFinder(
  fields: Expected,
): (frontmatter: Frontmatter) => (WrittenDate & { read: NoteDate | BadDate })[] {
  const accepts = valueTest(fields);
  return (frontmatter) =>
    Object.entries(frontmatter).flatMap(([field, value]) =>
      (accepts(field, 0) ? [...new Set([value].flat())] : []).flatMap((date) => {
        const read = readDate(date);
        return read ? { field, date: String(date), read } : [];
      }),
    );
}

/** Like `dateFinder`, but gives only valid dates, each with the time at which the rule has it fire. */
export function dueFinder(rule: DateRule): (frontmatter: Frontmatter) => (WrittenDate & { due: number })[] {
  const find = dateFinder(rule.field);
  return (frontmatter) =>
    find(frontmatter).flatMap(({ field, date, read }) =>
      'day' in read ? { field, date, due: dueOf(read, rule) } : [],
    );
}

/** Whole days are added by the calendar, so "-1d" keeps the time of day when the clocks change in between. */
function dueOf(date: NoteDate, { offset, at }: DateRule): number {
  const start = new Date(date.kind === 'date' ? instantOf(date.day, at) : date.time);
  const days = Math.trunc(offset / DAY_SECONDS);
  if (days !== 0) start.setDate(start.getDate() + days);
  return Math.round(start.getTime() + (offset - days * DAY_SECONDS) * 1000);
}
