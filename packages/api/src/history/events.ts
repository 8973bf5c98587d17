import { setImmediate, setTimeout } from 'node:timers/promises';
import { findNotePath } from '@flint/edits/find-note';
import { attempt } from '@flint/files/attempt';
import { nearestOrAll } from '@flint/files/nearest-word';
import { EVENT_TYPES } from '@flint/hooks/events/all';
import { anyGlob } from '@flint/hooks/match/globs';
import type { EventFilter, RecordedEvent } from '@flint/store/event-history';
import { withHistory } from '@flint/store/history';
import { listVault } from '@flint/vault/vault';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';
import { optionalText, texts } from '../notes/inputs.ts';
import { type Checked, operation } from '../operation.ts';
import { limited, parseSince, wholeNumber } from './filters.ts';

const USUAL_COUNT = 50;
const LOOK_EVERY_MS = 100;
const EVENTS_AT_ONCE = 200;
/** SQLite refuses a much longer pattern. */
const LONGEST_SEARCH = 1000;

const filters = {
  type: z.optional(texts),
  since: optionalText,
  note: optionalText,
  search: z.optional(z.string().check(z.maxLength(LONGEST_SEARCH, `should be at most ${LONGEST_SEARCH} characters`))),
  runs: z.optional(z.enum(['any', 'failed'])),
  after: wholeNumber(0),
};
const following = { ...filters, limit: wholeNumber(0) };
type Following = Checked<typeof following>;

export const list = operation(
  { ...filters, before: wholeNumber(0), limit: wholeNumber(1) },
  (input, { root, tell }): RecordedEvent[] => {
    const filter = { ...filterOf(root, input), before: input.before };
    return withHistory(root, ({ events }) => limited(input, USUAL_COUNT, tell, (most) => events.page(filter, most)))
      .events;
  },
);

/**
 * The events from now on, one at a time. Past events come first if the input asks for them: those that follow the
 * `seq` in `after`, or else the latest `limit`, or else all from the time in `since`.
 */
export const follow = operation(following, (input, { root, signal }): AsyncIterableIterator<RecordedEvent> => {
  const left = new AbortController();
  const hasEnded = (): boolean => left.signal.aborted || signal?.aborted === true;
  const { batches } = startFollowing(root, input, hasEnded);
  const events = (async function* () {
    for await (const batch of batches) for (const event of batch) if (!hasEnded()) yield event;
  })();
  // A generator that waits for an event would not see a call of `return` until the next event came.
  const finish = events.return.bind(events);
  events.return = (value) => {
    left.abort();
    return finish(value);
  };
  return events;
});

/** The same for a live view, which gets the `seq` that it starts after, and an empty batch when only runs have changed. */
export const followInBatches = operation(following, (input, { root, signal }) =>
  startFollowing(root, input, () => signal?.aborted === true),
);

/** By `seq`, the path that each event's note has now, or null if the note is gone. */
export const presentPaths = operation({ events: z.array(z.number()) }, ({ events }, { root }) =>
  withHistory(root, (history) =>
    Object.fromEntries(events.map((seq) => [seq, history.events.presentPath(seq) ?? null])),
  ),
);

function startFollowing(
  root: string,
  input: Following,
  hasEnded: () => boolean,
): { after: number; batches: AsyncIterable<RecordedEvent[]> } {
  // A path may be followed before there is a note at it.
  const { note = '' } = input;
  const isToCome = /\.md$/i.test(note) && attempt(() => pathOfNote(root, note)) === undefined;
  const filter = isToCome ? { ...filterOf(root, { ...input, note: undefined }), note } : filterOf(root, input);
  const after = withHistory(root, ({ events }) => {
    const last = events.lastSeq();
    if (input.after !== undefined) return Math.min(input.after, last);
    if (input.limit === undefined) return input.since === undefined ? last : 0;
    const [first] = events.page({ ...filter, before: last + 1 }, input.limit).events;
    return first ? first.seq - 1 : last;
  });
  return { after, batches: batchesAfter(root, filter, after, hasEnded) };
}

/** It reads no further than its reader has come, so a slow reader costs no memory. */
async function* batchesAfter(
  root: string,
  filter: EventFilter,
  start: number,
  hasEnded: () => boolean,
): AsyncGenerator<RecordedEvent[]> {
  let after = start;
  let readRevision: string | undefined;
  while (!hasEnded()) {
    const page = withHistory(root, (history, fileId) => {
      const revision = `${fileId} ${history.revision}`;
      if (revision === readRevision) return undefined;
      const last = history.events.lastSeq();
      // A database that was made anew numbers its events from the start again.
      if (after > last) after = 0;
      const { events, hasMore } = history.events.page({ ...filter, after, before: last + 1 }, EVENTS_AT_ONCE);
      after = hasMore ? (events.at(-1)?.seq ?? last) : last;
      if (!hasMore) readRevision = revision;
      return { events, hasMore };
    });
    if (page) yield page.events;
    await (page?.hasMore ? setImmediate() : setTimeout(LOOK_EVERY_MS));
  }
}

function filterOf(root: string, { type = [], since, note, search, runs, after }: Following): EventFilter {
  const types = type.flatMap((words) => words.split(',').flatMap(typesNamedBy));
  return {
    types: types.length > 0 ? types : undefined,
    since: parseSince(since),
    note: note === undefined ? undefined : pathOfNote(root, note),
    search,
    runs,
    after,
  };
}

/** A word may be in any letter case, and hold `*`. The type of an operation's event, which has a colon, stays a pattern. */
function typesNamedBy(word: string): string[] {
  const pattern = word.trim().toLowerCase();
  if (pattern.includes(':')) return [pattern];
  const matches = anyGlob([pattern]);
  const types = EVENT_TYPES.filter((type) => matches(type.toLowerCase()));
  if (types.length > 0) return types;
  const fix = nearestOrAll(word, EVENT_TYPES);
  throw invalidInput(`There is no type of event "${word}".`, fix);
}

/** A note that exists comes first. A deleted note is known only to the history. */
function pathOfNote(root: string, note: string): string {
  const present = listVault(root).notes;
  try {
    return findNotePath(note, { root, among: present });
  } catch {
    const recorded = withHistory(root, (history) => history.events.paths());
    return findNotePath(note, { root, among: [...new Set([...present, ...recorded])] });
  }
}
