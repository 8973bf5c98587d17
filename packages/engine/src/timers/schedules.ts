import type { EventHook } from '@flint/hooks/config/model';
import { scheduleEvent } from '@flint/hooks/events/types/time';
import { judgeFacts } from '@flint/hooks/match/judge';
import { selectsNotes } from '@flint/hooks/match/matcher';
import { dateText } from '@flint/hooks/templates/dates';
import { type CronRule, namesTimesOfDay, timeAfter, timeUpTo } from '@flint/hooks/time/cron';
import type { KnownFile } from '@flint/store/snapshot';
import type { ScheduleState } from '@flint/store/store';
import { type Context, NEVER } from '../world.ts';
import { AT_ONCE, type Moment, summaryOfKnown, type TimerKind } from './timer-kind.ts';

/** If the clock is set back by more than this, it was wrong before, and the schedule is planned anew. */
const CORRECTION_MS = { timesOfDay: 2 * 86_400_000, pace: 60_000 };
/** JSON has no infinity. */
const END_OF_TIME = Date.UTC(9999, 0);

/** The timers of Schedule hooks: one each. */
export class Schedules implements TimerKind {
  /** The notes that fit so far, for a hook that is due. Nothing is stored until all are known. */
  private readonly searches = new WeakMap<EventHook, { cursor: number; paths: Set<string> }>();

  constructor(private readonly context: Context) {}

  fit(hooks: EventHook[], now: number): void {
    const { store } = this.context;
    const states = hooks.flatMap(({ name, schedule }) =>
      schedule ? fittedSchedule(this.stateOf(name), name, schedule, now) : [],
    );
    if (JSON.stringify(states) !== JSON.stringify(store.setting('schedules') ?? [])) store.set('schedules', states);
  }

  dueAt({ name, schedule }: EventHook): number {
    return (schedule && this.stateOf(name)?.next) ?? NEVER;
  }

  /** However many times were missed, the hook fires once, for the latest. */
  fire(hook: EventHook, { now, awakeSince, queue }: Moment): void {
    const { store } = this.context;
    const state = this.stateOf(hook.name);
    if (!state) return;
    const catchUp = state.next < awakeSince || undefined;
    const isSkipped = catchUp && !hook.catchUp;
    const notes = isSkipped ? [] : selectsNotes(hook.matcher) ? this.search(hook, now) : [undefined];
    if (!notes) return;
    const upTo = catchUp ? awakeSince : now;
    const due = Math.max(state.next, timeUpTo(state.rule, upTo) ?? 0);
    const next = planned(hook.name, state.rule, upTo);
    const states = store.setting('schedules')?.map((each) => (each.hook === hook.name ? next : each));
    store.set('schedules', states);
    for (const note of notes) {
      const draft = { ...scheduleEvent(hook, due, note && summaryOfKnown(note)), catchUp };
      // Without this check, runs would pile up behind a slow one, and during a pause.
      if (!store.queue.hasUnstarted(hook.name, note?.path ?? draft.type)) queue(draft, note);
    }
  }

  private stateOf(name: string): ScheduleState | undefined {
    return this.context.store.setting('schedules')?.find(({ hook }) => hook === name);
  }

  /** Looks at the next page of notes, and after the last page returns those that fit the matcher. */
  private search(hook: EventHook, now: number): KnownFile[] | undefined {
    const { snapshot } = this.context.store;
    const { cursor, paths } = this.searches.get(hook) ?? { cursor: 0, paths: new Set<string>() };
    const page = snapshot.notesAfter(cursor, AT_ONCE);
    for (const note of page.notes) {
      if (judgeFacts(hook, { ...summaryOfKnown(note), source: 'runtime' }, now).fires) paths.add(note.path);
    }
    if (page.notes.length === AT_ONCE) {
      this.searches.set(hook, { cursor: page.cursor, paths });
      return undefined;
    }
    this.searches.delete(hook);
    return [...paths].flatMap((path) => snapshot.get(path) ?? []);
  }
}

/** What is stored of a schedule, brought up to date with its hook, the date and the time zone. */
export function fittedSchedule(
  state: ScheduleState | undefined,
  hook: string,
  rule: CronRule,
  now: number,
): ScheduleState {
  if (!state || state.rule.cron !== rule.cron || state.rule.timezone !== rule.timezone) return planned(hook, rule, now);
  const isOfDay = namesTimesOfDay(rule);
  if (state.last - now > CORRECTION_MS[isOfDay ? 'timesOfDay' : 'pace']) {
    const anew = planned(hook, rule, now);
    const hasFired = timeAfter(rule, anew.next) === state.next;
    return hasFired ? { ...state, last: now } : anew;
  }
  if (rule.timezone || localText(state.next) === state.nextLocal) return state;
  // The time zone has changed. A time of day keeps its local date and hour, so it neither repeats nor is left out.
  const next = isOfDay ? Date.parse(state.nextLocal) : Math.min(state.next, planned(hook, rule, now).next);
  return { ...state, next, nextLocal: localText(next) };
}

function planned(hook: string, rule: CronRule, after: number): ScheduleState {
  const next = timeAfter(rule, after) ?? END_OF_TIME;
  return { hook, rule, last: after, next, nextLocal: localText(next) };
}

function localText(time: number): string {
  return dateText({ at: new Date(time), hasTime: true });
}
