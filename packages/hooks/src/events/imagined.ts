// Events that did not happen, with which `flint hooks test` and `flint hooks run` start a hook.

import type { EventHook } from '../config/model.ts';
import { judge } from '../match/judge.ts';
import { judgementOf } from '../match/judgement.ts';
import type { EventType } from '../public-types.ts';
import { byRank, declarationOf } from './all.ts';
import type { EventDraft } from './event.ts';
import { sampleNote } from './sample-values.ts';
import type { NoteVersion, SampleNote } from './version.ts';

/** A made-up event of this type about the note, with the change that the hook waits for. */
export function sampleEvent(type: EventType, hook: EventHook, note: SampleNote, root: string, now: number): EventDraft {
  const { sample, derive } = declarationOf(type);
  const made = sample({ hook, note, root, now });
  const payload = Array.isArray(made) ? derive?.(...made)[0] : made;
  if (payload) return { type, payload, ...(!derive && { source: 'runtime' }) } as EventDraft;
  // The matcher asks for what no edit can give, such as from = "done" with to = "done".
  return sampleEvent(type, { ...hook, matcher: {} }, sampleNote({}, now), root, now);
}

/** Whether the hook can be applied to a note that exists. */
export function fitsAState({ events }: Pick<EventHook, 'events'>): boolean {
  return events.some((type) => declarationOf(type).ofState);
}

/**
 * The events with which a hook is applied to a note that exists: as if it had just got all that it has. There is one,
 * or one for each tag, property or task that the matcher asks for. Without any, it says why.
 */
export function eventsOfState(hook: EventHook, note: NoteVersion, now: number): EventDraft[] | { reason: string } {
  const conditions = hook.conditions.filter(({ declared }) => !declared.needsChange);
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
