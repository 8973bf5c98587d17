import type { EventHook } from '@flint/hooks/config/model';
import { stampEvent } from '@flint/hooks/events/event';
import { judge, runsHere } from '@flint/hooks/match/judge';
import type { Versions } from '../changes/file-change.ts';
import { type Dispatched, dispatch, type Wanted } from '../queue/dispatch.ts';
import { type Context, NEVER } from '../world.ts';
import { Dates } from './dates.ts';
import { Delays } from './delays.ts';
import { Schedules } from './schedules.ts';
import type { Moment, TimerKind } from './timer-kind.ts';

/** Steps come at least once a second, so a longer gap was a sleep. */
const SLEPT_AFTER_MS = 4000;
const RECHECK_MS = 50;
/** How long a timer waits for saves that are under way, and after a sleep for the look at all notes. */
const LONGEST_SETTLING_MS = 2000;
const LONGEST_WAKING_MS = 60_000;

/** What the timers need of the engine. */
interface Host {
  /** Returns a function that says whether every change made before this call is in the store. */
  seeEverything(): () => boolean;
  /** Whether a change has been noticed that is not in the store yet. */
  isSettling(): boolean;
  /** The present time by the queue's own clock, which differs from the date after a sleep. */
  queueTime(): number;
  /** Called when runs have been queued, with the events that were stored for them. */
  queued(events: Dispatched[]): void;
}

/**
 * Fires the timers of all hooks. A timer is cleared in the transaction that queues its run, so a crash neither loses
 * nor repeats it. While nothing changes or is due, the store is not queried.
 */
export class Timers {
  private readonly dates: Dates;
  private readonly delays: Delays;
  private readonly kinds: TimerKind[];
  /** Undefined until there is a configuration. */
  private hooks: EventHook[] | undefined;
  private zone: string | undefined;
  private lastStep: number;
  private awakeSince: number;
  private hasSlept = false;
  /** The earliest timer. Undefined when it must be looked up again. */
  private next: { at: number; kind?: TimerKind; hook?: EventHook } | undefined;
  private hold: { isOver(): boolean; until: number } | undefined;

  constructor(
    private readonly context: Context,
    private readonly host: Host,
  ) {
    this.dates = new Dates(context);
    this.delays = new Delays(context);
    this.kinds = [this.delays, this.dates, new Schedules(context)];
    this.lastStep = this.awakeSince = context.clock.wall();
  }

  /** Whether more may be due than has fired so far. */
  get isFiring(): boolean {
    return this.hold !== undefined;
  }

  /** Fits the timers to these hooks, at a start, after a reload, and when the date or the time zone has changed. */
  adopt(all: EventHook[]): void {
    this.next = undefined;
    const hooks = all.filter(runsHere);
    const zone = this.zoneFor(hooks);
    for (const kind of this.kinds) kind.fit(hooks, this.context.clock.wall());
    [this.hooks, this.zone] = [hooks, zone];
  }

  /** Call inside the transaction that stores a change, before its events are. `identity` is its note's. */
  follow(change: Versions, events: Wanted[], identity: string | undefined): void {
    this.dates.follow(change, identity);
    this.delays.follow(change, events, identity);
    this.next = undefined;
  }

  /** Call once changes are being seen. Says when to call again. */
  step(): number {
    const { clock } = this.context;
    if (!this.hooks) return NEVER;
    this.followClock(this.hooks);
    try {
      const isSetting = this.dates.setSome();
      if (isSetting) this.next = undefined;
      const waitMs = this.fireNext(this.hooks);
      return clock.monotonic() + (isSetting ? 0 : waitMs);
    } finally {
      this.lastStep = clock.wall();
    }
  }

  private zoneFor(hooks: EventHook[]): string | undefined {
    return hooks.some(({ schedule, dates }) => schedule || dates) ? this.context.clock.zone() : undefined;
  }

  private followClock(hooks: EventHook[]): void {
    const now = this.context.clock.wall();
    const isNewZone = this.zoneFor(hooks) !== this.zone;
    const hasSlept = now - this.lastStep > SLEPT_AFTER_MS;
    if (isNewZone || now < this.lastStep) this.adopt(hooks);
    this.awakeSince = hasSlept || isNewZone ? now : Math.min(this.awakeSince, now);
    if (hasSlept) [this.hasSlept, this.hold] = [true, undefined];
  }

  /** Fires the earliest timer if it is due, and says how long to wait until the next call. */
  private fireNext(hooks: EventHook[]): number {
    const { store, clock, newId } = this.context;
    this.next ??= hooks
      .flatMap((hook) => this.kinds.map((kind) => ({ at: kind.dueAt(hook), kind, hook })))
      .reduce<NonNullable<Timers['next']>>((first, each) => (each.at < first.at ? each : first), { at: NEVER });
    const { at, kind, hook } = this.next;
    const now = clock.wall();
    if (!kind || !hook || at > now) {
      if (now - this.awakeSince > LONGEST_WAKING_MS) this.hasSlept = false;
      this.hold = undefined;
      return at - now;
    }
    if (this.isHeld()) return RECHECK_MS;
    this.next = undefined;
    const events: Dispatched[] = [];
    const queue: Moment['queue'] = (draft, note) => {
      if (!judge(hook, draft, now).fires) return;
      const wanted = { event: stampEvent(draft, newId(), now), hooks: [hook] };
      events.push(...dispatch(store, [wanted], this.host.queueTime(), note && store.snapshot.identify(note.path)));
    };
    store.transaction(() => kind.fire(hook, { now, awakeSince: this.awakeSince, queue }));
    this.host.queued(events);
    return 0;
  }

  /** Whether to wait for changes that are not stored yet. A task that has just been reopened must not be archived. */
  private isHeld(): boolean {
    const now = this.context.clock.monotonic();
    this.hold ??= this.hasSlept
      ? { isOver: this.host.seeEverything(), until: now + LONGEST_WAKING_MS }
      : { isOver: () => !this.host.isSettling(), until: now + LONGEST_SETTLING_MS };
    if (now < this.hold.until && !this.hold.isOver()) return true;
    this.hasSlept = false;
    return false;
  }
}
