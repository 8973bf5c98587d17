import { type Result, textOf } from '@flint/api';
import { wordsFor } from '@flint/api/event-words';
import {
  type ExplainedEvent,
  type Explanation,
  hooksOnOtherEvents,
  type JsonValue,
  missedHooks,
} from '@flint/api/hooks';
import { localTime, paint, print, printTable, printText } from '../output.ts';
import { endingOf, FEW_LINES, printActions, printOutput, printPreview, shortId } from './runs.ts';

/** `isEdit` says whether the caller asked to imagine a change. */
export function printExplanation({ path, diff, events, notices, upcoming }: Explanation, isEdit: boolean): void {
  const shown = (value: JsonValue): string => textOf(value).slice(0, 200) || '(absent)';
  const time = events[0]?.timestamp;
  const title = path ?? events[0]?.type;
  if (title) print(paint('bold', title), time ? paint('dim', `  ${localTime(time)}`) : '');
  for (const { field, from, to } of diff)
    print(`  ${field}: `, paint('red', shown(from)), ' → ', paint('green', shown(to)));
  if (events.length === 0 && notices.length === 0 && !upcoming) print('That gives no event.');
  for (const event of events) printEvent(event, path);

  const others = hooksOnOtherEvents(events);
  if (others.length > 0) {
    print();
    print(paint('dim', 'Hooks on other events'));
    for (const { hook, reason } of others) print(paint('dim', `  - ${hook}: ${reason}`));
  }
  if (upcoming?.length) {
    if (title) print();
    print(paint('bold', 'Next times'));
    printUpcoming(upcoming);
  } else if (upcoming && !title) print('Nothing is coming for this hook.');
  for (const text of notices) {
    print();
    printText(`Note: ${text.replaceAll('\n', '\n  ')}`);
  }
  const isPlainSave = events.map(({ id, type }) => id ?? type).join() === 'FileChanged';
  if (!isPlainSave) return;
  print();
  print(
    isEdit
      ? 'That changes no property, so it is an ordinary save. To see a change, ask for other values than the note has.'
      : 'That is a save of the body. Add --set key=value, --tag or --tick to see what such a change would fire.',
  );
}

export function printUpcoming(entries: Result<'hooks.upcoming'>): void {
  const rows = entries.map(({ at, hook, type, path, detail }) => [
    Date.parse(at) < Date.now() ? paint('yellow', `${localTime(at)} (overdue)`) : localTime(at),
    hook,
    paint('cyan', type),
    [path, detail].filter(Boolean).join(' '),
  ]);
  printTable(['WHEN', 'HOOK', 'EVENT', 'ABOUT'], rows);
}

function printEvent(event: ExplainedEvent, path: string | null): void {
  const detail = wordsFor(event).replace(`${path} `, '');
  print();
  print(
    paint('cyan', event.type),
    detail === path ? '' : ` ${detail}`.trimEnd(),
    event.id ? paint('dim', `  ${shortId(event.id)}`) : '',
  );
  for (const run of event.runs) {
    print('  ', paint('green', '✓ '), paint('bold', run.hook), ` fired: run ${run.id} `, ...endingOf(run));
    const fit = event.hooks.find(({ hook, fires }) => fires && hook === run.hook);
    if (fit) print(paint('dim', `    fits: ${fit.reason}`));
    printActions(run, '    ', FEW_LINES);
    printOutput(run, '    ', FEW_LINES);
  }
  const judged = missedHooks(event);
  for (const { hook, fires, reason, actions = [] } of judged) {
    const name = paint('bold', hook);
    if (!fires) print('  ', paint('red', '✗ '), name, ` does not fire: ${reason}`);
    else if (event.id === null) print('  ', paint('green', '✓ '), name, ` fires: ${reason}`);
    else
      print('  ', paint('yellow', '! '), name, ' did not run, but would now: it was added, changed or enabled later');
    printPreview(actions, '    ');
  }
  if (judged.length + event.runs.length === 0) print(paint('dim', '  No hook waits for this event.'));
}
