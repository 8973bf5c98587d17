// The mistakes of a hook that depend on which events it waits for.
import { declarationOf, EVENT_TYPES, matcherKeysOf } from '../events/all.ts';
import type { Mistake } from '../events/declaration.ts';
import { MATCHER_KEY_NAMES, MATCHER_KEYS, type MatcherKeyName } from '../match/all-keys.ts';
import { plainValuesOf } from '../match/condition-table.ts';
import { compileMatcher, type MatcherSpec } from '../match/matcher.ts';
import type { EventType } from '../public-types.ts';
import { CENTURY_SECONDS, type HookKeys } from './schema.ts';

/** `keys` are the other keys of the hook's table, or undefined if those are invalid. */
export function eventMistakes(matcher: MatcherSpec, events: readonly EventType[], keys?: HookKeys): Mistake[] {
  const usable = MATCHER_KEY_NAMES.filter((key) => events.some((type) => matcherKeysOf(type).includes(key)));
  const worthNaming = usable.filter((key) => MATCHER_KEYS[key].scope !== 'all');
  const advice = worthNaming.length > 0 ? `Use one of: ${worthNaming.join(', ')}.` : 'This event takes no matcher.';
  const found: Mistake[] = [
    ...unusableKeys(matcher, usable).map(([key, why]): Mistake => [key, `${why} ${advice}`]),
    ...events.flatMap((type) => [...(declarationOf(type).mistakes?.(matcher, events, keys) ?? [])]),
    ...valueMistakes(matcher),
    ...(keys ? keyMistakes(keys, events) : []),
  ];
  // The events of one family find the same mistakes.
  return found.filter(([, why], at) => found.findIndex(([, other]) => other === why) === at);
}

export function unusableKeys(matcher: MatcherSpec, usable: MatcherKeyName[]): Mistake[] {
  return MATCHER_KEY_NAMES.filter((key) => key in matcher && !usable.includes(key)).map((key) => {
    const types = EVENT_TYPES.filter((type) => matcherKeysOf(type).includes(key));
    return [key, `"${key}" can never match here; it is for ${types.join(', ')}.`];
  });
}

/** Whether a hook on this event can have this key in its table. */
export function takesKey(event: EventType, key: string): boolean {
  return key === 'for' ? declarationOf(event).trigger === 'note' : (eventOwning(key) ?? event) === event;
}

function eventOwning(key: string): EventType | undefined {
  return EVENT_TYPES.find((type) => declarationOf(type).hookKeys?.some((own) => own === key));
}

function* valueMistakes(matcher: MatcherSpec): Generator<Mistake> {
  for (const { key, declared, expected } of compileMatcher(matcher)) {
    for (const value of plainValuesOf(expected)) {
      const why = declared.mistake?.(String(value));
      if (why) yield [key, why];
    }
  }
}

function* keyMistakes(keys: HookKeys, events: readonly EventType[]): Generator<Mistake> {
  for (const key of Object.keys(keys)) {
    const owner = eventOwning(key);
    if (owner && !events.includes(owner)) yield [key, `"${key}" is for [[hooks.${owner}]].`];
  }
  if (!keys.for) return;
  if (keys.for > CENTURY_SECONDS) yield ['for', '"for" must be within 100 years.'];
  const other = events.find((type) => !takesKey(type, 'for'));
  const advice = other && takesKey(other, 'offset') ? 'To run later than the date, use "offset".' : 'Remove it.';
  if (other) yield ['for', `"for" waits on a change of a note, which ${other} is not. ${advice}`];
  else if (keys.debounce) yield ['debounce', '"for" already waits until the change has stood. Remove "debounce".'];
}
