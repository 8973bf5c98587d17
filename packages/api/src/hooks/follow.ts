import { setImmediate, setTimeout } from 'node:timers/promises';
import type { EventFilter, RecordedEvent } from '@flint/store/event-history';
import { withHistory } from '@flint/store/history';

const LOOK_EVERY_MS = 100;
const EVENTS_AT_ONCE = 200;

/**
 * Gives the events after `filter.after` as they are stored, and an empty list when only runs have changed.
 * It reads no further than its reader has come, so a slow one costs no memory.
 */
export async function* followEvents(
  root: string,
  filter: EventFilter & { after: number },
  signal?: AbortSignal,
): AsyncGenerator<RecordedEvent[]> {
  let { after } = filter;
  let seen: string | undefined;
  while (!signal?.aborted) {
    const news = withHistory(root, (history) => {
      const revision = history.revision();
      if (revision === seen) return undefined;
      const last = history.events.lastSeq();
      // A database that was made anew counts from the start again.
      if (after > last) after = seen === undefined ? last : 0;
      const { events, hasMore } = history.events.page({ ...filter, after, before: last + 1 }, EVENTS_AT_ONCE);
      after = hasMore ? (events.at(-1)?.seq ?? last) : last;
      if (!hasMore) seen = revision;
      return { events, hasMore };
    });
    if (news) yield news.events;
    await (news?.hasMore ? setImmediate() : setTimeout(LOOK_EVERY_MS));
  }
}
