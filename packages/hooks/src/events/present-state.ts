import type { EventHook } from '../config/model.ts';
import { MATCHER_KEYS, type MatcherKeyName } from '../match/all-keys.ts';
import { judge } from '../match/judge.ts';
import { judgementOf } from '../match/judgement.ts';
import { byRank, declarationOf } from './all.ts';
import type { EventDraft } from './event.ts';
import type { NoteVersion } from './version.ts';

/** Whether the hook can be applied to a note that exists. */
export function fitsAState({ events }: Pick<EventHook, 'events'>): boolean {
  return events.some((type) => declarationOf(type).ofState);
}

/**
 * The events with which a hook is applied to a note that exists: as if it had just got all that it has. There is one,
 * or one for each tag, property or task that the matcher asks for. Without any, it says why.
 */
export function eventsOfState(hook: EventHook, note: NoteVersion, now: number): EventDraft[] | { reason: string } {
  const conditions = hook.conditions.filter(({ key }) => !MATCHER_KEYS[key as MatcherKeyName]?.needsChange);
  const byState = { ...hook, conditions, hosts: undefined, setsKeys: [] };
  const drafts = byRank(hook.events).flatMap((type) => {
    const payloads = declarationOf(type).ofState?.payloads(note, hook, now) ?? [];
    return payloads.map((payload) => ({ type, payload, source: 'runtime' }) as EventDraft);
  });
  const fitting = drafts.filter((draft) => judge(byState, draft, now).fires);
  const [first] = fitting;
  if (!first) {
    const lacking = hook.events.map((type) => declarationOf(type).ofState?.needs).find(Boolean) ?? 'such value';
    return { reason: drafts[0] ? judgementOf(byState, drafts[0], now).reason : `it has no ${lacking}` };
  }
  const isForEach = declarationOf(first.type).ofState?.isForEach?.(hook.matcher);
  return isForEach ? fitting.filter(({ type }) => type === first.type) : [first];
}
