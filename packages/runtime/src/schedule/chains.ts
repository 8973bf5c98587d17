import { clockStep } from '../reconcile/read-file.ts';

const MOST_TRACES = 2000;
const MOST_CAUSES = 50_000;
/** Hooks that pass a change around more notes than this are caught by the count of laps alone. */
const LARGEST_RING = 16;
/** A run that has hung is no reason to blame it for every edit. */
const UNKNOWN_DURATION_MS = 10_000;

/** Changes that seem to descend from one outside edit, each made while a run for an earlier one was going. */
export class Chain {
  readonly notes: Set<string> = new Set();
  /** For each note, how many runs for it have changed something. */
  readonly laps: Map<string, number> = new Map();
  /** Hooks that were running when a change was made. */
  readonly suspects: Set<string> = new Set();
  /** Hooks that made a change while on trial, with how often; and the hooks that those changes triggered. */
  readonly proven: Map<string, number> = new Map();
  readonly retriggered: Set<string> = new Set();
  strikes = 0;
  lastEnd = 0;
  heldSince: number | undefined;
  trial: Trace | undefined;
  /** An outside edit has shown that these changes need no hook. */
  isCleared = false;
}

/** Why an event happened, when it seems that a hook made it. */
export interface Cause {
  chain: Chain;
  path: string;
  /** How many runs in a row led to it. */
  depth: number;
  isCreation: boolean;
}

/** One run, as a span of wall-clock time. */
export interface Trace {
  hook: string;
  subject: string;
  cause: Cause | undefined;
  start: number;
  end?: number;
  wrote: boolean;
  isTrial: boolean;
}

/** A change that queued runs. */
export interface Triggering {
  path: string;
  changedAt: number;
  isCreation: boolean;
  seqs: number[];
  hooks: string[];
}

/** All chains in which new notes lead to new notes count as one, under this key. */
const BREEDING = '\0breeding';

/** Traces changes back to the runs that may have made them. Only time links the two, so it is suspicion, not proof. */
export class Chains {
  private readonly running = new Set<Trace>();
  private ended: Trace[] = [];
  private readonly causes = new Map<number, Cause>();
  /** The chain of each note's latest change. */
  private readonly owners = new Map<string, Chain>();
  private readonly longestRun = new Map<string, number>();

  begin(trace: Trace): void {
    this.running.add(trace);
  }

  end(trace: Trace): void {
    trace.end = Date.now() + 1;
    this.running.delete(trace);
    this.ended.push(trace);
    if (this.ended.length > MOST_TRACES) this.ended = this.ended.slice(MOST_TRACES / 2);
    this.longestRun.set(trace.hook, Math.max(this.durationOf(trace.hook) * 0.9, trace.end - trace.start));
    const chain = this.chainOf(trace);
    if (chain) chain.lastEnd = trace.end;
  }

  durationOf(hook: string): number {
    return this.longestRun.get(hook) ?? 0;
  }

  /** Undefined for an outside edit, and for an event whose note has since changed for another reason. */
  causeOf(seq: number): Cause | undefined {
    const cause = this.causes.get(seq);
    return cause && !cause.chain.isCleared && this.owners.get(cause.path) === cause.chain ? cause : undefined;
  }

  isRunning(chain: Chain): boolean {
    return [...this.running].some((trace) => this.chainOf(trace) === chain && !this.hasHung(trace, Date.now()));
  }

  /** Says whether a run may have made the change. */
  trace(change: Triggering): boolean {
    const { path, isCreation } = change;
    const candidates = this.runningAt(change.changedAt);
    const rank = (trace: Trace): number => (trace.subject === path ? 1e6 : 0) + (trace.cause?.depth ?? 0);
    const parent = candidates.toSorted((a, b) => rank(b) - rank(a))[0];
    const breeds = isCreation && parent?.cause?.isCreation === true;
    if (isCreation && !breeds) this.clear(BREEDING);
    if (!parent) {
      this.clear(path);
      return false;
    }
    const parentChain = this.chainOf(parent);
    const writers = candidates.filter(
      (trace) =>
        trace === parent || trace.subject === parent.subject || (parentChain && this.chainOf(trace) === parentChain),
    );
    const chain = breeds ? this.own(BREEDING, this.owners.get(BREEDING)) : (parentChain ?? this.own(parent.subject));
    chain.notes.add(parent.subject);
    const goesRound = breeds || path === parent.subject || (chain.notes.has(path) && chain.notes.size <= LARGEST_RING);
    const inherited = parent.cause && !parent.cause.chain.isCleared ? parent.cause.depth : 0;
    const cause: Cause = { chain, path, depth: goesRound ? inherited + 1 : 1, isCreation };
    this.own(path, chain);
    for (const writer of writers)
      blame(writer, cause, change.hooks, breeds && inherited > 1 ? BREEDING : writer.subject);
    for (const seq of change.seqs) this.causes.set(seq, cause);
    if (this.causes.size > MOST_CAUSES)
      for (const seq of [...this.causes.keys()].slice(0, MOST_CAUSES / 2)) this.causes.delete(seq);
    return true;
  }

  /** How many runs went round to produce this cause, by the measure that counts most. */
  lapsOf({ chain, path, depth, isCreation }: Cause): number {
    return Math.max(depth, chain.laps.get(path) ?? 0, isCreation ? (chain.laps.get(BREEDING) ?? 0) + 2 : 0);
  }

  /** Call when nothing is queued or running. Recent runs may still have changes on their way. */
  forgetIfIdleFor(ms: number): void {
    if ((this.ended.at(-1)?.end ?? 0) > Date.now() - ms) return;
    this.ended = [];
    this.causes.clear();
    this.owners.clear();
  }

  private chainOf(trace: Trace): Chain | undefined {
    const chain = trace.cause?.chain ?? this.owners.get(trace.subject);
    return chain?.isCleared ? undefined : chain;
  }

  private own(path: string, wanted?: Chain): Chain {
    const chain = wanted && !wanted.isCleared ? wanted : new Chain();
    const previous = this.owners.get(path);
    if (previous !== chain) previous?.laps.delete(path);
    this.owners.set(path, chain);
    chain.notes.add(path);
    return chain;
  }

  private clear(path: string): void {
    const chain = this.owners.get(path);
    if (chain) chain.isCleared = true;
    this.owners.delete(path);
  }

  private runningAt(time: number): Trace[] {
    const firstLater = this.ended.findLastIndex((trace) => (trace.end ?? 0) < time) + 1;
    const hadStarted = (trace: Trace): boolean => trace.start <= time + clockStep(time) && !this.hasHung(trace, time);
    return [...this.running, ...this.ended.slice(firstLater)].filter(hadStarted);
  }

  private hasHung(trace: Trace, time: number): boolean {
    return time - trace.start > Math.max(2 * this.durationOf(trace.hook), UNKNOWN_DURATION_MS);
  }
}

function blame(writer: Trace, { chain }: Cause, triggered: string[], lapKey: string): void {
  chain.suspects.add(writer.hook);
  chain.lastEnd = Math.max(chain.lastEnd, writer.end ?? 0);
  if (writer.isTrial) for (const hook of triggered) chain.retriggered.add(hook);
  if (writer.wrote) return;
  writer.wrote = true;
  chain.laps.set(lapKey, (chain.laps.get(lapKey) ?? 0) + 1);
  if (!writer.isTrial) return;
  chain.strikes++;
  chain.proven.set(writer.hook, (chain.proven.get(writer.hook) ?? 0) + 1);
}
