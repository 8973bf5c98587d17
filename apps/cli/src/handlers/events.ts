import { eventTypesFor, parseSince } from '@flint/api/hooks/filters';
import { followEvents } from '@flint/api/hooks/follow';
import { findNotePath } from '@flint/edits/find-note';
import { sourceText } from '@flint/hooks/events/source-text';
import type { EventFilter, RecordedEvent } from '@flint/store/event-history';
import { withHistory } from '@flint/store/history';
import { listVault } from '@flint/vault/vault';
import { findRoot } from '@flint/workspace/root';
import type { ListingOptions } from '../commands/declare.ts';
import { notice, paint, print, printJson } from '../output.ts';
import { localTime } from '../time.ts';
import { outcomeSpan, shortId, wordsFor } from './hooks/run-text.ts';

const LATEST = 50;
const ALL = Number.MAX_SAFE_INTEGER - 1;

interface EventOptions extends ListingOptions {
  follow?: boolean;
  type?: string[];
  since?: string;
  note?: string;
  limit?: number;
}

export async function showEvents(options: EventOptions): Promise<void> {
  const root = findRoot(options.path);
  const filter: EventFilter = {
    types: options.type && eventTypesFor(options.type),
    since: options.since === undefined ? undefined : parseSince(options.since),
    note: options.note === undefined ? undefined : pathOf(root, options.note),
  };
  const limit = options.limit ?? (options.since === undefined ? LATEST : ALL);
  const last = withHistory(root, (history) => history.events.lastSeq());
  const { events, hasMore } = withHistory(root, (history) =>
    history.events.page({ ...filter, before: last + 1 }, limit),
  );
  if (hasMore && options.limit === undefined)
    notice(paint('dim', `The latest ${limit}; --limit or --since shows more.`));
  if (options.json && !options.follow) return printJson(events);

  const show = (event: RecordedEvent): void => (options.json ? printJson(event, 0) : printEvent(event));
  for (const event of events) show(event);
  if (options.follow) for await (const news of followEvents(root, { ...filter, after: last })) news.forEach(show);
  else if (last === 0) print('No events yet. Run `flint runtime start`, then edit a note.');
  else if (events.length === 0) print('No event matches.');
}

function printEvent(event: RecordedEvent): void {
  print(
    paint('dim', `${localTime(event.timestamp)}  ${shortId(event.id)}  `),
    paint('cyan', event.type.padEnd(13)),
    `  ${wordsFor(event)}`.trimEnd(),
    event.source === 'editor' || event.source === 'runtime' ? '' : paint('dim', ` (${sourceText(event)})`),
    event.catchUp ? paint('dim', ' (caught up)') : '',
    ...event.runs.flatMap(({ hook, outcome }, at) => [at === 0 ? '  → ' : ', ', `${hook} `, outcomeSpan(outcome)]),
  );
}

/** A deleted note is known only to the history. */
function pathOf(root: string, note: string): string {
  const present = listVault(root).notes;
  try {
    return findNotePath(note, { root, among: present });
  } catch {
    const recorded = withHistory(root, (history) => history.events.paths());
    return findNotePath(note, { root, among: [...new Set([...present, ...recorded])] });
  }
}
