import { MATCHER_KEYS, type MatcherKeyName } from '../match/all-keys.ts';
import { conditionMistake } from '../match/condition-mistakes.ts';
import type { MatcherSpec } from '../match/matcher.ts';
import { isTable } from './is-table.ts';
import { adviceOnMatcherKey } from './misplaced-keys.ts';
import type { Mistakes } from './mistakes.ts';
import type { Place } from './places.ts';
import { conditionSchema, matcherSchema } from './schema.ts';

/** A matcher in table form. Each table of conditions is checked by itself, so that its mistakes are named key by key. */
export function readMatcher(matcher: Record<string, unknown>, place: Place, mistakes: Mistakes): MatcherSpec {
  const isSound = (key: string, value: unknown): boolean => {
    const [section = ''] = key.split('.');
    const declared = MATCHER_KEYS[section as MatcherKeyName];
    if (!isTable(value) || !declared?.conditions) return true;
    const own = { ...place, lineOf: () => lineOfMatcherKey(place, key) };
    if (!mistakes.check(conditionSchema(declared), value, own, `matcher.${key}.`)) return false;
    const mistake = conditionMistake(value);
    if (mistake) mistakes.add(own, key, `"matcher.${key}" can never hold: ${mistake.message} ${mistake.fix}`);
    return !mistake;
  };
  const soundOf = (table: object, prefix: string): object =>
    Object.fromEntries(Object.entries(table).filter(([key, value]) => isSound(prefix + key, value)));
  const { where, ...keys } = matcher;
  const sound = {
    ...soundOf(keys, ''),
    ...(where !== undefined && { where: isTable(where) ? soundOf(where, 'where.') : where }),
  };
  return mistakes.check(matcherSchema, sound, place, 'matcher.', adviceOnMatcherKey) ?? {};
}

/** `key` is a key of the matcher, or `where.<property>`. */
export function lineOfMatcherKey(place: Place, key: string): number {
  const matcher = place.lineOf('matcher');
  const outer = place.lineOf(key.split('.')[0], matcher);
  const inner = key.startsWith('where.') ? place.lineOf(key.slice('where.'.length), outer) : outer;
  return Math.max(matcher, outer, inner);
}
