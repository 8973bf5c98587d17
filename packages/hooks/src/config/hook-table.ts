import { nearestOrAll } from '@flint/files/nearest-word';
import type * as z from 'zod/mini';
import { readActions } from '../actions/read-actions.ts';
import { keysSetBy, mayRunInGroups } from '../actions/traits.ts';
import { EVENT_TYPES, matcherKeysOf } from '../events/all.ts';
import { compileMatcher, type MatcherSpec, selectsNotes } from '../match/matcher.ts';
import { DEFAULT_AT } from '../time/date-rule.ts';
import { eventMistakes, unusableKeys } from './event-mistakes.ts';
import { eventsNamedBy } from './event-patterns.ts';
import { isTable } from './is-table.ts';
import { readMatcher } from './matcher-table.ts';
import { adviceOnHookKey } from './misplaced-keys.ts';
import type { Mistakes } from './mistakes.ts';
import type { AnyHook, EventHook, OperationHook } from './model.ts';
import { OPERATION_TIMEOUT_SECONDS, operationPatternMistake } from './operations.ts';
import type { Place } from './places.ts';
import { eventHookSchema, matcherSchema, operationHookSchema } from './schema.ts';

/** One `[[hooks.<on>]]` table, not yet checked. */
export interface HookTable {
  on: string;
  index: number;
  table: unknown;
  host: string;
  place: Place;
}

export function readEventHook(source: HookTable, mistakes: Mistakes): EventHook | undefined {
  const { on, place } = source;
  const events = eventsNamedBy(on);
  if (events.length === 0) mistakes.add(place, undefined, `unknown event "${on}". ${nearestOrAll(on, EVENT_TYPES)}`);
  const { matcher, rest } = takeMatcher(source, mistakes);
  const keys = mistakes.check(eventHookSchema, rest, place, '', adviceOnHookKey);
  if (events.length > 0) for (const [key, why] of eventMistakes(matcher, events, keys)) mistakes.add(place, key, why);
  const { command, actions: tables } = isTable(rest) ? rest : { command: '', actions: undefined };
  const actions = Array.isArray(tables) ? readActions(tables, events, selectsNotes(matcher), place, mistakes) : [];
  if (command === undefined && tables === undefined) {
    mistakes.add(place, undefined, '"command" is missing. A hook needs that, or "actions".');
  } else if (command !== undefined && tables !== undefined) {
    mistakes.add(
      place,
      'actions',
      'a hook has "command" or "actions", not both. Among actions, a command is { run = "…" }.',
    );
  }
  if (!keys) return undefined;
  const { cron, timezone, offset = 0, at = DEFAULT_AT } = keys;
  const { concurrency = 1, debounce = 0, batch = false, retries = 0, catch_up: catchUp = true } = keys;
  return {
    ...anyHook(source, { command: '', ...keys }, matcher),
    actions,
    setsKeys: keysSetBy(actions),
    events,
    concurrency,
    runsInGroups: mayRunInGroups(actions) && !(keys.concurrency || keys.timeout || batch),
    debounce,
    batch,
    body: keys.body,
    retries,
    catchUp,
    for: keys.for ?? 0,
    ...(cron && { schedule: { cron, timezone } }),
    ...(matcher.field && events.includes('DateReached') && { dates: { field: matcher.field, offset, at } }),
  };
}

export function readOperationHook(source: HookTable, mistakes: Mistakes): OperationHook | undefined {
  const { on, place } = source;
  const mistake = operationPatternMistake(on);
  if (mistake) mistakes.add(place, undefined, mistake);
  const { matcher, rest } = takeMatcher(source, mistakes);
  // An operation is matched like a change of a property.
  for (const [key, why] of unusableKeys(matcher, matcherKeysOf('FieldChanged'))) mistakes.add(place, key, why);
  if (isTable(rest) && 'actions' in rest) {
    mistakes.add(
      place,
      'actions',
      '"actions" are for events, such as FileChanged. An operation hook takes a "command".',
    );
    return undefined;
  }
  const keys = mistakes.check(operationHookSchema, rest, place);
  if (!keys) return undefined;
  if (keys.async && on.startsWith('pre:'))
    mistakes.add(place, 'async', 'a pre hook is always waited for. Remove "async".');
  const timeout = keys.timeout ?? OPERATION_TIMEOUT_SECONDS;
  return { ...anyHook(source, keys, matcher), timeout, async: keys.async ?? false };
}

/** A matcher in table form is checked by itself, so that its mistakes are named key by key. */
function takeMatcher({ table, place }: HookTable, mistakes: Mistakes): { matcher: MatcherSpec; rest: unknown } {
  if (!isTable(table) || table.matcher === undefined) return { matcher: {}, rest: table };
  const { matcher, ...rest } = table;
  if (isTable(matcher)) return { matcher: readMatcher(matcher, place, mistakes), rest };
  return { matcher: matcherSchema.safeParse({ path: matcher }).data ?? {}, rest: table };
}

function anyHook(
  { on, index, host }: HookTable,
  keys: Omit<z.infer<typeof operationHookSchema>, 'async'>,
  matcher: MatcherSpec,
): AnyHook {
  const { name = '', command, description, enabled = true, timeout } = keys;
  const hosts = keys.hosts === undefined ? undefined : [keys.hosts].flat();
  return {
    name,
    on,
    index,
    command,
    description,
    enabled,
    hosts,
    host,
    timeout,
    matcher,
    conditions: compileMatcher(matcher),
  };
}
