import type { EventHook } from '@flint/hooks/config/model';
import type { EventDraft } from '@flint/hooks/events/event';
import { type NoteSummary, summaryOf } from '@flint/hooks/events/version';
import type { KnownFile } from '@flint/store/snapshot';

/** How many timers fire, or are set, in one step. */
export const AT_ONCE = 200;

export interface Moment {
  now: number;
  /** A timer that was due before this date was missed during a sleep or a stop. */
  awakeSince: number;
  /** Stores the event and its run, if the hook wants it. */
  queue(draft: EventDraft, note?: KnownFile): void;
}

/** One way in which a hook waits for a time. All times are dates by the system's clock, which goes on during sleep. */
export interface TimerKind {
  /** Fits the stored timers to the hooks, the date and the time zone. It makes its own transaction. */
  fit(hooks: EventHook[], now: number): void;
  /** When the hook's earliest timer is due. */
  dueAt(hook: EventHook): number;
  /** Fires some of the hook's timers that are due, inside the caller's transaction. */
  fire(hook: EventHook, moment: Moment): void;
}

export function summaryOfKnown({ path, content }: Pick<KnownFile, 'path' | 'content'>): NoteSummary {
  return summaryOf({ path, frontmatter: content.frontmatter, bodyTags: content.bodyTags });
}
