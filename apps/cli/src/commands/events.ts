import { wordsFor } from '@flint/api/event-words';
import { type RecordedEvent, sourceText } from '@flint/api/hooks';
import type { Command } from 'commander';
import { addListing, count, repeated, SINCE } from '../declare.ts';
import { localTime, paint, print, printJson } from '../output.ts';
import { failIf, perform } from '../perform.ts';
import { printDiagnosis } from '../text/findings.ts';
import { outcomeSpan, shortId } from '../text/runs.ts';

const SHOWN_BEFORE_FOLLOWING = 50;

export function addCommands(program: Command): void {
  const examples = ['--follow', '--type StatusChanged --since 2h --note "Fix the login"'];
  addListing(program, 'events', 'Show what happened, and which hooks it fired', ...examples)
    .option('-f, --follow', 'then show new events as they come; with --json, one a line')
    .option('--type <type>', 'only this type, which may hold *; repeat for any of several', repeated)
    .option('--since <time>', SINCE)
    .option('--note <note>', 'only about this note, under any name that it has had')
    .option('--limit <count>', 'the latest so many (default: 50, or all with --since)', count)
    .action(async ({ follow, json, ...flags }) => {
      if (follow) {
        const limit = flags.limit ?? (flags.since === undefined ? SHOWN_BEFORE_FOLLOWING : undefined);
        for await (const event of await perform('events.follow', { ...flags, limit }))
          json ? printJson(event, 0) : printEvent(event);
        return;
      }
      await perform('events.list', { json, ...flags }, async (events) => {
        if (events.length > 0) events.forEach(printEvent);
        else if ((await perform('events.list', { limit: 1, path: flags.path })).length > 0) print('No event matches.');
        else print('No events yet. Run `flint runtime start`, then edit a note.');
      });
    });
  addListing(program, 'doctor', 'Find what could keep hooks from running; exits with 1 on an error').action(
    async (flags) => failIf(!(await perform('doctor', flags, printDiagnosis)).ok),
  );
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
