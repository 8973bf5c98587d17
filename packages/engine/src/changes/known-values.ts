import { splitPath } from '@flint/files/walk';
import type { EventHook } from '@flint/hooks/config/model';
import { awaitedValues } from '@flint/hooks/match/matcher';
import { comparable, fold, tagKey, tagsOf } from '@flint/notes/fields';
import type { Frontmatter } from '@flint/notes/values';
import type { Snapshot } from '@flint/store/snapshot';
import type { FileChange } from './file-change.ts';

/** These limits keep values that never repeat, such as ids, from filling the memory. */
const MOST_KEYS = 500;
const MOST_VALUES = 1000;
const MOST_TAGS = 20_000;
const LONGEST_VALUE = 80;

/** The properties `tag` and `tags` are counted together. */
function keyOf(name: string): string {
  const key = fold(name);
  return key === 'tag' ? 'tags' : key;
}

/** The keys whose values may differ. A save seldom changes more than one, and comparing only those is much quicker. */
export function differingKeys(before: Frontmatter, after: Frontmatter): Set<string> {
  const differs = (name: string): boolean =>
    before[name] !== after[name] && JSON.stringify(before[name]) !== JSON.stringify(after[name]);
  return new Set([...Object.keys(before), ...Object.keys(after)].filter(differs).map(keyOf));
}

/** A note's values in the form in which they are compared, by key. */
export function valuesOf(frontmatter: Frontmatter, only?: Set<string>): Map<string, string[]> {
  const values = new Map<string, string[]>();
  for (const name of Object.keys(frontmatter)) {
    const key = keyOf(name);
    if (only?.has(key) === false) continue;
    const value = frontmatter[name] ?? null;
    const isEmpty = value === null || value === '';
    const items = (Array.isArray(value) ? value : isEmpty ? [] : [value]).map(comparable);
    if (key !== 'tags') values.set(key, items);
    else values.set(key, [...tagsOf(frontmatter).map(tagKey), ...items.filter((item) => item === '')]);
  }
  return values;
}

/** The values that the vault's notes have, and those that matchers wait for. */
export class KnownValues {
  private readonly counts = new Map<string, Map<string, number>>();
  /** The folders whose notes are not counted yet. They are counted one at a time, after the start. */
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
  isOnlyPrefix(key: string, value: string): boolean {
    const [ofNotes, ofMatchers] = [this.counts.get(key), this.hooks().flatMap((hook) => awaitedValues(hook, key))];
    if (ofNotes?.has(value) || ofMatchers.includes(value)) return false;
    for (const known of ofNotes?.keys() ?? []) if (known.length > value.length && known.startsWith(value)) return true;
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
      }
      if (counts.size > 0) this.counts.set(key, counts);
      else this.counts.delete(key);
    }
  }
}

export function missingFrom(known: string[], values: string[]): string[] {
  const set = new Set(known);
  return values.filter((value) => !set.has(value));
}
