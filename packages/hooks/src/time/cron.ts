import { attempt } from '@flint/files/attempt';
import { messageOf } from '@flint/files/error';
import type * as Library from 'croner';

/** The keys of a Schedule hook. Without `timezone`, times are local. */
export interface CronRule {
  cron: string;
  timezone?: string;
}

const FORM = 'Write minute, hour, day, month and weekday, as in "0 9 * * 1-5"; a sixth, leading field is seconds.';

/** The first of its times that is later than `time`. */
export function timeAfter(rule: CronRule, time: number): number | undefined {
  return parsed(rule).nextRun(new Date(time))?.getTime();
}

/** The last of its times that is no later than `time`. */
export function timeUpTo(rule: CronRule, time: number): number | undefined {
  const nextSecond = new Date((Math.floor(time / 1000) + 1) * 1000);
  return parsed(rule).previousRuns(1, nextSecond)[0]?.getTime();
}

/** Whether it names times of day, such as 9:00, rather than a pace, such as every five minutes. */
export function namesTimesOfDay({ cron }: CronRule): boolean {
  return !/[*?/]|@hourly/i.test(cron.startsWith('@') ? cron : cron.trim().split(/\s+/).slice(0, -3).join(' '));
}

export function cronMistake(cron: string): string | undefined {
  const fields = cron.trim().split(/\s+/).length;
  // Croner would take a text with a colon for one date.
  if (cron.includes(':') || (!cron.startsWith('@') && fields !== 5 && fields !== 6)) {
    return `"${cron}" is not a cron line. ${FORM}`;
  }
  try {
    if (timeAfter({ cron }, 0) !== undefined) return undefined;
    return `"${cron}" never comes, as none of its months has such a day. For a month's last day, write L.`;
  } catch (error) {
    const why = messageOf(error).replace(/^CronPattern: |\.$/g, '');
    return `"${cron}" is not a cron line: ${why}. ${FORM}`;
  }
}

export function isTimeZone(timeZone: string): boolean {
  return attempt(() => new Intl.DateTimeFormat('en', { timeZone })) !== undefined;
}

/** Without a function to call, a Cron sets no timer. The library is loaded late, as many Flints have no schedule. */
function parsed({ cron, timezone }: CronRule): Library.Cron {
  const { Cron }: typeof Library = require('croner');
  // With this rule, "30 1,2 * * *" too runs once on the nights when the clocks change.
  return new Cron(cron.trim(), { timezone, mode: '5-or-6-parts', fixedTimeRule: 'no-wildcard', sloppyRanges: true });
}
