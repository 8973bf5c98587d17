import { splitPath } from '@flint/files/walk';
import type { EventHook } from '@flint/hooks/config/model';
import { comparable, fold, tagKey, tagsOf } from '@flint/notes/fields';
import type { Frontmatter } from '@flint/notes/values';
import type { Snapshot } from '@flint/store/snapshot';
import type { FileChange } from './file-change.ts';

/** Keys and values without end, such as ids, would fill the memory. */
const MOST_KEYS = 500;
const MOST_VALUES = 1000;
const MOST_TAGS = 20_000;
const LONGEST_VALUE = 80;

/** All of a note's tags are under `tags`. */
function keyOf(name: string): string {
  const key = fold(name);
  return key === 'tag' ? 'tags' : key;
}

/** The keys whose values may differ. A save seldom changes more than one, so the others need no look. */
export function differingKeys(before: Frontmatter, after: Frontmatter): Set<string> {
  const keys = new Set<string>();
  for (const name of Object.keys(before)) if (!isSameJson(before[name], after[name])) keys.add(keyOf(name));
  for (const name of Object.keys(after)) if (!Object.hasOwn(before, name)) keys.add(keyOf(name));
  return keys;
}

/** The order of a table's keys matters, since a table is counted by its JSON text. */
function isSameJson(a: unknown, b: unknown): boolean {
  if (a === b || typeof a !== 'object' || typeof b !== 'object') return a === b;
  const isSameList =
    Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, at) => item === b[at]);
  return isSameList || JSON.stringify(a) === JSON.stringify(b);
}

/** A note's values in the form in which they are compared, by key. */
export function valuesOf(frontmatter: Frontmatter, only?: Set<string>): Map<string, string[]> {
  const values = new Map<string, string[]>();
  for (const name of Object.keys(frontmatter)) {
    const key = keyOf(name);
    if (only?.has(key) === false) continue;
    const value = frontmatter[name] ?? null;
    const items = Array.isArray(value)
      ? value.map(comparable)
      : value === null || value === ''
        ? []
        : [comparable(value)];
    if (key !== 'tags') values.set(key, items);
    else values.set(key, [...tagsOf(frontmatter).map(tagKey), ...items.filter((item) => item === '')]);
  }
  return values;
}

/** The values that the vault's notes have, and those that matchers wait for. */
export class KnownValues {
  private readonly counts = new Map<string, Map<string, number>>();
  /** By key. Dates and ids are many and of one length, so this saves going through them. */
  private readonly longest = new Map<string, number>();
  /** It is filled from the snapshot a folder at a time, after the start. */
  private foldersLeft: Set<string> | undefined;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly hooks: () => EventHook[],
  ) {}

  get isFilled(): boolean {
    return this.foldersLeft?.size === 0;
  }

  fillSome(): void {
    this.foldersLeft ??= new Set(this.snapshot.foldersFrom(''));
    const [folder] = this.foldersLeft;
    if (folder === undefined) return;
    for (const frontmatter of this.snapshot.frontmatterIn(folder)) this.count(frontmatter, 1);
    this.foldersLeft.delete(folder);
  }

  /** Call with each change that is in the snapshot. */
  update({ before, after, isReturn }: FileChange): void {
    const { foldersLeft } = this;
    if (!foldersLeft) return;
    const [old, fresh] = [isReturn ? undefined : before, after].map((file) =>
      file?.kind === 'note' && !foldersLeft.has(splitPath(file.path)[0]) ? file.content.frontmatter : undefined,
    );
    const keys = old && fresh && differingKeys(old, fresh);
    if (old) this.count(old, -1, keys);
    if (fresh) this.count(fresh, 1, keys);
  }

  /** Whether a longer value is known that starts with this one, which is not known itself. */
  isOnlyAStart(key: string, value: string): boolean {
    const [ofNotes, ofMatchers] = [this.counts.get(key), this.hooks().flatMap((hook) => awaitedBy(hook, key))];
    if (ofNotes?.has(value) || ofMatchers.includes(value)) return false;
    const mayBeLonger = value.length < (this.longest.get(key) ?? 0);
    if (ofNotes && mayBeLonger) for (const known of ofNotes.keys()) if (known.startsWith(value)) return true;
    return ofMatchers.some((known) => known.startsWith(value));
  }

  private count(frontmatter: Frontmatter, step: number, only?: Set<string>): void {
    for (const [key, values] of valuesOf(frontmatter, only)) {
      if (key === 'id' || (!this.counts.has(key) && this.counts.size >= MOST_KEYS)) continue;
      const counts = this.counts.get(key) ?? new Map<string, number>();
      for (const value of values) {
        const count = (counts.get(value) ?? 0) + step;
        const hasRoom = counts.size < (key === 'tags' ? MOST_TAGS : MOST_VALUES) && value.length <= LONGEST_VALUE;
        if (count <= 0) counts.delete(value);
        else if (hasRoom || counts.has(value)) counts.set(value, count);
        if (hasRoom && value.length > (this.longest.get(key) ?? 0)) this.longest.set(key, value.length);
      }
      if (counts.size > 0) this.counts.set(key, counts);
      else for (const map of [this.counts, this.longest]) map.delete(key);
    }
  }
}

function awaitedBy(
  { events, matcher: { field, from, to, tag, status, where = {} } }: EventHook,
  key: string,
): string[] {
  const isChanged =
    field === undefined ? key === 'status' || events.includes('FieldChanged') : wordsIn(field).includes(key);
  return [
    ...(isChanged ? wordsIn([from, to]) : []),
    ...(key === 'status'
      ? wordsIn(status)
      : key === 'tags'
        ? wordsIn(tag).map((glob) => tagKey(glob.replace(/^!/, '')))
        : []),
    ...Object.entries(where).flatMap(([name, wanted]) => (fold(name) === key ? wordsIn(wanted) : [])),
  ];
}

/** Those of a value, a list or a condition. */
function wordsIn(wanted: unknown): string[] {
  if (typeof wanted === 'object' && wanted !== null) return Object.values(wanted).flatMap(wordsIn);
  return wanted === undefined ? [] : [comparable(String(wanted))];
}

export function missingFrom(known: string[], values: string[]): string[] {
  const set = new Set(known);
  return values.filter((value) => !set.has(value));
}
