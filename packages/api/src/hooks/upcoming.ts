import { setImmediate } from 'node:timers/promises';
import { interpret } from '@flint/engine/changes/content';
import { knownNoteOfRun } from '@flint/engine/queue/present-note';
import { fittedSchedule } from '@flint/engine/timers/schedules';
import { summaryOfKnown } from '@flint/engine/timers/timer-kind';
import { durationOf } from '@flint/files/duration';
import { diskAt } from '@flint/files/real-disk';
import type { EventHook, RuntimeSettings } from '@flint/hooks/config/model';
import { detailOf } from '@flint/hooks/events/all';
import { dateEvent, scheduleEvent } from '@flint/hooks/events/types/time';
import type { NoteSummary } from '@flint/hooks/events/version';
import { judge, runsHere } from '@flint/hooks/match/judge';
import { selectsNotes } from '@flint/hooks/match/matcher';
import type { EventType } from '@flint/hooks/public-types';
import { timeAfter } from '@flint/hooks/time/cron';
import { dueFinder, type WrittenDate } from '@flint/hooks/time/date-rule';
import { withHistory } from '@flint/store/history';
import type { Store } from '@flint/store/store';
import { loadConfig } from '@flint/vault/config-file';
import { findHook } from '@flint/vault/list-hooks';
import { readNoteFile } from '@flint/vault/note-files';
import { listVault } from '@flint/vault/vault';
import { wholeNumber } from '../history/filters.ts';
import { optionalText } from '../notes/inputs.ts';
import { operation } from '../operation.ts';
import { statusOrDegraded } from '../runtime/status.ts';

const USUAL_COUNT = 20;
const LARGEST_COUNT = 10_000;
/** After so many notes the search yields, so that the server can answer other requests. */
const NOTES_AT_ONCE = 200;

/** Public: one entry of `flint hooks upcoming --json`. */
export interface Upcoming {
  /** In the past for a time that came while the runtime was stopped. */
  at: string;
  hook: string;
  /** Schedule, DateReached, or for a hook with `for` the event that it waits on. */
  type: EventType;
  path: string | null;
  /** The cron line, the date as the note has it, or the change that must stand. */
  detail: string;
  /** The id of a run that is `waiting`. */
  run: number | null;
}

export const upcoming = operation(
  { hook: optionalText, limit: wholeNumber(1) },
  ({ hook, limit = USUAL_COUNT }, { root }) => listUpcoming(root, Math.min(limit, LARGEST_COUNT), hook),
);

/** What the hooks of this machine wait for, the earliest first. A schedule is there once, unless `hook` names it. */
export async function listUpcoming(root: string, limit: number, name?: string): Promise<Upcoming[]> {
  const config = loadConfig(root);
  if (name !== undefined) findHook(config, name);
  const hooks = config.eventHooks.filter((hook) => runsHere(hook) && (name ?? hook.name) === hook.name);
  const isRunning = hooks.some(({ dates }) => dates) && (await statusOrDegraded(root)).status !== 'stopped';
  const found: Upcoming[][] = [];
  for (const hook of hooks) {
    found.push(scheduledTimes(root, hook, name === undefined ? 1 : limit), waitingRuns(root, hook, limit));
    if (hook.dates) found.push(await comingDates(root, hook, limit, isRunning));
  }
  return earliestFirst(found.flat()).slice(0, limit);
}

/** For one note as it is given: its dates, its waiting runs, and the next `count` times of each schedule. */
export function upcomingFor(root: string, hooks: EventHook[], note: NoteSummary, count: number): Upcoming[] {
  const fits = (hook: EventHook, at: number): boolean =>
    !selectsNotes(hook.matcher) || judge(hook, scheduleEvent(hook, at, note), at).fires;
  return earliestFirst(
    hooks
      .filter(runsHere)
      .flatMap((hook) => [
        ...scheduledTimes(root, hook, count).filter(({ at }) => fits(hook, Date.parse(at))),
        ...waitingRuns(root, hook, count, note.path),
        ...datesIn(root, hook, note),
      ]),
  );
}

function scheduledTimes(root: string, { name, schedule, catchUp }: EventHook, count: number): Upcoming[] {
  if (!schedule) return [];
  const now = Date.now();
  const stored = inStore(root, (store) => store.setting('schedules')?.find(({ hook }) => hook === name));
  const { next } = fittedSchedule(stored, name, schedule, now);
  const times: number[] = [];
  let at = next > now || catchUp ? next : timeAfter(schedule, now);
  for (; at !== undefined && times.length < count; at = timeAfter(schedule, Math.max(at, now))) times.push(at);
  const detail = [schedule.cron, schedule.timezone].filter(Boolean).join(' ');
  return times.map((time) => ({ at: isoOf(time), hook: name, type: 'Schedule', path: null, detail, run: null }));
}

function waitingRuns(root: string, hook: EventHook, limit: number, path?: string): Upcoming[] {
  if (hook.for === 0) return [];
  const entriesIn = (store: Store): Upcoming[] =>
    store.delayedRuns.oldest(hook.name, limit, path).flatMap((run) => {
      const event = store.queue.eventOf(run);
      if (event.type !== 'FileDeleted' && !knownNoteOfRun(store, run, event)) return [];
      const change = 'path' in event.payload ? detailOf(event).replace(event.payload.path, '') : '';
      const detail = `${change}${change && ', '}for ${durationOf(hook.for)}`.trim();
      const at = isoOf(run.since + hook.for * 1000);
      return { at, hook: hook.name, type: event.type, path: run.subject, detail, run: run.id };
    });
  return inStore(root, entriesIn) ?? [];
}

/** From the timers where those are up to date, and else from the files. */
async function comingDates(root: string, hook: EventHook, limit: number, isRunning: boolean): Promise<Upcoming[]> {
  const state = inStore(root, (store) => store.setting('dateRules')?.find((each) => each.hook === hook.name));
  const isSet = state?.settingFrom === undefined && JSON.stringify(state?.rule) === JSON.stringify(hook.dates);
  const stored = (isSet && inStore(root, (store) => storedDates(store, hook, limit))) || [];
  if (isSet && isRunning) return stored;
  const found = stored.filter(({ at }) => hook.catchUp && Date.parse(at) <= Date.now());
  const { runtime } = loadConfig(root);
  for (const [count, path] of listVault(root).notes.entries()) {
    if (count % NOTES_AT_ONCE === 0) await setImmediate();
    const note = noteOnDisk(root, path, runtime);
    if (note) found.push(...datesIn(root, hook, note));
  }
  return found;
}

function storedDates({ dateTimers, snapshot }: Store, hook: EventHook, limit: number): Upcoming[] {
  const found: Upcoming[] = [];
  // Most timers may belong to notes that the matcher refuses, so each page is larger than the last.
  for (let skipped = 0, most = limit; found.length < limit; skipped += most, most *= 4) {
    const timers = dateTimers.pending(hook.name, most, skipped);
    if (timers.length === 0) break;
    for (const timer of timers) {
      const note = found.length < limit && snapshot.get(timer.path);
      if (note) found.push(...dateEntry(hook, timer, summaryOfKnown(note)));
    }
  }
  return found;
}

function datesIn(root: string, hook: EventHook, note: NoteSummary): Upcoming[] {
  const dates = hook.dates ? dueFinder(hook.dates)(note.frontmatter).filter(({ due }) => due > Date.now()) : [];
  if (dates.length === 0) return [];
  const fired = inStore(root, ({ dateTimers }) =>
    dateTimers.of(note.path, hook.name).filter(({ due }) => due === null),
  );
  return dates
    .filter(({ field, date }) => !fired?.some((timer) => timer.field === field && timer.date === date))
    .flatMap((date) => dateEntry(hook, date, note));
}

function dateEntry(hook: EventHook, date: WrittenDate & { due: number }, note: NoteSummary): Upcoming[] {
  if (!judge(hook, dateEvent(hook.name, date, note), date.due).fires) return [];
  const detail = `${date.field}: ${date.date}`;
  return [{ at: isoOf(date.due), hook: hook.name, type: 'DateReached', path: note.path, detail, run: null }];
}

function noteOnDisk(root: string, path: string, settings: RuntimeSettings): NoteSummary | undefined {
  try {
    const { content } = interpret('note', readNoteFile(diskAt(root), path).bytes, settings);
    return summaryOfKnown({ path, content });
  } catch {
    // `flint doctor` names the notes that cannot be read.
    return undefined;
  }
}

/** Undefined for a store of version 1, which has no timers. */
function inStore<T>(root: string, read: (store: Store) => T): T | undefined {
  return withHistory(root, (store) => (store.version > 1 ? read(store) : undefined));
}

function earliestFirst(entries: Upcoming[]): Upcoming[] {
  return entries.sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
}

function isoOf(time: number): string {
  return new Date(time).toISOString();
}
