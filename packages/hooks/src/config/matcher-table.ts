import { didYouMean, nearestOrAll } from '@flint/files/nearest-word';
import { keyText } from '@flint/files/toml-layout';
import { isTable } from '@flint/notes/values';
import { ACTIONS } from '../actions/all.ts';
import { MATCHER_KEYS, type MatcherKeyName } from '../match/all-keys.ts';
import { conditionMistake } from '../match/condition-mistakes.ts';
import type { MatcherSpec } from '../match/matcher.ts';
import type { Place } from './places.ts';
import { conditionSchema, eventHookSchema, matcherSchema } from './schema.ts';

/** A matcher in table form. Each table of conditions is checked by itself, so that its mistakes are named key by key. */
export function readMatcher(matcher: Record<string, unknown>, hook: Place): MatcherSpec {
  const isSound = (key: string, value: unknown): boolean => {
    const declared = MATCHER_KEYS[key.split('.')[0] as MatcherKeyName];
    if (!isTable(value) || !declared?.conditions) return true;
    const place = placeOfMatcherKey(hook, key);
    if (!place.check(conditionSchema(declared), value, `matcher.${key}.`)) return false;
    const mistake = conditionMistake(value);
    if (mistake) place.report(undefined, `"matcher.${key}" can never hold: ${mistake.message} ${mistake.fix}`);
    return !mistake;
  };
  const soundOf = (table: object, prefix: string): Record<string, unknown> =>
    Object.fromEntries(Object.entries(table).filter(([key, value]) => isSound(prefix + key, value)));
  const { where, ...keys } = matcher;
  const sound = soundOf(keys, '');
  if (where !== undefined) sound.where = isTable(where) ? soundOf(where, 'where.') : where;
  return hook.at('matcher').check(matcherSchema, sound, 'matcher.', adviceOnMatcherKey) ?? {};
}

/** `key` is a key of the matcher, or `where.<property>`. */
export function placeOfMatcherKey(hook: Place, key: string): Place {
  const matcher = hook.at('matcher');
  return key.startsWith('where.') ? matcher.at('where').at(key.slice('where.'.length)) : matcher.at(key);
}

/** Advice on a key that is unknown in a hook's table, but means something a level down. */
export function adviceOnHookKey(key: string): string | undefined {
  if (Object.hasOwn(matcherSchema.shape, key)) return `It goes in the matcher: matcher = { ${key} = … }.`;
  return Object.hasOwn(ACTIONS, key) ? `It is an action: actions = [{ ${key} = … }].` : undefined;
}

/** Advice on a key that is unknown in a matcher. */
function adviceOnMatcherKey(key: string): string {
  const keys = Object.keys(matcherSchema.shape);
  if (key === 'folder') return 'A folder is matched by path, as in path = "Projects/".';
  const property = `A property goes in where = { ${keyText(key)} = … }.`;
  if (Object.hasOwn(eventHookSchema.shape, key)) return `The hook's "${key}" goes on a line of its own. ${property}`;
  return didYouMean(key, keys) || `${nearestOrAll(key, keys)} ${property}`;
}
