import { parseToml } from '@flint/files/toml-parse';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { hooksJsonSchema } from '../src/config/json-schema.ts';
import { parseConfig } from '../src/config/parse.ts';
import { matcherWarnings } from '../src/config/warnings.ts';
import { noteEvents } from '../src/events/all.ts';
import { sampleEvent } from '../src/events/imagined.ts';
import { sampleNote } from '../src/events/sample-values.ts';
import { parseFieldFilter } from '../src/match/condition-mistakes.ts';
import { judge } from '../src/match/judge.ts';
import { judgementOf } from '../src/match/judgement.ts';
import { matcherText } from '../src/summaries.ts';

const NOW = new Date(2026, 2, 4, 12).getTime();
const configWith = (matcher, on = 'FileChanged') => `[[hooks.${on}]]\ncommand = "x"\nmatcher = ${matcher}\n`;
const hookWith = (matcher, on?) => parseConfig(configWith(matcher, on)).eventHooks[0];
const changed = (frontmatter, path = 'Mesh/a.md') => ({ type: 'FileChanged', payload: { path, frontmatter } });
// With its references inlined, the schema takes many seconds to compile.
const isValid = new Ajv({ strict: false, inlineRefs: false }).compile(hooksJsonSchema());

test.each([
  ['not = ["done", "dropped"]', ['todo', null, [], ['a']], ['Done', '[[done]]', ['a', 'dropped']]],
  ['not = ""', ['a', 0], [null, '', []]],
  ['exists = true', ['a', 0, false, ['a']], [null, '', ' ', [], [null]]],
  ['exists = false', [null, '', []], ['a', 0, false]],
  ['like = "https://*"', ['HTTPS://a.example/b/../c?d', ['x', 'https://a']], ['http://a', null]],
  ['like = ["p[12]", "{a,b}?", "!bb"]', ['P1', 'ab'], ['p3', 'bb', ['p1', 'bb']]],
  ['like = "[[Proj*]]"', ['[[Projects/A]]', 'Project'], ['[[A]]']],
  ['like = "*[[Bob]]*"', ['ask [[Bob]] now', '[[Bob]]'], ['b]']],
  ['gte = 2', [2, 10, '2.50', '007'], [1, -3, 'high', '', null, true, '2026-03-04', '0x10']],
  ['gt = 3, lt = "5", not = 4', [3.5, [1, 4.5]], [3, 4, 5, [1, 9]]],
  ['lte = "today"', ['2026-03-04', '2026-03-04T23:59', '[[2025-12-31]]'], ['2026-03-05', 'today', 3, '01/02/2026']],
  ['lt = "now"', ['2026-03-03', '2026-03-04 11:59'], ['2026-03-04', '2026-03-04T12:00', '2026-02-30']],
  ['gt = "today", lte = "Today + 3d"', ['2026-03-05', '2026-03-07T18:00'], ['2026-03-04T18:00', '2026-03-08']],
  ['gte = "now-2h"', ['2026-03-04T10:00'], ['2026-03-04T09:59']],
  ['lt = "tomorrow+9h"', ['2026-03-05T08:59'], ['2026-03-05T09:00']],
  ['gt = "now", lte = "today"', ['2026-03-04T13:00'], ['2026-03-04T11:00']],
  ['gte = "2026-03-01"', ['2026-03-01'], ['2026-02-28']],
])('{ %s } holds for %j and not for %j', (table, held, missed) => {
  const matcher = `{ where = { a = { ${table} } } }`;
  const hook = hookWith(matcher);
  expect([...held, ...missed].filter((a) => judge(hook, changed({ a }), NOW).fires)).toEqual(held);
  expect(isValid(parseToml(configWith(matcher), ''))).toBe(true);
  const sample = sampleEvent('FileChanged', hook, sampleNote(hook.matcher, NOW), '', NOW);
  expect(judge(hook, sample, NOW + 1000)).toEqual({ fires: true });
});

test.each([
  ['{ path = { not = "Mesh/Archive/" } }', {}, 'Mesh/Archive/x/a.md', false],
  ['{ path = { not = "Draft*", like = "mesh/*.md" } }', {}, 'Mesh/x/a.md', true],
  ['{ tag = { not = "#proj/*" } }', { tags: ['a', 'Proj/b'] }, 'a.md', false],
  ['{ tag = { not = "a" } }', {}, 'a.md', true],
  ['{ tag = { like = "#proj*" } }', { tags: ['proj/a/b'] }, 'a.md', true],
  ['{ tag = { exists = false } }', { tags: ['a'] }, 'a.md', false],
  ['{ status = { not = "done" } }', { Status: 'DONE' }, 'a.md', false],
])('%s on %j at %s gives %s', (matcher, frontmatter, path, fires) => {
  expect(judge(hookWith(matcher), changed(frontmatter, path), NOW).fires).toBe(fires);
});

test('an event is judged as of its own time', () => {
  const hook = hookWith('{ where = { due = { lt = "today" } } }');
  const event = changed({ due: '2026-03-10' });
  expect(judge(hook, event, NOW).fires).toBe(false);
  expect(judge(hook, { ...event, timestamp: '2026-04-01T00:00:00.000Z' }, NOW).fires).toBe(true);
});

test('an operation hook takes conditions on any property that changes', () => {
  const [hook] = parseConfig(configWith('{ field = "size", to = { gt = 5 } }', '"pre:*:update"')).operationHooks;
  const update = (size) => ({
    type: 'pre:note:update',
    payload: { oldPath: 'a.md', newPath: 'a.md', original: { frontmatter: {} }, note: { frontmatter: { b: 9, size } } },
  });
  expect([5, 6].map((size) => judge(hook, update(size), NOW).fires)).toEqual([false, true]);
});

test.each([
  ['StatusChanged', '{ from = { not = ["todo", ""] }, to = { not = "done" } }'],
  ['StatusChanged', '{ to = { exists = false } }'],
  ['FieldChanged', '{ field = "size", from = { lt = 3 }, to = { gt = 3, lt = 3.5 } }'],
  ['FieldChanged', '{ field = { not = "status" }, from = { exists = true }, to = { exists = true } }'],
  ['FieldChanged', '{ field = { like = "due*" }, from = { gt = "today" }, to = { gt = "today" } }'],
  ['TagAdded', '{ tag = { like = "proj/*" }, status = { not = "todo" } }'],
  ['TagRemoved', '{ tag = { not = "example" } }'],
  ['FileCreated', '{ tag = { exists = false }, status = { exists = false } }'],
  ['AgentComplete', '{ status = { not = "complete" } }'],
])('the made-up %s fits %s', (on, matcher) => {
  const hook = hookWith(matcher, on);
  const sample = sampleEvent(on, hook, sampleNote(hook.matcher, NOW), '', NOW);
  expect(judge(hook, sample, NOW)).toEqual({ fires: true });
});

test.each([
  ['{ to = { gtee = 2 } }', 'unknown key "matcher.to.gtee". Did you mean "gte"?'],
  ['{ to = { between = 2 } }', 'Use one of: not, like, exists, lt, lte, gt, gte.'],
  ['{ path = { gt = 2 } }', 'Use one of: not, like.'],
  ['{ to = {} }', 'the table is empty'],
  ['{ to = { exists = "yes" } }', '"matcher.to.exists" must be true or false'],
  ['{ to = { not = [] } }', 'must be a value'],
  ['{ to = { lt = true } }', 'must be a number or a date'],
  ['{ to = { lt = "high" } }', '"high" is neither a number nor a date'],
  ['{ to = { lt = "today+3" } }', 'neither a number nor a date'],
  ['{ to = { lt = "today+3M" } }', 'neither a number nor a date'],
  ['{ to = { lt = "03/04/2026" } }', 'is ambiguous'],
  ['{ to = { lt = "2026-02-30" } }', 'not a real day'],
  ['{ to = { gt = 5, lt = 3 } }', 'nothing is both'],
  ['{ to = { gte = "today", lt = "today" } }', 'nothing is both'],
  ['{ to = { gt = 5, lt = "today" } }', 'mix a number and a date'],
  ['{ to = { exists = false, gt = 1 } }', 'and for none'],
])('%s is a mistake', (matcher, message) => {
  expect(() => hookWith(matcher, 'FieldChanged')).toThrow(/has a mistake:\n {2}line 3, /);
  expect(() => hookWith(matcher, 'FieldChanged')).toThrow(message);
});

test('each mistake in a table of properties has its own line', () => {
  const text = `[hooks.FileChanged]\ncommand = "x"\n[hooks.FileChanged.matcher.where]\na = { gt = 1 }\nname = { gt = "x" }\n"due date" = { gt = [] }\n`;
  expect(() => parseConfig(text.replace('command', 'name = "n"\ncommand'))).toThrow(
    /line 6, .*where.name.*\n.*line 7, .*due date/,
  );
});

test.each([
  ['{ to = "!done" }', 'Write { not = "done" }.'],
  ['{ to = ">6" }', 'Write { gt = 6 }.'],
  ['{ where = { due = "<= today" } }', 'Write { lte = "today" }.'],
  ['{ to = "done, cancelled" }', '["done", "cancelled"]'],
  ['{ tag = { not = "a,b" } }', '["a", "b"]'],
  ['{ to = "https://*" }', 'like = "https://*"'],
  ['"Mesh/Tasks"', '"Mesh/Tasks/"'],
  ['["*.md", "!Mesh/Archive"]', '"!Mesh/Archive/"'],
  ['"*.txt"', 'End the glob'],
  ['"Mesh/a.md, Mesh/b.md"', 'any of several'],
  ["'Mesh\\Tasks\\*.md'", 'Write / between'],
  ['"Tasks/*.md"', '[runtime] watch'],
])('%s gets a warning', (matcher, fix) => {
  expect(matcherWarnings(hookWith(matcher, 'FieldChanged'), ['Mesh']).map((each) => each.fix)).toEqual([
    expect.stringContaining(fix),
  ]);
});

test.each([
  '["*.md", "(Task)*", "Mesh/Tasks/", "./Mesh/**", "*/a.{md,txt}", "Smith, J.md", "!Other/", "\\\\[x\\\\]*.md"]',
  '{ tag = ["a/*", "!b", "{a,b}"], to = ["!", "!!!", "[[Smith, J]]", "1,000", "<none>", "***", ""] }',
])('%s gets none', (matcher) => {
  expect(matcherWarnings(hookWith(matcher, 'FieldChanged'), ['Mesh'])).toEqual([]);
});

test('conditions are put into words', () => {
  const hook = hookWith(
    '{ status = { not = ["a", "b"] }, where = { due = { lte = "today" }, x = { exists = false } } }',
  );
  expect(matcherText(hook.matcher)).toBe('status not a and not b, where due <= today, where x absent');
  const reason = (frontmatter) => judgementOf(hook, changed(frontmatter), NOW).reason;
  expect(reason({ due: '2026-01-01' })).toBe(
    'status is not "a" and not "b", where.due is <= "today", where.x is absent',
  );
  expect(reason({ due: '2027-01-01' })).toBe('where.due: expected <= "today", actual "2027-01-01"');
  expect(reason({ due: '03/04/2026' })).toContain('which is ambiguous');
  expect(reason({ due: 'soon' })).toContain('which is not a date');
});

test('a FieldChanged hook is told why a new note does not count', () => {
  const [created] = noteEvents(undefined, { path: 'a.md', hash: '1', frontmatter: { a: 1 } });
  expect(judgementOf(hookWith('{ field = "a" }', 'FieldChanged'), created, NOW).reason).toContain(
    'a new note gives no',
  );
});

test('a filter on the command line splits at its first sign', () => {
  expect(['a=b<c', 'a<b=c', 'a=', 'a!=', 'due <= today', 'n>2', 'u~=*=*', 'wow! =1'].map(parseFieldFilter)).toEqual([
    ['a', 'b<c'],
    ['a<b', 'c'],
    ['a', ''],
    ['a', { not: '' }],
    ['due', { lte: 'today' }],
    ['n', { gt: '2' }],
    ['u', { like: '*=*' }],
    ['wow!', '1'],
  ]);
  for (const text of ['due', '=a', '<3']) expect(() => parseFieldFilter(text)).toThrow('is not key=value');
  expect(() => parseFieldFilter('due<soon')).toThrow('neither a number nor a date');
});

test('every key of seconds takes a duration', () => {
  const text = (timeout) =>
    `[runtime]\nsettle = "2s"\npoll = "1m"\n[hooks.FileChanged]\ncommand = "x"\ndebounce = "0s"\ntimeout = ${timeout}\n`;
  expect(parseConfig(text('"2h"'))).toMatchObject({
    runtime: { settle: 2, poll: 60 },
    eventHooks: [{ debounce: 0, timeout: 7200 }],
  });
  expect(['"2h"', '"2 hours"'].map((timeout) => isValid(parseToml(text(timeout), '')))).toEqual([true, false]);
  for (const bad of ['"0s"', '"-5m"', '"soon"', '0', 'true']) {
    expect(() => parseConfig(text(bad))).toThrow(/a mistake:\n.*line 7, .*above 0, or a duration/);
  }
});

test('FileChanged says which properties differ, and whether the body does', () => {
  const version = (frontmatter, bodyHash) => ({
    path: 'a.md',
    hash: JSON.stringify([frontmatter, bodyHash]),
    frontmatter,
    bodyHash,
  });
  const change = (before, after) => {
    const { fields, bodyChanged } = noteEvents(before, after).find(({ type }) => type === 'FileChanged').payload;
    return [fields, bodyChanged];
  };
  const before = version({ status: 'todo', a: 1, b: 2 }, 'x');
  expect(change(before, version({ status: 'Todo', a: 2, c: 3 }, 'x'))).toEqual([['a', 'c', 'b'], false]);
  expect(change(before, version(before.frontmatter, 'y'))).toEqual([[], true]);
  expect(change(undefined, before)).toEqual([['status', 'a', 'b'], true]);
});
