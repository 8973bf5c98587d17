import { type Ancestry, joinAncestries } from '@flint/hooks/ancestry';
import { NEVER, type Period } from '../world.ts';
import { type CauseChain, NEW_NOTES } from './cause-chain.ts';

/** With the tests, and a run or so already under way, a loop ends within 12 runs. */
const LAPS_BEFORE_TESTS = 8;
const FAILED_TESTS = 3;

/** How an event came about, if that was while hooks ran. */
export interface Origin {
  ancestry: Ancestry;
  /** Only while every step is known for certain. */
  chain?: CauseChain;
  /** The note that changed, or NEW_NOTES. */
  note?: string;
  laps?: Laps;
}

/** A run, as far as it may have made changes. `to` is NEVER while it lasts. */
export interface Activity extends Period {
  run: number;
  hook: string;
  /** Of its event, with its own hook added. */
  origin: Origin;
  /** For a test, the laps of the note that it ran for. */
  testOf: Laps | undefined;
  /** Those that it has added a lap to. */
  added: Set<Laps>;
}

/** The laps of one note in a row, and the tests that follow them. See `LoopGuard`. */
export class Laps {
  lastAt = 0;
  /** When the count reached the limit. */
  testedSince: number = NEVER;
  /** Where in the queue the runs begin whose test would tell most. */
  testFromSeq = 0;
  /** The hooks that the laps triggered. */
  readonly hooks: Set<string> = new Set();
  /** Each hook's latest test on this note. */
  readonly tests: Map<string, Activity> = new Map();
  private count = 0;
  private failedTests = 0;
  private ancestry: Ancestry = [];
  private readonly triggeredByTests = new Set<string>();

  constructor(readonly note: string) {}

  get isTested(): boolean {
    return this.testedSince !== NEVER;
  }

  /** `causes` are the runs that may have made the change, and `hooks` those that it triggers. */
  add(causes: Activity[], hooks: string[], now: number, seq: number): void {
    const fresh = causes.filter(({ added }) => !added.has(this));
    for (const { added } of fresh) added.add(this);
    for (const hook of hooks) this.hooks.add(hook);
    this.ancestry = joinAncestries([this.ancestry, ...causes.map(({ origin }) => origin.ancestry)]);
    // Two hooks' writes may be seen as one change. More than that are a crowd of runs under which someone has saved.
    this.count += Math.min(new Set(fresh.map(({ hook }) => hook)).size, 2);
    this.lastAt = now;
    if (this.count >= LAPS_BEFORE_TESTS && !this.isTested) this.testedSince = now;
    if (this.note !== NEW_NOTES) this.testFromSeq ||= seq;

    const test = this.isTested && causes.find(({ testOf }) => testOf);
    if (!test) return;
    for (const hook of hooks) this.triggeredByTests.add(hook);
    // Runs for many notes may each write to one log. It is a circle only if tests also change the notes that they ran for.
    if (fresh.includes(test) && test.testOf?.triggeredByTests.size) this.failedTests++;
    // Among new notes, only those that a test has made are surely no person's.
    if (this.note === NEW_NOTES) this.testFromSeq = seq;
  }

  /** The hooks that a failure triggers stand where the failed one does. */
  addFailure(failed: string, hooks: string[]): void {
    for (const hook of hooks) {
      this.hooks.add(hook);
      if (this.triggeredByTests.has(failed)) this.triggeredByTests.add(hook);
    }
  }

  /** For a note that is being tested. `seenUpTo`: no run that ended before then has changes still to come. */
  verdictOn(hook: string, seenUpTo: number): 'free' | 'test' | 'loop' {
    const test = this.tests.get(hook);
    const hasWritten = test && [...test.added].some(({ isTested }) => isTested);
    if (hasWritten && this.failedTests >= FAILED_TESTS) return this.triggeredByTests.has(hook) ? 'loop' : 'free';
    if (test && !hasWritten && test.to < seenUpTo) return 'free';
    return this.hooks.has(hook) || this.ancestry.includes(hook) ? 'test' : 'free';
  }
}
