import { isOwnAncestor, joinAncestries, through } from '@flint/hooks/ancestry';
import type { EventHook } from '@flint/hooks/config/model';
import type { Run } from '@flint/store/queue';
import type { FileChange } from '../changes/file-change.ts';
import { LONG_AGO, NEVER } from '../world.ts';
import { CauseChain, NEW_NOTES, type Turns } from './cause-chain.ts';
import type { Dispatched } from './dispatch.ts';
import { type Activity, Laps, type Origin } from './laps.ts';

const SHORTEST_REST_MS = 500;
const RECHECK_MS = 100;
/** Longer than any change of a run takes to be reported. */
const REMEMBER_MS = 15_000;
/** A ring that waits this long at each turn is a repeating timer. */
const DELIBERATE_DELAY_SECONDS = 60;
const MOST_RUNS = 2000;
const MOST_EVENTS = 50_000;

export type Admission = { is: 'run'; activity: Activity } | { is: 'rest'; until: number } | { is: 'loop' };

/**
 * Stops hooks that keep triggering themselves. Where Flint made every write, the causes are known, and `CauseChain`
 * counts them. Otherwise a change is a lap for its note if it is noticed during a run and triggers that run's hook, or
 * one that led to it; any other change resets the count. A person who saves under a slow hook makes laps too, so after
 * 8 the runs become tests: they go one at a time, each after a rest that is longer than the hooks take. A change
 * during a rest is someone else's, and resets the count. A hook whose test changes nothing goes free. Once three tests
 * have changed the note, the hooks that did so and were triggered by it are stopped.
 */
export class LoopGuard {
  /** How long a change may go unnoticed. */
  noticeDelayMs = 0;
  private activities: Activity[] = [];
  private readonly byNote = new Map<string, Laps>();
  private readonly tested = new Set<Laps>();
  private readonly origins = new Map<number, Origin>();
  private readonly turns: Turns = new Map();
  private readonly durations = new Map<string, number>();

  /** Takes a change that queued runs, and says whether it may be part of a loop. */
  noteChange({ before, after, noticed, source, cause }: FileChange, events: Dispatched[]): boolean {
    const note = after && before?.path !== after.path ? NEW_NOTES : (before?.path ?? '');
    if (this.activities.length === 0 && !this.byNote.has(note)) return false;
    const hooks = hooksOf(events);
    // For Flint's own writes the run is known.
    const during = this.activities.filter(({ run, from, to }) =>
      cause
        ? run === cause.run
        : source !== 'command' && source !== 'agent' && from <= noticed.to && to >= noticed.from,
    );
    const known = cause && during[0]?.origin;
    if (known?.chain) {
      known.chain.noteWrite(note, this.turns);
      for (const { seq } of events) this.origins.set(seq, { ...known, note });
      return true;
    }
    const laps = this.byNote.get(note) ?? new Laps(note);
    // Once tests have begun only they count, and for one rest the runs that were already under way.
    const mayCount = ({ testOf, from }: Activity): boolean =>
      testOf !== undefined || (from <= laps.testedSince && noticed.from <= laps.testedSince + this.restOf(laps));
    const leadsBack = during.filter((run) => hooks.some((hook) => isOwnAncestor(run.origin.ancestry, hook)));
    const causes = leadsBack.filter(mayCount);
    // A run for someone's edit spoils the test that it meets.
    const isSpoilt = leadsBack.some(
      ({ testOf, from, hook }) =>
        !testOf && from > laps.testedSince && laps.hooks.has(hook) && laps.verdictOn(hook, noticed.to) !== 'free',
    );
    const isLap = causes.length > 0 && !isSpoilt;
    if (isLap) {
      laps.add(causes, hooks, noticed.to, events[0]?.seq ?? 0);
      this.byNote.set(note, laps);
      if (laps.isTested) this.tested.add(laps);
    } else this.reset(laps);
    const origin = { ancestry: joinAncestries(during.map((run) => run.origin.ancestry)), ...(isLap && { laps }) };
    if (during.length > 0) for (const { seq } of events) this.origins.set(seq, origin);
    return isLap;
  }

  /** A failure carries on whatever led to the run. */
  noteFailure({ origin, hook }: Activity, events: Dispatched[]): void {
    origin.laps?.addFailure(hook, hooksOf(events));
    for (const { seq } of events) this.origins.set(seq, origin);
  }

  /** Where in a hook's queue to look first. */
  preferredFrom(hook: string, now: number): number {
    return Math.max(0, ...this.testing(hook, now).map(({ testFromSeq }) => testFromSeq));
  }

  admit(run: Run, { for: delay }: EventHook, now: number): Admission {
    const { hook } = run;
    const origin = isAskedFor(run) || delay >= DELIBERATE_DELAY_SECONDS ? undefined : this.origins.get(run.eventSeq);
    const { ancestry = [], note = run.subject, laps } = origin ?? {};
    const soFar = origin ? origin.chain : isAskedFor(run) ? `run ${run.id}` : `event ${run.eventSeq}`;
    const chain = soFar === undefined ? undefined : new CauseChain(hook, note, soFar);
    if (chain?.isLoop(this.turns)) return { is: 'loop' };
    const testing = laps && this.byNote.get(laps.note) === laps ? this.testing(hook, now) : undefined;
    if (testing && laps?.isTested && laps.verdictOn(hook, LONG_AGO) === 'loop') return { is: 'loop' };
    if (testing?.some((each) => now < this.quietSince(each) + this.restOf(each)))
      return { is: 'rest', until: now + RECHECK_MS };
    const testOf = testing?.length ? laps : this.stoppedLapsOf(run);
    const activity = {
      from: now,
      to: NEVER,
      run: run.id,
      hook,
      origin: { ancestry: through(ancestry, hook), chain, note, laps },
      testOf,
      added: new Set<Laps>(),
    };
    testOf?.tests.set(hook, activity);
    this.activities.push(activity);
    return { is: 'run', activity };
  }

  /** `at` is when the last hint of its writes can have arrived. A hook takes its debounce too. */
  end(activity: Activity, at: number, debounceMs: number): void {
    activity.to = at;
    this.durations.set(
      activity.hook,
      Math.max(0.9 * (this.durations.get(activity.hook) ?? 0), debounceMs + at - activity.from),
    );
  }

  /** Call now and then. */
  forgetOld(now: number, hasQueuedRuns: () => boolean): void {
    const oldest = now - REMEMBER_MS - this.noticeDelayMs;
    for (const laps of this.tested) if (laps.lastAt + 4 * this.restOf(laps) < oldest) this.reset(laps);
    const firstKept = this.activities.length - MOST_RUNS;
    this.activities = this.activities.filter(({ to }, index) => to === NEVER || (to > oldest && index >= firstKept));
    const isIdle = this.activities.length === 0 && this.origins.size > 0 && !hasQueuedRuns();
    for (const seq of this.origins.keys()) {
      if (!isIdle && this.origins.size <= MOST_EVENTS) break;
      this.origins.delete(seq);
    }
    if (isIdle || this.turns.size > MOST_EVENTS) this.turns.clear();
    if (isIdle) for (const laps of this.byNote.values()) this.reset(laps);
  }

  /** The notes for which a hook's runs are tests. One whose hooks have all gone free starts again from no laps. */
  private testing(hook: string, now: number): Laps[] {
    const seenUpTo = now - SHORTEST_REST_MS - this.noticeDelayMs;
    for (const laps of this.tested) {
      if ([...laps.hooks].every((each) => laps.verdictOn(each, seenUpTo) === 'free')) this.reset(laps);
    }
    return [...this.tested].filter((laps) => laps.verdictOn(hook, seenUpTo) === 'test');
  }

  /** A person's retry of a stopped run is one more test, so a hook that still loops is stopped again at once. */
  private stoppedLapsOf(run: Run): Laps | undefined {
    const laps = isAskedFor(run) ? this.origins.get(run.eventSeq)?.laps : undefined;
    return laps?.isTested && laps.verdictOn(run.hook, LONG_AGO) === 'loop' ? laps : undefined;
  }

  /** When the last run that would count as a cause ended. One that takes far too long is not waited for. */
  private quietSince(laps: Laps): number {
    const rest = this.restOf(laps);
    const ends = this.activities.map(({ hook, from, to, testOf }) => {
      if (testOf) return Math.min(to, from + 2 * rest);
      return laps.hooks.has(hook) && from <= laps.testedSince ? Math.min(to, laps.testedSince + rest) : LONG_AGO;
    });
    return Math.max(laps.lastAt, ...ends);
  }

  private restOf({ hooks }: Laps): number {
    const durations = [...hooks].map((hook) => 1.5 * (this.durations.get(hook) ?? 0));
    return Math.max(SHORTEST_REST_MS, ...durations) + this.noticeDelayMs;
  }

  private reset(laps: Laps): void {
    this.byNote.delete(laps.note);
    this.tested.delete(laps);
    laps.testedSince = NEVER;
  }
}

/** A later attempt that follows no failure is a person's retry. */
export function isAskedFor({ attempt, failures }: Run): boolean {
  return attempt > 1 && failures === 0;
}

function hooksOf(events: Dispatched[]): string[] {
  return events.flatMap(({ hooks }) => hooks.map(({ name }) => name));
}
