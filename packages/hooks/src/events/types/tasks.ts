import { textOf } from '@flint/notes/fields';
import { diffTasks } from '@flint/notes/tasks/diff-tasks';
import type { Task } from '@flint/notes/tasks/tasks';
import { isClosed, nameOf } from '@flint/notes/tasks/wording';
import type { JsonValue } from '@flint/notes/values';
import { type Expected, plainValuesOf, valueTest } from '../../match/condition-table.ts';
import type { MatcherSpec } from '../../match/matcher.ts';
import type { EventPayloads } from '../../public-types.ts';
import { type EventDeclaration, short } from '../declaration.ts';
import { sampleValues } from '../sample-values.ts';
import { about, type NoteVersion, onEdit } from '../version.ts';

type TaskChange = Omit<EventPayloads['TaskChanged'], 'path' | 'frontmatter'>;

const MADE_UP: Task = { text: 'Example task', state: 'todo', line: 1, heading: null };
const STATES = '"todo" for [ ], "done" for [x], any other mark by itself, such as "/", or "" for no checkbox';

export const TaskChanged: EventDeclaration<'TaskChanged'> = {
  description: 'a checkbox changes',
  trigger: 'note',
  readsTasks: true,
  derive: onEdit((before, after) => taskChanges(before ? before.tasks : [], after)),
  matcherKeys: ['from', 'to', 'text', 'heading', 'open'],
  names: ['from', 'to', 'task.text', 'task.from', 'task.to', 'task.line', 'task.heading', 'task.open'],
  detail: ({ path, text, from, to }) => `${path} ${short(text)}: ${short(from)} to ${short(to)}`,
  sample: ({ hook, note, now }) => about(note, sampleTaskChange(hook.matcher, note.tasks ?? [], now)),
  rank: 6,
  ofState: { payloads: (note) => taskChanges([], note), needs: 'task', isForEach: () => true },
  *mistakes(matcher, events) {
    if (events.length > 1) return;
    for (const count of plainValuesOf(matcher.open).filter((each) => !/^\d+$/.test(String(each)))) {
      yield ['open', `"open" counts checkboxes, so it is never "${count}". For none left, write open = 0.`];
    }
    for (const key of ['from', 'to'] as const) {
      for (const state of plainValuesOf(matcher[key]).map(String)) {
        if (!/^(?:todo|done|[^x\s]|)$/iu.test(state)) yield [key, `a checkbox is never "${state}". Write ${STATES}.`];
      }
    }
  },
  endedBy(was, { type, payload: is }) {
    if (type !== 'TaskChanged') return undefined;
    const isReworded = was.line === is.line && was.to !== null && was.to === is.from;
    return isReworded || nameOf(was.text) === nameOf(is.text) ? 'the task changed again' : undefined;
  },
};

export function openCount(tasks: Task[]): number {
  return tasks.filter((task) => !isClosed(task)).length;
}

/** One payload for each checkbox that was added, removed, or given another mark. */
function taskChanges(before: Task[] | undefined, after: NoteVersion): EventPayloads['TaskChanged'][] {
  if (!before || !after.tasks) return [];
  const open = openCount(after.tasks);
  return diffTasks(before, after.tasks).changes.map(({ from, to, task: { text, line, heading } }) =>
    about(after, { text, from, to, line, heading, open }),
  );
}

/** The change that a matcher waits for, made to one of a note's own tasks if one fits. */
function sampleTaskChange(matcher: MatcherSpec, tasks: Task[], now: number): TaskChange {
  const accepts = (expected: Expected | undefined, value: JsonValue): boolean =>
    expected === undefined || valueTest(expected)(value, now);
  const choices = (expected: Expected | undefined, ...usual: (string | null)[]): (string | null)[] =>
    [
      ...usual.filter((value) => accepts(expected, value)),
      ...(expected === undefined ? [] : sampleValues(expected, now)),
    ].map((value) => (value === null ? null : textOf(value)));
  const changes = choices(matcher.to, 'done', 'todo', '/').flatMap((to) =>
    choices(matcher.from, 'todo', 'done', '/').map((from) => ({ from, to })),
  );
  const change = changes.find(({ from, to }) => from !== to) ?? { from: 'todo', to: 'done' };

  const fitting = tasks.filter(({ text, heading }) => accepts(matcher.text, text) && accepts(matcher.heading, heading));
  const task = fitting.find(({ state }) => state === change.from) ?? fitting[0] ?? MADE_UP;
  const isLeftOpen = change.to !== null && !isClosed({ state: change.to });
  const left = openCount(tasks.filter((each) => each !== task)) + Number(isLeftOpen);
  return {
    text: choices(matcher.text, task.text)[0] ?? task.text,
    ...change,
    line: task.line,
    heading: choices(matcher.heading, task.heading)[0] ?? null,
    open: Number(choices(matcher.open, String(left))[0] ?? left),
  };
}
