import { comparable, fold, tagKey } from '@flint/notes/fields';
import type { EventHook } from '../config/model.ts';
import { entriesOf } from './matcher.ts';

/** The values of the property `key` that a hook's matcher names. A value that is only the start of one is half-typed. */
export function awaitedValues({ events, matcher }: EventHook, key: string): string[] {
  const { field, from, to } = matcher;
  const isChanged =
    field === undefined ? key === 'status' || events.includes('FieldChanged') : wordsIn(field).includes(key);
  const named = entriesOf(matcher).filter(({ property }) => property !== undefined && fold(property) === key);
  const words = wordsIn([isChanged ? [from, to] : [], named.map(({ expected }) => expected)]);
  return key === 'tags' ? words.map((glob) => tagKey(glob.replace(/^!/, ''))) : words;
}

/** The words in a value, a list or a condition. */
function wordsIn(wanted: unknown): string[] {
  if (typeof wanted === 'object' && wanted !== null) return Object.values(wanted).flatMap(wordsIn);
  return wanted === undefined ? [] : [comparable(String(wanted))];
}
