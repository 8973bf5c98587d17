import type { Failure } from '@flint/files/error';
import { isOfWatchedNote } from '../events/all.ts';
import { plainValuesOf } from '../match/condition-table.ts';
import { entriesOf } from '../match/matcher.ts';
import type { EventHook, OperationHook } from './model.ts';

/** What a matcher may say, but can hardly mean. `key` is a key of the matcher, or `where.<property>`. */
export function matcherWarnings(hook: EventHook | OperationHook, watch: string[]): (Failure & { key: string })[] {
  const folders = 'events' in hook && hook.events.every(isOfWatchedNote) ? watch : ['.'];
  return entriesOf(hook.matcher).flatMap(({ key, declared, expected }) =>
    plainValuesOf(expected).flatMap((text) => {
      const warning = typeof text === 'string' && declared.warning?.(text, folders);
      return warning
        ? { ...warning, key, message: `${JSON.stringify(text)} in matcher.${key} ${warning.message}` }
        : [];
    }),
  );
}
