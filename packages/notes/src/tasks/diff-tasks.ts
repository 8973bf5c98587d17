import type { Task } from './tasks.ts';
import { blockIdOf, isClosed, isRecurring, likenessTo, nameOf, withoutDetails } from './wording.ts';

interface TaskChange {
  /** Null for a task that was added. */
  from: string | null;
  /** Null for one that was removed. */
  to: string | null;
  /** As it is now, or as it last was. */
  task: Task;
  /** Its earlier version, whose text may differ too; null for a task that was added. */
  before: Task | null;
}

export interface TaskDiff {
  /** In the order of the note, and then the removed ones. */
  changes: TaskChange[];
  /** The tasks that kept their state and have another text. */
  edits: { before: Task; after: Task }[];
}

/** What happened to a note's tasks; one that only moved is in neither list. The tasks are the objects given. */
export function diffTasks(before: readonly Task[], after: readonly Task[]): TaskDiff {
  const partners = pairTasks(before, after);
  const diff: TaskDiff = { changes: [], edits: [] };
  for (const [at, task] of after.entries()) {
    const old = before[partners[at] ?? -1] ?? null;
    if (old?.state !== task.state) diff.changes.push({ from: old?.state ?? null, to: task.state, task, before: old });
    else if (old.text !== task.text) diff.edits.push({ before: old, after: task });
  }
  const kept = new Set(partners);
  for (const [at, task] of before.entries()) {
    if (!kept.has(at)) diff.changes.push({ from: task.state, to: null, task, before: task });
  }
  return diff;
}

interface Entry extends Task {
  index: number;
  name: string;
  /** Its other version; null once it is known to have none. */
  partner?: Entry | null;
}

type Sides = [before: Entry[], after: Entry[]];

/** How many neighbours on either side an edited task is compared with, which keeps the work linear. */
const REACH = 4;
const LEAST_LIKENESS = 0.5;
/** A wrong pair whose states differ would be a false tick. */
const LEAST_LIKENESS_ACROSS_STATES = 0.7;
const LONGEST_START = 300;

/**
 * For each task of `after`, the index in `before` of the same task; undefined for a new one. The surest evidence goes
 * first, and each step sees only the tasks that the earlier ones left unpaired.
 */
function pairTasks(before: readonly Task[], after: readonly Task[]): (number | undefined)[] {
  const entriesOf = (tasks: readonly Task[]): Entry[] =>
    tasks.map((task, index) => ({ ...task, index, name: nameOf(task.text), partner: undefined }));
  const sides: Sides = [entriesOf(before), entriesOf(after)];
  const pairBy = (keyOf: (entry: Entry) => string | undefined): void => groups(sides, keyOf).forEach(pairInOrder);

  for (const namesakes of groups(sides, ({ name }) => name)) {
    const [olds, news] = namesakes;
    if (olds.length === news.length && olds.every(({ state }, at) => state === news[at]?.state)) pairInOrder(namesakes);
    else setRepeatsAside(namesakes);
  }
  const reversed: Sides = [sides[0].toReversed(), sides[1].toReversed()];
  pairEqualStarts(sides);
  pairEqualStarts(reversed);
  pairBy(({ text, state, heading }) => `${state}\n${heading}\n${text}`);
  pairBy(({ text }) => blockIdOf(text));
  pairBy(({ name, state, heading }) => `${state}\n${heading}\n${name}`);
  pairBy(({ name, heading }) => `${heading}\n${name}`);
  pairBy(({ name, state }) => `${state}\n${name}`);
  pairBy(({ name }) => name);
  // The Tasks plug-in puts the fields of a line into its own order as it ticks it.
  pairBy(({ name }) => (withoutDetails(name) === name ? undefined : name.split(' ').sort().join(' ')));
  pairBy(({ name, state }) => withoutDetails(name) && `${state}\n${withoutDetails(name)}`);
  for (const [olds, news] of groups(sides, ({ name }) => withoutDetails(name))) {
    // A done task that goes while an open one comes is more likely the next of a series than one reopened.
    pairInOrder([olds.filter((entry) => !isClosed(entry)), news]);
  }
  pairLengthened(sides);
  for (const gap of gaps(sides)) pairAlike(gap);
  for (const gap of gaps(reversed)) pairAlike(gap);
  return sides[1].map(({ partner }) => partner?.index);
}

function isFree(entry: Entry): boolean {
  return entry.partner === undefined;
}

function pair(old: Entry, next: Entry): void {
  old.partner = next;
  next.partner = old;
}

function pairInOrder([olds, news]: Sides): void {
  for (const [at, old] of olds.entries()) if (news[at]) pair(old, news[at]);
}

/** The free entries that share a key, where both sides have some. An empty key is none. */
function groups(sides: Sides, keyOf: (entry: Entry) => string | undefined): Sides[] {
  const byKey = new Map<string, Sides>();
  for (const side of [0, 1] as const) {
    for (const entry of sides[side]) {
      const key = isFree(entry) && keyOf(entry);
      if (!key) continue;
      if (!byKey.has(key)) byKey.set(key, [[], []]);
      byKey.get(key)?.[side].push(entry);
    }
  }
  return [...byKey.values()].filter(([olds, news]) => olds.length > 0 && news.length > 0);
}

/** Ticking a recurring task adds an open copy of it, which must not be paired with the task's earlier version. */
function setRepeatsAside([olds, news]: Sides): void {
  const count = Math.min(news.length - olds.length, news.filter(isClosed).length - olds.filter(isClosed).length);
  if (count <= 0) return;
  const placeOf = ({ line, heading }: Entry): string => `${line}\n${heading}`;
  const open = new Set(olds.filter((entry) => !isClosed(entry)).map(placeOf));
  const isRepeated = news.some((entry) => isClosed(entry) && (isRecurring(entry.text) || open.has(placeOf(entry))));
  if (!isRepeated) return;
  const todos = news.filter(({ state }) => state === 'todo');
  const isBesideClosed = new Set(news.filter(isClosed).flatMap(({ index }) => [index - 1, index + 1]));
  todos.sort((a, b) => Number(isBesideClosed.has(b.index)) - Number(isBesideClosed.has(a.index)));
  for (const entry of todos.slice(0, count)) entry.partner = null;
}

/** Pairs tasks for as long as both sides have the same, so that of several identical tasks the right one is left over. */
function pairEqualStarts([olds, news]: Sides): void {
  for (const [at, old] of olds.entries()) {
    const next = news[at];
    if (old.text !== next?.text || old.state !== next.state || old.heading !== next.heading) break;
    if (isFree(old) && isFree(next)) pair(old, next);
  }
}

/** Pairs the tasks that gained words at the end, wherever they have moved. */
function pairLengthened([before, after]: Sides): void {
  const byName = new Map(before.filter(isFree).map((old) => [`${old.state}\n${old.name}`, old]));
  for (const next of byName.size > 0 ? after.filter(isFree) : []) {
    const { state, name } = next;
    const spaceUpTo = (offset: number): number => name.lastIndexOf(' ', offset);
    for (let end = spaceUpTo(LONGEST_START); end > 0 && isFree(next); end = spaceUpTo(end - 1)) {
      const old = byName.get(`${state}\n${name.slice(0, end)}`);
      if (old && isFree(old)) pair(old, next);
    }
  }
}

/** The free entries that follow the same paired task on both sides. */
function gaps(sides: Sides): Sides[] {
  const anchors = new Map<Entry, string>();
  for (const side of [0, 1] as const) {
    let anchor = 'edge';
    for (const entry of sides[side]) {
      if (entry.partner) anchor = String((side === 0 ? entry : entry.partner).index);
      else anchors.set(entry, anchor);
    }
  }
  return groups(sides, (entry) => anchors.get(entry));
}

/** Pairs the tasks that were edited where they stand, the most alike first. */
function pairAlike([olds, news]: Sides): void {
  const candidates = olds.flatMap((old, at) => {
    const around = (middle: number): Entry[] =>
      news.slice(Math.max(middle - REACH, 0), Math.max(middle + REACH + 1, 0));
    const likeness = likenessTo(old.name);
    return [...new Set([...around(at), ...around(at + news.length - olds.length)])]
      .map((next) => ({ old, next, score: scoreOf(old, next, likeness) }))
      .filter(({ next, score }) => score >= (old.state === next.state ? LEAST_LIKENESS : LEAST_LIKENESS_ACROSS_STATES));
  });
  const distance = ({ old, next }: { old: Entry; next: Entry }): number => Math.abs(old.line - next.line);
  candidates.sort((a, b) => b.score - a.score || distance(a) - distance(b));
  for (const { old, next } of candidates) if (isFree(old) && isFree(next)) pair(old, next);
}

function scoreOf(old: Entry, next: Entry, likeness: (name: string) => number): number {
  const whole = likeness(next.name);
  const isInPlace = old.heading === next.heading;
  if (isInPlace && (next.name.startsWith(old.name) || old.name.startsWith(next.name))) return 0.8 + whole / 5;
  if (whole >= LEAST_LIKENESS || old.state !== next.state || old.line !== next.line)
    return isInPlace ? whole : whole - 0.3;
  // Typed further, with a slip in the first letters put right.
  const start = next.name.slice(0, old.name.length);
  const isBegun = old.name.length <= 4 ? start[0] === old.name[0] : likeness(start) >= LEAST_LIKENESS;
  return isBegun ? LEAST_LIKENESS : whole;
}
