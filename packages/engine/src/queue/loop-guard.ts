import type { EventHook } from '@flint/hooks/config/model';
import type { Run } from '@flint/store/queue';
import type { FileChange } from '../changes/file-change.ts';
import { LONG_AGO, NEVER } from '../world.ts';
import type { Dispatched } from './dispatch.ts';
import { NEW_NOTES, type Origin, Repeats, type TracedRun } from './repeats.ts';

const SHORTEST_HOLD_MS = 500;
/** Every write of a run has been reported by this long after its end. */
const REMEMBER_MS = 15_000;
/** A hook that waits this long each time is a repeating timer, and no loop. */
const DELIBERATE_DELAY_SECONDS = 60;
const MOST_RUNS = 2000;
const MOST_EVENTS = 50_000;

/**
 * Stops hooks that keep triggering themselves. It counts such repeats for each note, and stops the hooks when there are
 * more than 8 and three are proven. The journal proves a write that Flint made.
 *
 * A script's own write can only be traced by time, and a person who saves under a slow hook looks the same. So after 8
 * such repeats the runs become trials: they go one at a time, each held back for longer than the hooks take. A change
 * during a hold is someone else's, and resets the count. A trial that changes the note again is a proof, and a hook
 * whose trial changes nothing goes free.
 */
export class LoopGuard {
  /** How long a change may go unnoticed. */
  noticeDelayMs = 0;
  private runs: TracedRun[] = [];
  /** By note. Where the outside change is known, the key names it too, so that its effects are counted apart. */
  private readonly counts = new Map<string, Repeats>();
  private readonly onTrial = new Set<Repeats>();
  /** By the event's seq. */
  private readonly origins = new Map<number, Origin>();
  private readonly durations = new Map<string, number>();

  /** Takes a change that queued runs, and says whether it may be part of a loop. */
  noteChange({ before, after, noticed, source, cause }: FileChange, events: Dispatched[]): boolean {
    const note = after && before?.path !== after.path ? NEW_NOTES : (before?.path ?? '');
    const [hooks, seq] = [hooksOf(events), events[0]?.seq ?? 0];
    const suspects = this.runs.filter(({ id, from, to }) =>
      cause ? id === cause.run : source !== 'command' && source !== 'agent' && from <= noticed.to && to >= noticed.from,
    );
    const origin: Origin = { note, ancestors: [...new Set(suspects.flatMap(({ ancestors }) => ancestors))] };
    if (suspects.length > 0) for (const event of events) this.origins.set(event.seq, origin);

    const writer = cause && suspects[0];
    if (writer?.start) {
      Object.assign(origin, { start: writer.start, cause: writer });
      // A hook on new notes repeats itself only by making another.
      if (isReturn(writer) && (writer.note !== NEW_NOTES || note === NEW_NOTES))
        this.countFor(keyOf(writer)).add([writer], hooks, noticed.to, seq, true);
      return true;
    }

    const repeats = this.countFor(note);
    const since = repeats.onTrialSince;
    const leadingBack = suspects.filter(({ ancestors }) => hooks.some((hook) => ancestors.includes(hook)));
    // Once trials have begun only they count, and for the length of one hold the runs that were already under way.
    const causes = leadingBack.filter(
      ({ trialOf, from }) => trialOf || (from <= since && noticed.from <= since + this.holdMs(repeats)),
    );
    // A run that started for someone else's edit may have made this change, so the trial beside it proves nothing.
    const isSpoilt = leadingBack.some(
      ({ trialOf, from, hook }) =>
        !trialOf && from > since && repeats.hooks.has(hook) && repeats.verdictOn(hook, noticed.to) !== 'free',
    );
    if (causes.length === 0 || isSpoilt) {
      this.reset(repeats);
      return false;
    }
    repeats.add(causes, hooks, noticed.to, seq);
    if (repeats.isOnTrial) this.onTrial.add(repeats);
    origin.repeats = repeats;
    return true;
  }

  /** The HookFailed event of a run is traced like one of its writes. */
  noteFailure(run: TracedRun, events: Dispatched[]): void {
    const { ancestors, note, start, repeats } = run;
    repeats?.addFailure(run.hook, hooksOf(events));
    for (const { seq } of events)
      this.origins.set(seq, { ancestors, note, start, repeats, cause: start ? run : undefined });
  }

  /** Where in a hook's queue to look first for its next run. */
  preferredFrom(hook: string, now: number): number {
    return Math.max(0, ...this.trialsFor(hook, now).map(({ trialsFromSeq }) => trialsFromSeq));
  }

  /** Says whether a run may start. If so, pass the result to `end` later. */
  admit(run: Run, { for: delay }: EventHook, now: number): TracedRun | 'hold' | 'loop' {
    const { id, hook, eventSeq, subject } = run;
    const start = isRetryByUser(run) ? `run ${id}` : `event ${eventSeq}`;
    const stored = this.origins.get(eventSeq);
    const isFresh = !stored || isRetryByUser(run) || delay >= DELIBERATE_DELAY_SECONDS;
    const origin: Origin = isFresh ? { ancestors: [], note: subject, start } : stored;
    const ancestors = [...new Set([...origin.ancestors, hook])];
    const traced: TracedRun = { ...origin, ancestors, id, hook, from: now, to: NEVER, countedIn: new Set() };
    if (this.counts.get(keyOf(traced))?.isLoop && isReturn(traced)) return 'loop';

    const { repeats } = origin;
    const trials = repeats && this.counts.get(repeats.key) === repeats ? this.trialsFor(hook, now) : [];
    const isStopped = stored?.repeats?.isOnTrial && stored.repeats.verdictOn(hook, LONG_AGO) === 'loop';
    if (isStopped && !isFresh) return 'loop';
    if (trials.some((each) => now < this.quietSince(each) + this.holdMs(each))) return 'hold';
    // A user's retry of a stopped run is one more trial, so a hook that still loops is stopped again at once.
    traced.trialOf = trials.length > 0 || (isStopped && isRetryByUser(run)) ? stored?.repeats : undefined;
    traced.trialOf?.lastTrialOf.set(hook, traced);
    this.runs.push(traced);
    return traced;
  }

  /** `at` is when the last hint of the run's writes can have arrived. A debounce adds to the time that a hook takes. */
  end(run: TracedRun, at: number, debounceMs: number): void {
    run.to = at;
    this.durations.set(run.hook, Math.max(0.9 * (this.durations.get(run.hook) ?? 0), debounceMs + at - run.from));
  }

  /** Call about once a second. */
  forgetOld(now: number, hasQueuedRuns: () => boolean): void {
    const oldest = now - REMEMBER_MS - this.noticeDelayMs;
    for (const repeats of this.onTrial) if (repeats.lastAt + 4 * this.holdMs(repeats) < oldest) this.reset(repeats);
    const firstKept = this.runs.length - MOST_RUNS;
    this.runs = this.runs.filter(({ to }, index) => to === NEVER || (to > oldest && index >= firstKept));
    const kept = this.runs.length === 0 && this.origins.size > 0 && !hasQueuedRuns() ? 0 : MOST_EVENTS;
    for (const seq of this.origins.keys()) if (this.origins.size > kept) this.origins.delete(seq);
    for (const repeats of this.counts.values()) if (this.counts.size > kept) this.reset(repeats);
  }

  private countFor(key: string): Repeats {
    const repeats = this.counts.get(key) ?? new Repeats(key);
    this.counts.set(key, repeats);
    return repeats;
  }

  /** The counts for which a hook's runs are trials. A count whose hooks have all gone free is reset. */
  private trialsFor(hook: string, now: number): Repeats[] {
    const seenUpTo = now - SHORTEST_HOLD_MS - this.noticeDelayMs;
    for (const repeats of this.onTrial) {
      if ([...repeats.hooks].every((each) => repeats.verdictOn(each, seenUpTo) === 'free')) this.reset(repeats);
    }
    return [...this.onTrial].filter((repeats) => repeats.verdictOn(hook, seenUpTo) === 'trial');
  }

  /** When the last run ended that could be taken for a cause. A run that takes far too long is not waited for. */
  private quietSince(repeats: Repeats): number {
    const [hold, since] = [this.holdMs(repeats), repeats.onTrialSince];
    const ends = this.runs.map(({ hook, from, to, trialOf }) => {
      if (trialOf) return Math.min(to, from + 2 * hold);
      return repeats.hooks.has(hook) && from <= since ? Math.min(to, since + hold) : LONG_AGO;
    });
    return Math.max(repeats.lastAt, ...ends);
  }

  private holdMs({ hooks }: Repeats): number {
    const durations = [...hooks].map((hook) => 1.5 * (this.durations.get(hook) ?? 0));
    return Math.max(SHORTEST_HOLD_MS, ...durations) + this.noticeDelayMs;
  }

  private reset(repeats: Repeats): void {
    this.counts.delete(repeats.key);
    this.onTrial.delete(repeats);
    repeats.onTrialSince = NEVER;
  }
}

/** A later attempt that follows no failure was asked for by a user. */
export function isRetryByUser({ attempt, failures }: Run): boolean {
  return attempt > 1 && failures === 0;
}

/**
 * Whether the journal shows that a run brings its hook back to a note. The first return by way of other notes does not
 * count, since many children may each report to their parent.
 */
function isReturn({ hook, note, cause }: TracedRun): boolean {
  let freeVisits = Number(note === NEW_NOTES);
  let visits = 0;
  for (let earlier = cause; earlier; earlier = earlier.cause) {
    if (earlier.note !== note) freeVisits = 1;
    else if (earlier.hook === hook && ++visits > freeVisits) return true;
  }
  return false;
}

function keyOf({ start, note }: Origin): string {
  return `${start}\0${note}`;
}

function hooksOf(events: Dispatched[]): string[] {
  return events.flatMap(({ hooks }) => hooks.map(({ name }) => name));
}
