import { nearestOrAll } from '@flint/files/nearest-word';
import { isTable } from '@flint/notes/values';
import { braceExpand } from 'minimatch';
import type * as z from 'zod/mini';
import { keysSetBy, mayRunInGroups } from '../actions/all.ts';
import { readActions } from '../actions/read-actions.ts';
import { EVENT_TYPES, matcherKeysOf } from '../events/all.ts';
import { anyGlob } from '../match/globs.ts';
import { compileMatcher, type MatcherSpec, selectsNotes } from '../match/matcher.ts';
import type { EventType } from '../public-types.ts';
import { DEFAULT_AT } from '../time/date-rule.ts';
import { eventMistakes, unusableKeys } from './event-mistakes.ts';
import { adviceOnHookKey, readMatcher } from './matcher-table.ts';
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

export function readEventHook(source: HookTable): EventHook | undefined {
  const { on, place } = source;
  const events = eventsNamedBy(on);
  if (events.length === 0) place.report(undefined, `unknown event "${on}". ${nearestOrAll(on, EVENT_TYPES)}`);
  const { matcher, rest } = takeMatcher(source);
  const keys = place.check(eventHookSchema, rest, '', adviceOnHookKey);
  if (events.length > 0) for (const [key, why] of eventMistakes(matcher, events, keys)) place.report(key, why);
  const { command, actions: tables } = isTable(rest) ? rest : { command: '', actions: undefined };
  const actions = Array.isArray(tables) ? readActions(tables, events, selectsNotes(matcher), place) : [];
  if (command === undefined && tables === undefined) {
    place.report(undefined, '"command" is missing. A hook needs that, or "actions".');
  } else if (command !== undefined && tables !== undefined) {
    place.report('actions', 'a hook has "command" or "actions", not both. Among actions, a command is { run = "…" }.');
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

export function readOperationHook(source: HookTable): OperationHook | undefined {
  const { on, place } = source;
  const mistake = operationPatternMistake(on);
  if (mistake) place.report(undefined, mistake);
  const { matcher, rest } = takeMatcher(source);
  // An operation is matched like a change of a property.
  for (const [key, why] of unusableKeys(matcher, matcherKeysOf('FieldChanged'))) place.report(key, why);
  if (isTable(rest) && 'actions' in rest) {
    place.report('actions', '"actions" are for events, such as FileChanged. An operation hook takes a "command".');
    return undefined;
  }
  const keys = place.check(operationHookSchema, rest);
  if (!keys) return undefined;
  if (keys.async && on.startsWith('pre:')) place.report('async', 'a pre hook is always waited for. Remove "async".');
  const timeout = keys.timeout ?? OPERATION_TIMEOUT_SECONDS;
  return { ...anyHook(source, keys, matcher), timeout, async: keys.async ?? false };
}

/** A matcher in table form is checked by itself, so that its mistakes are named key by key. */
function takeMatcher({ table, place }: HookTable): { matcher: MatcherSpec; rest: unknown } {
  if (!isTable(table) || table.matcher === undefined) return { matcher: {}, rest: table };
  const { matcher, ...rest } = table;
  if (isTable(matcher)) return { matcher: readMatcher(matcher, place), rest };
  return { matcher: matcherSchema.safeParse({ path: matcher }).data ?? {}, rest: table };
}

function anyHook(
  { on, index, host }: HookTable,
  keys: Omit<z.infer<typeof operationHookSchema>, 'async'>,
  matcher: MatcherSpec,
): AnyHook {
  const { name = '', command, description, enabled = true, timeout } = keys;
  const hosts = keys.hosts === undefined ? undefined : [keys.hosts].flat();
  const conditions = compileMatcher(matcher);
  return { name, on, index, command, description, enabled, hosts, host, timeout, matcher, conditions };
}

/** The events of the first release. Never add to this list: it is what keeps a hook on "*" from gaining events. */
const ORIGINAL_EVENTS: readonly EventType[] = [
  'FileCreated',
  'FileChanged',
  'FileDeleted',
  'FileRenamed',
  'StatusChanged',
  'FieldChanged',
  'TagAdded',
  'TagRemoved',
  'AgentStart',
  'AgentComplete',
  'ConnectionReceived',
  'RuntimeStart',
  'RuntimeStop',
];

/**
 * The events that the name of a hook's table stands for. A pattern that fits any original event means those alone, so
 * "*Changed" leaves TaskChanged out and "Task*" reaches it. Each alternative in braces counts by itself.
 */
function eventsNamedBy(pattern: string): EventType[] {
  const alternatives = pattern.startsWith('!') ? [pattern] : braceExpand(pattern);
  const named = alternatives.flatMap((alternative) => {
    const fits = anyGlob([alternative]);
    return (ORIGINAL_EVENTS.some(fits) ? ORIGINAL_EVENTS : EVENT_TYPES).filter(fits);
  });
  return EVENT_TYPES.filter((type) => named.includes(type));
}
