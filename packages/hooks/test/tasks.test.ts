import { tasksOf } from '@flint/notes/tasks/tasks';
import { expect, test } from 'vitest';
import { parseConfig } from '../src/config/parse.ts';
import { matcherWarnings } from '../src/config/warnings.ts';
import { sampleEvent } from '../src/events/imagined.ts';
import { judge } from '../src/match/judge.ts';

const configOf = (keys: string, on = 'TaskChanged') =>
  parseConfig(`[[hooks.${on}]]\ncommand = "x"\nmatcher = { ${keys} }`);
const NOTE = { path: 'Mesh/a.md', frontmatter: {}, tasks: tasksOf('- [x] Tea\n- [ ] Milk\n# Bills\n- [ ] Rent #home') };

test.each([
  ['to = "x"', 'TaskChanged', 'a checkbox is never "x". Write "todo" for [ ], "done" for [x]'],
  ['from = ["todo", " "]', 'TaskChanged', 'a checkbox is never " "'],
  ['to = { not = "checked" }', 'TaskChanged', 'a checkbox is never "checked"'],
  ['open = false', 'TaskChanged', 'For none left, write open = 0'],
  ['field = "status"', 'TaskChanged', '"field" can never match here'],
  ['heading = "Log"', '"*"', '"heading" can never match here; it is for TaskChanged'],
  ['text = "Milk"', '"pre:*:update"', '"text" can never match here; it is for TaskChanged'],
])('{ %s } on %s is a mistake', (keys, on, message) => {
  expect(() => configOf(keys, on)).toThrow(message);
});

test('a comma in a task is text, and a star is hardly meant as one', () => {
  const warnings = (keys: string) => matcherWarnings(configOf(keys).eventHooks[0], ['Mesh']).map(({ fix }) => fix);
  expect(warnings('text = "Milk, eggs", heading = "Now, or never", to = [">", "!"]')).toEqual([]);
  expect(warnings('text = "*milk*"')).toEqual(['Write { like = "*milk*" }.']);
});

test.each([
  ['', { text: 'Milk', from: 'todo', to: 'done', line: 2, heading: null, open: 1 }],
  ['to = "todo"', { text: 'Tea', from: 'done', open: 3 }],
  ['from = ""', { from: null }],
  ['to = ""', { from: 'todo', to: null }],
  ['to = { not = ["todo", "done"] }', { to: '/' }],
  ['text = { like = "*#home*" }', { text: 'Rent #home', line: 4, heading: 'Bills' }],
  ['text = "Other", heading = "Elsewhere", open = 0', { text: 'Other', heading: 'Elsewhere', open: 0 }],
  ['open = { gt = 5 }', { open: 6 }],
])('the sample for { %s } is one that the hook wants', (keys, payload) => {
  const [hook] = configOf(keys).eventHooks;
  const event = sampleEvent('TaskChanged', hook, NOTE, '', 0);
  expect([event, judge(hook, event, 0)]).toMatchObject([{ payload }, { fires: true }]);
});

test('a heading with its marks is warned of', () => {
  const [hook] = parseConfig('[[hooks.TaskChanged]]\ncommand = "true"\nmatcher = { heading = "## Log" }').eventHooks;
  expect(matcherWarnings(hook, ['Mesh'])).toMatchObject([{ fix: 'Leave out the marks: "Log".' }]);
});
