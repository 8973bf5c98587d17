import { NEVER, type Period } from '../world.ts';

/** Stands for every new note, since a hook that makes notes never changes the same one twice. */
export const NEW_NOTES = '';
/** With the trials, and a run or two that are already under way, a loop ends within 12 runs. */
const REPEATS_BEFORE_TRIALS = 8;
const PROOFS_NEEDED = 3;

/** How an event came about. */
export interface Origin {
  /** The hooks whose runs may have led to it. */
  ancestors: string[];
  /** The note that changed, or NEW_NOTES. */
  note: string;
  /** A name for the outside change that led to it, if the journal names the run behind every write since. */
  start?: string;
  /** The run that the journal names, if `start` is set. */
  cause?: TracedRun;
  /** The count that the change was added to, if it was traced by time. */
  repeats?: Repeats;
}

/** A run, and the period in which its writes can be noticed. `to` is NEVER while it lasts. */
export interface TracedRun extends Period, Origin {
  id: number;
  hook: string;
  /** Set if the run is a trial. */
  trialOf?: Repeats;
  /** A run adds to each count only once. */
  countedIn: Set<Repeats>;
}

/** How often in a row hooks have triggered themselves on one note, and how much of that is proven. */
export class Repeats {
  lastAt = 0;
  /** When the count reached the limit, from which on runs are trials. */
  onTrialSince: number = NEVER;
  /** The trials start at this place in the queue, because earlier runs may be for someone else's edits. */
  trialsFromSeq = 0;
  /** The hooks that the repeats have triggered. */
  readonly hooks: Set<string> = new Set();
  readonly lastTrialOf: Map<string, TracedRun> = new Map();
  private count = 0;
  private proofs = 0;
  private readonly ancestors = new Set<string>();
  private readonly triggeredByTrials = new Set<string>();

  constructor(readonly key: string) {}

  get isOnTrial(): boolean {
    return this.onTrialSince !== NEVER;
  }

  get isLoop(): boolean {
    return this.count > REPEATS_BEFORE_TRIALS && this.proofs >= PROOFS_NEEDED;
  }

  /** Counts one change. `causes` are the runs that may have made it, and `hooks` are those that it triggers. */
  add(causes: TracedRun[], hooks: string[], now: number, seq: number, isProven = false): void {
    const uncounted = causes.filter(({ countedIn }) => !countedIn.has(this));
    for (const { countedIn } of uncounted) countedIn.add(this);
    // The writes of two hooks may be seen as one change. With more, it is likelier that someone saved under many runs.
    this.count += Math.min(new Set(uncounted.map(({ hook }) => hook)).size, 2);
    if (isProven) {
      this.proofs++;
      return;
    }
    for (const hook of hooks) this.hooks.add(hook);
    for (const hook of causes.flatMap(({ ancestors }) => ancestors)) this.ancestors.add(hook);
    this.lastAt = now;
    if (this.count >= REPEATS_BEFORE_TRIALS && !this.isOnTrial) this.onTrialSince = now;
    const trial = this.isOnTrial && causes.find(({ trialOf }) => trialOf);
    // Of new notes, only those that a trial has made are surely not a person's.
    if (this.key === NEW_NOTES ? trial : this.trialsFromSeq === 0) this.trialsFromSeq = seq;
    if (!trial) return;
    for (const hook of hooks) this.triggeredByTrials.add(hook);
    // Runs for many notes may each write to one log. That proves nothing unless the trial's own note changes too.
    if (uncounted.includes(trial) && trial.trialOf?.triggeredByTrials.size) this.proofs++;
  }

  /** The hooks that a failure triggers are as suspect as the hook that failed. */
  addFailure(failed: string, hooks: string[]): void {
    for (const hook of hooks) {
      this.hooks.add(hook);
      if (this.triggeredByTrials.has(failed)) this.triggeredByTrials.add(hook);
    }
  }

  /** What the hook's next run is while the note is on trial. The writes of runs that ended before `seenUpTo` are in. */
  verdictOn(hook: string, seenUpTo: number): 'free' | 'trial' | 'loop' {
    const trial = this.lastTrialOf.get(hook);
    const hasWritten = trial && [...trial.countedIn].some(({ isOnTrial }) => isOnTrial);
    if (hasWritten && this.isLoop) return this.triggeredByTrials.has(hook) ? 'loop' : 'free';
    if (trial && !hasWritten && trial.to < seenUpTo) return 'free';
    return this.hooks.has(hook) || this.ancestors.has(hook) ? 'trial' : 'free';
  }
}
