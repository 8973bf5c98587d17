import { localDay } from '@flint/notes/dates';
import type { EventHook } from '../../config/model.ts';
import { selectsNotes } from '../../match/matcher.ts';
import { cronMistake, isTimeZone } from '../../time/cron.ts';
import { dueFinder, type WrittenDate } from '../../time/date-rule.ts';
import { type EventDeclaration, short } from '../declaration.ts';
import type { EventDraft } from '../event.ts';
import { sampleValues } from '../sample-values.ts';
import { type NoteSummary, type SampleNote, summaryOf } from '../version.ts';

type DueDate = WrittenDate & { due: number };

export const Schedule: EventDeclaration<'Schedule'> = {
  description: 'a time on a schedule comes',
  trigger: 'timer',
  hookKeys: ['cron', 'timezone'],
  detail: (payload) => ('path' in payload ? payload.path : payload.cron),
  sample: ({ hook, note, now }) =>
    scheduleEvent(hook, now, selectsNotes(hook.matcher) ? summaryOf(note) : undefined).payload,
  ofState: { payloads: (note, hook, now) => [scheduleEvent(hook, now, summaryOf(note)).payload] },
  *mistakes(_matcher, _events, keys) {
    if (!keys) return;
    const why = keys.cron ? cronMistake(keys.cron) : '"cron" is missing. For 9:00 each day, write cron = "0 9 * * *".';
    if (why) yield [keys.cron && 'cron', why];
    if (keys.timezone && !isTimeZone(keys.timezone)) {
      yield ['timezone', `there is no time zone "${keys.timezone}". Write a name such as "Europe/Berlin" or "UTC".`];
    }
  },
};

export const DateReached: EventDeclaration<'DateReached'> = {
  description: 'a date in a property arrives',
  trigger: 'timer',
  matcherKeys: ['field'],
  hookKeys: ['offset', 'at'],
  names: ['field'],
  detail: ({ path, field, date }) => `${path} ${field}: ${short(date)}`,
  sample({ hook, note, now }) {
    const [own] = datesIn(note, hook);
    if (own) return dateEvent(hook.name, own, summaryOf(note)).payload;
    // A note that lacks the date gets today's.
    const [field, date] = [String(sampleValues(hook.dates?.field ?? 'due', now, ['due'])[0] ?? 'due'), localDay(now)];
    const frontmatter = { ...note.frontmatter, [field]: date };
    return dateEvent(hook.name, { field, date, due: now }, summaryOf({ ...note, frontmatter })).payload;
  },
  ofState: {
    payloads: (note, hook, now) =>
      datesIn(note, hook).flatMap((date) =>
        date.due <= now ? dateEvent(hook.name, date, summaryOf(note)).payload : [],
      ),
    needs: 'date that has been reached',
    isForEach: () => true,
  },
  *mistakes({ field }, _events, keys) {
    if (keys && !field) yield [undefined, 'name the property that holds the date, as in matcher = { field = "due" }.'];
  },
};

export function scheduleEvent({ name, schedule }: EventHook, due: number, note?: NoteSummary): EventDraft<'Schedule'> {
  const payload = { hook: name, cron: schedule?.cron ?? '', scheduledFor: new Date(due).toISOString(), ...note };
  return { type: 'Schedule', source: 'runtime', payload };
}

export function dateEvent(hook: string, { field, date, due }: DueDate, note: NoteSummary): EventDraft<'DateReached'> {
  const payload = { hook, field, date, scheduledFor: new Date(due).toISOString(), ...note };
  return { type: 'DateReached', source: 'runtime', payload };
}

function datesIn({ frontmatter }: SampleNote, { dates }: EventHook): DueDate[] {
  return dates ? dueFinder(dates)(frontmatter) : [];
}
