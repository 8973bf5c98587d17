import { call } from '@flint/api';
import { wordsFor } from '@flint/api/event-words';
import { type RecordedEvent, sourceText } from '@flint/api/hooks';
import type { ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson } from '../output.ts';
import { localTime } from '../time.ts';
import { callerOf, outcomeSpan, shortId } from './hooks/run-text.ts';

const SHOWN_BEFORE_FOLLOWING = 50;

interface EventOptions extends ListingOptions {
  follow?: boolean;
  type?: string[];
  since?: string;
  note?: string;
  limit?: number;
}

export async function showEvents(options: EventOptions): Promise<void> {
  const { type, since, note, limit, json } = options;
  const caller = callerOf(options);
  if (options.follow) {
    const past = limit ?? (since === undefined ? SHOWN_BEFORE_FOLLOWING : undefined);
    for await (const event of await call('events.follow', { type, since, note, limit: past }, caller))
      json ? printJson(event, 0) : printEvent(event);
    return;
  }
  const events = await call('events.list', { type, since, note, limit }, caller);
  if (json) printJson(events);
  else if (events.length > 0) events.forEach(printEvent);
  else if ((await call('events.list', { limit: 1 }, caller)).length > 0) print('No event matches.');
  else print('No events yet. Run `flint runtime start`, then edit a note.');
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
