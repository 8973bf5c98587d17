import type { EventHook } from '@flint/hooks/config/model';
import { type EventDraft, stampEvent } from '@flint/hooks/events/event';
import { type NoteSummary, summaryOf } from '@flint/hooks/events/version';
import { judge } from '@flint/hooks/match/judge';
import type { KnownFile } from '@flint/store/snapshot';
import { type Dispatched, dispatch } from '../queue/dispatch.ts';
import type { Context } from '../world.ts';

/** How many timers fire, or are set, in one step. */
export const AT_ONCE = 200;

export interface Moment {
  now: number;
  /** A timer that was due before this date was missed during a sleep or a stop. */
  awakeSince: number;
  /** The present time by the queue's own clock, which differs from the date after a sleep. */
  queueTime: number;
}

/** One way in which a hook waits for a time. All times are dates by the system's clock, which goes on during sleep. */
export interface TimerKind {
  /** Fits the stored timers to the hooks, the date and the time zone. It makes its own transaction. */
  fit(hooks: EventHook[], now: number): void;
  /** When the hook's earliest timer is due. */
  dueAt(hook: EventHook): number;
  /** Fires some of the hook's timers that are due, inside the caller's transaction. */
  fire(hook: EventHook, moment: Moment): Dispatched[];
}

export function summaryOfKnown({ path, content }: Pick<KnownFile, 'path' | 'content'>): NoteSummary {
  return summaryOf({ path, frontmatter: content.frontmatter, bodyTags: content.bodyTags });
}

/** Stores the event and its run, if the hook wants it. */
export function queueFor(
  { store, newId }: Context,
  hook: EventHook,
  draft: EventDraft,
  { now, queueTime }: Moment,
  note?: KnownFile,
): Dispatched[] {
  if (!judge(hook, draft, now).fires) return [];
  const event = stampEvent(draft, newId(), now);
  return dispatch(store, [{ event, hooks: [hook] }], queueTime, note && store.snapshot.identify(note.path));
}
