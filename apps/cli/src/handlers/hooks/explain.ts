import { call } from '@flint/api';
import { wordsFor } from '@flint/api/event-words';
import { type ExplainedEvent, type Explanation, type JsonValue, textOf } from '@flint/api/hooks';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, printText } from '../../output.ts';
import { localTime } from '../../time.ts';
import { callerOf, endingOf, printActions, printOutput, printPreview, shortId } from './run-text.ts';
import { printUpcoming } from './upcoming.ts';

const LINES_OF_OUTPUT = 8;

type Edits = Partial<Record<'set' | 'unset' | 'tag' | 'untag' | 'tick' | 'untick', string[]>>;

export async function explain(subject: string, options: ListingOptions & Edits): Promise<void> {
  const { set: pairs, unset, tag, untag, tick, untick } = options;
  const edits = { pairs, unset, tag, untag, tick, untick };
  const explanation = await call('hooks.explain', { subject, ...edits }, callerOf(options));
  if (options.json) return printJson(explanation);
  printExplanation(explanation);
  const isPlainSave = explanation.events.map(({ id, type }) => id ?? type).join() === 'FileChanged';
  if (!isPlainSave) return;
  print();
  print(
    Object.values(edits).some(Boolean)
      ? 'That changes no property, so it is an ordinary save. To see a change, ask for other values than the note has.'
      : 'That is a save of the body. Add --set key=value, --tag or --tick to see what such a change would fire.',
  );
}

function printExplanation({ path, diff, events, notices, upcoming }: Explanation): void {
  const shown = (value: JsonValue): string => textOf(value).slice(0, 200) || '(absent)';
  const time = events[0]?.timestamp;
  const title = path ?? events[0]?.type;
  if (title) print(paint('bold', title), time ? paint('dim', `  ${localTime(time)}`) : '');
  for (const { field, from, to } of diff)
    print(`  ${field}: `, paint('red', shown(from)), ' → ', paint('green', shown(to)));
  if (events.length === 0 && notices.length === 0 && !upcoming) print('That gives no event.');
  for (const event of events) printEvent(event, path);

  const isAddressed = (hook: string): boolean =>
    events.some(
      (event) => concerned(event).some((each) => each.hook === hook) || event.runs.some((run) => run.hook === hook),
    );
  const others = events[0]?.hooks.filter(({ hook }) => !isAddressed(hook)) ?? [];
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
    printActions(run, '    ', LINES_OF_OUTPUT);
    printOutput(run, '    ', LINES_OF_OUTPUT);
  }
  const judged = concerned(event).filter(({ hook }) => !event.runs.some((run) => run.hook === hook));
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

function concerned({ hooks }: ExplainedEvent): ExplainedEvent['hooks'] {
  return hooks.filter((judgement) => judgement.fires || judgement.key !== 'event');
}
