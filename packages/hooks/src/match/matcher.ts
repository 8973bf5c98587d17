import type { JsonValue } from '@flint/notes/values';
import type { EventPayloads, EventType } from '../public-types.ts';
import { MATCHER_KEY_NAMES, MATCHER_KEYS, type MatcherKeyName } from './all-keys.ts';
import { type Expected, type ValueTest, valueTest } from './condition-table.ts';
import type { MatcherKey } from './key.ts';

type Payload = EventPayloads[EventType];
type KeysOf<Each> = Each extends unknown ? keyof Each : never;
type ValuesAt<Each, Key> = Each extends unknown ? Each[Key & keyof Each] : never;

/** What a matcher can look at: the event's source, and any key of any payload. */
export type MatchFacts = { [Key in KeysOf<Payload>]?: ValuesAt<Payload, Key> } & { source?: string };

/** A matcher as the configuration spells it, in its table form. */
export type MatcherSpec = { [Key in MatcherKeyName]?: Key extends 'where' ? Record<string, Expected> : Expected };

/** One key of a matcher, ready to be tested. `actual` is undefined for an event that has no such thing. */
export interface Condition {
  key: string;
  expected: Expected;
  actual(facts: MatchFacts): JsonValue | undefined;
  accepts: ValueTest;
}

/** One key of a matcher as it is written. Each property in `where` is one, with the key `where.<property>`. */
interface MatcherEntry {
  key: string;
  declared: MatcherKey;
  expected: Expected;
  /** The note's property that it looks at, if any. */
  property?: string;
}

export function entriesOf(matcher: MatcherSpec): MatcherEntry[] {
  return MATCHER_KEY_NAMES.flatMap((key): MatcherEntry[] => {
    const [declared, written] = [MATCHER_KEYS[key], matcher[key]];
    if (written === undefined) return [];
    if (declared.takes !== 'properties') return [{ key, declared, expected: written, property: declared.property }];
    return Object.entries(written).map(([property, expected]) => ({
      key: `${key}.${property}`,
      declared,
      expected,
      property,
    }));
  });
}

export function compileMatcher(matcher: MatcherSpec): Condition[] {
  return entriesOf(matcher).map(({ key, declared: { actual, test = valueTest }, expected, property = '' }) => ({
    key,
    expected,
    actual: (facts) => actual(facts, property),
    accepts: test(expected),
  }));
}

/** Whether a Schedule hook with this matcher runs once for each note. */
export function selectsNotes(matcher: MatcherSpec): boolean {
  return MATCHER_KEY_NAMES.some((key) => key in matcher && MATCHER_KEYS[key].scope !== 'all');
}
