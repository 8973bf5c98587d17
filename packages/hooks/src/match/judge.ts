import { TRASH } from '@flint/files/trash';
import { fold } from '@flint/notes/fields';
import type { JsonValue } from '@flint/notes/values';
import type { AnyHook, EventHook, Hook } from '../config/model.ts';
import { namesOperation } from '../config/operations.ts';
import { declarationOf, noteEvents } from '../events/all.ts';
import { type EventDraft, sourceOf } from '../events/event.ts';
import type { EventSource, OperationPayload } from '../public-types.ts';
import type { MatchFacts } from './matcher.ts';

/** Whether a hook wants an event, and if not, the first key that stands in the way. */
export type Verdict = { fires: true } | { fires: false; key: string; expected: JsonValue; actual: JsonValue };

type Judged = (EventDraft & { catchUp?: true }) | OperationEvent;

/** The hooks that wait for a type of event, in the order in which they start. Their matchers are still to be asked. */
export function hooksFor<Kind extends Hook>(hooks: Kind[], type: string): Kind[] {
  const wildcards = ({ on }: Hook): number => (on.includes(':') ? on.split('*').length : 0);
  return hooks
    .filter((hook) => waitsFor(hook, type))
    .sort((a, b) => wildcards(a) - wildcards(b) || b.conditions.length - a.conditions.length);
}

/** To a condition, "today" and "now" are when the event happened; `now` stands in for one that has no timestamp. */
export function judge(hook: Hook, event: Judged & { timestamp: string }): Verdict;
export function judge(hook: Hook, event: Judged, now: number): Verdict;
export function judge(hook: Hook, event: Judged, now = 0): Verdict {
  if (!waitsFor(hook, event.type)) return miss('event', hook.on, event.type);
  if ('scheduledFor' in event.payload && event.payload.hook !== hook.name) return miss('event', hook.on, event.type);
  if ('catchUp' in event && event.catchUp && 'catchUp' in hook && !hook.catchUp) return miss('catch_up', true, false);
  if ('events' in hook) {
    if (isOwnEdit(hook, event as EventDraft)) return miss('cause', { not: hook.name }, hook.name);
    const ownKeys = onlyOwnKeys(hook, event as EventDraft);
    if (ownKeys) return miss('fields', { not: hook.setsKeys }, ownKeys);
  }
  const verdicts = factsOf(event).map((facts) => judgeFacts(hook, facts, timeOf(event, now)));
  return verdicts.find(({ fires }) => fires) ?? (verdicts[0] as Verdict);
}

/** The facts of an event that the hook's matcher accepts, if it accepts any. */
export function matchedFacts(hook: Hook, event: Judged, now: number): MatchFacts | undefined {
  return factsOf(event).find((facts) => judgeFacts(hook, facts, timeOf(event, now)).fires);
}

function timeOf(event: Judged, now: number): number {
  return 'timestamp' in event && typeof event.timestamp === 'string' ? Date.parse(event.timestamp) : now;
}

function waitsFor(hook: Hook, type: string): boolean {
  return 'events' in hook ? hook.events.some((each) => each === type) : namesOperation(hook.on, type);
}

/** Judges whether the hook is enabled here and its matcher fits, whatever the type of event. */
export function judgeFacts(hook: AnyHook, facts: MatchFacts, now: number): Verdict {
  if (!hook.enabled) return miss('enabled', true, false);
  if (hook.hosts && !hook.hosts.some((name) => namesHost(name, hook.host))) return miss('hosts', hook.hosts, hook.host);
  for (const condition of hook.conditions) {
    const actual = condition.actual(facts);
    if (actual === undefined || !condition.accepts(actual, now))
      return miss(condition.key, condition.expected, actual ?? null);
  }
  return { fires: true };
}

/** Whether it is enabled and meant for this machine. */
export function runsHere(hook: AnyHook): boolean {
  return judgeFacts({ ...hook, conditions: [] }, {}, 0).fires;
}

function miss(key: string, expected: JsonValue, actual: JsonValue): Verdict {
  return { fires: false, key, expected, actual };
}

/** macOS adds a domain that changes with the network, so the part before the first dot is enough for a match. */
function namesHost(name: string, hostName: string): boolean {
  const host = hostName.toLowerCase();
  return [host, host.split('.')[0]].includes(name.toLowerCase());
}

/** An operation's event before it has an id and a time. `type` is phase:type:operation. */
export interface OperationEvent {
  type: string;
  source?: EventSource;
  payload: OperationPayload;
}

/** The sets of facts that describe an event, of which a matcher must accept one. Only an operation has several. */
function factsOf(event: EventDraft | OperationEvent): MatchFacts[] {
  const { type, payload } = event;
  const ways = type.includes(':') ? operationFacts(payload as OperationPayload) : [payload as MatchFacts];
  return ways.map((facts) => ({ ...facts, source: sourceOf(event) }));
}

/** `path` may match either end of a move; `field`, `from` and `to` may match any one property that changes. */
function operationFacts({ oldPath, newPath, original, note }: OperationPayload): MatchFacts[] {
  const paths = [oldPath, newPath].filter((path) => path !== null);
  const outsideTrash = paths.filter((path) => !path.startsWith(`${TRASH}/`));
  const frontmatter = (note ?? original)?.frontmatter;
  const before = { path: '', hash: 'before', frontmatter: original?.frontmatter ?? {} };
  const events = note ? noteEvents(before, { path: '', hash: 'after', frontmatter: note.frontmatter }) : [];
  const changes = events.flatMap(({ payload }) => ('field' in payload ? payload : []));
  return (paths.length === 0 ? [undefined] : outsideTrash.length > 0 ? outsideTrash : paths).flatMap((path) =>
    [...changes, {}].map((change) => ({ ...change, path, frontmatter })),
  );
}

/** Whether a hook's own actions made the change. A hook with a command sees its own. */
function isOwnEdit({ name, actions }: EventHook, { cause }: EventDraft): boolean {
  return actions.length > 0 && cause?.hook === name;
}

/**
 * The properties that changed, if the hook sets all of them and nothing else changed. Such a change is the hook's own
 * edit, synced from another machine. A property that its matcher names does not count, as the hook has asked for it.
 */
function onlyOwnKeys(
  { setsKeys, matcher, conditions }: EventHook,
  { type, payload }: EventDraft,
): string[] | undefined {
  if (setsKeys.length === 0) return undefined;
  const changed = declarationOf(type).changedProperties?.(payload, matcher);
  const own = new Set(setsKeys.map(fold));
  for (const { property } of conditions) own.delete(fold(property));
  return changed?.length && changed.every((key) => own.has(fold(key))) ? changed : undefined;
}
