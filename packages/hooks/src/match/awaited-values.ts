import { comparable, fold, tagKey } from '@flint/notes/fields';
import type { EventHook } from '../config/model.ts';

/** The values of the property `key` that a hook's matcher names. A value that is only the start of one is half-typed. */
export function awaitedValues({ events, matcher }: EventHook, key: string): string[] {
  const { field, from, to, tag, status, where = {} } = matcher;
  const isChanged =
    field === undefined ? key === 'status' || events.includes('FieldChanged') : wordsIn(field).includes(key);
  return [
    ...(isChanged ? wordsIn([from, to]) : []),
    ...(key === 'status' ? wordsIn(status) : []),
    ...(key === 'tags' ? wordsIn(tag).map((glob) => tagKey(glob.replace(/^!/, ''))) : []),
    ...Object.entries(where).flatMap(([name, wanted]) => (fold(name) === key ? wordsIn(wanted) : [])),
  ];
}

/** The words in a value, a list or a condition. */
function wordsIn(wanted: unknown): string[] {
  if (typeof wanted === 'object' && wanted !== null) return Object.values(wanted).flatMap(wordsIn);
  return wanted === undefined ? [] : [comparable(String(wanted))];
}
