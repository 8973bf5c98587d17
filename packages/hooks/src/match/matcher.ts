import { comparable, fold, tagKey } from '@flint/notes/fields';
import type { JsonValue, Table } from '@flint/notes/values';
import type { EventHook } from '../config/model.ts';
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

/** One key of a matcher, ready to be tested. Each property in `where` is one, with the key `where.<property>`. */
export interface Condition {
  key: string;
  declared: MatcherKey;
  expected: Expected;
  /** The note's property that it looks at; empty for none. */
  property: string;
  /** Undefined for an event that has no such thing. */
  actual(facts: MatchFacts): JsonValue | undefined;
  accepts: ValueTest;
}

export function compileMatcher(matcher: MatcherSpec): Condition[] {
  return MATCHER_KEY_NAMES.flatMap((name) => {
    const [declared, written] = [MATCHER_KEYS[name], matcher[name]];
    const { test = valueTest, actual = (facts) => (facts as Table)[name] } = declared;
    const condition = (key: string, expected: Expected, property = ''): Condition => {
      return { key, declared, expected, property, accepts: test(expected), actual: (facts) => actual(facts, property) };
    };
    if (written === undefined) return [];
    if (declared.takes !== 'properties') return condition(name, written, declared.property);
    return Object.entries(written).map(([property, expected]) => condition(`${name}.${property}`, expected, property));
  });
}

/** Whether a Schedule hook with this matcher runs once for each note. */
export function selectsNotes(matcher: MatcherSpec): boolean {
  return MATCHER_KEY_NAMES.some((key) => key in matcher && MATCHER_KEYS[key].scope !== 'all');
}

/** The values of the property `key` that a hook's matcher names. A value that is only the start of one is half-typed. */
export function awaitedValues({ events, matcher, conditions }: EventHook, key: string): string[] {
  const { field, from, to } = matcher;
  const isChanged =
    field === undefined ? key === 'status' || events.includes('FieldChanged') : wordsIn(field).includes(key);
  const named = conditions.filter(({ property }) => property !== '' && fold(property) === key);
  const words = wordsIn([isChanged ? [from, to] : [], named.map(({ expected }) => expected)]);
  return key === 'tags' ? words.map((glob) => tagKey(glob.replace(/^!/, ''))) : words;
}

/** The words in a value, a list or a condition. */
function wordsIn(wanted: unknown): string[] {
  if (typeof wanted === 'object' && wanted !== null) return Object.values(wanted).flatMap(wordsIn);
  return wanted === undefined ? [] : [comparable(String(wanted))];
}
