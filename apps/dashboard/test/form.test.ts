import { call } from '@flint/api';
import { ACTIONS } from '@flint/hooks/actions/all';
import { EVENT_TYPES } from '@flint/hooks/events/all';
import { recipesFor } from '@flint/hooks/recipes';
import { expect, test } from 'vitest';
import { draftOf, Entries, keysOf } from '../page/form/draft.ts';
import { TYPED, VALUES } from '../page/form/spelling.ts';

const KINDS = Object.keys(ACTIONS);

test.each([
  ['done', 'done'],
  ['done, cancelled', ['done', 'cancelled']],
  [' done,cancelled, ', ['done', 'cancelled']],
  ['"Smith, J", "", it"s', ['Smith, J', '', 'it"s']],
  ['[[Smith, J]], [[B]]', ['[[Smith, J]]', '[[B]]']],
  ['Mesh/{A,B}/, !*.tmp.md', ['Mesh/{A,B}/', '!*.tmp.md']],
  ["{{ to | replace: 'a', 'b' }}", "{{ to | replace: 'a', 'b' }}"],
  [' , ', undefined],
])('%j is typed for the values %j', (text, values) => {
  expect(VALUES.read(text)).toEqual(values);
});

test('a value reads back as it was shown', () => {
  const texts = [
    'a, b',
    '',
    ' a',
    '"a"',
    '[[a',
    'b]]',
    '{',
    '}',
    'a\nb',
    'C:\\x',
    '3',
    'true',
    'null',
    '[[2026]]',
    '1.10',
    '[1]',
  ];
  expect(VALUES.read(VALUES.show(texts))).toEqual(texts);
  for (const value of [...texts, 3, false, ['a', 1], { a: [] }]) expect(TYPED.read(TYPED.show(value))).toEqual(value);
});

test('a hook passes through the form unchanged, with the keys that the form does not know', () => {
  const odd = {
    later: { a: 1 },
    hosts: 'a, b',
    matcher: { newer: 3, to: 'a, b', tag: { exists: false }, where: { n: { gte: 2, not: [3, 4], near: 1 } } },
    actions: [{ heading: 'H', append: ' x\n', extra: true }, { unheard: 1 }],
  };
  for (const { on, keys } of [...recipesFor('Mesh'), { on: 'File*', keys: odd }]) {
    const isGlobs = typeof keys.matcher === 'string' || Array.isArray(keys.matcher);
    expect(keysOf(draftOf(on, keys, KINDS))).toEqual(isGlobs ? { ...keys, matcher: { path: keys.matcher } } : keys);
  }
});

test('what a table cannot hold is refused, and not dropped', () => {
  const blank = draftOf('FileChanged', { command: 'true' }, KINDS);
  const to = (test, value) => ({ key: 'to', property: '', test, value });
  const set = (...rows) => ({ work: 'actions', actions: [{ kind: 'set', keys: { set: new Entries(rows) } }] });
  for (const [changed, message] of [
    [{ conditions: [to('not', 'a'), to('not', 'b')] }, 'same kind of condition twice'],
    [{ conditions: [to('is', 'a'), to('gt', 1)] }, 'beside "is"'],
    [{ conditions: [{ ...to('is', 'a'), key: 'where' }] }, 'names no property'],
    [{ conditions: [{ key: 'where', property: 'due', test: 'is' }] }, 'has no value'],
    [set({ name: 'a', value: 1 }, { name: 'a ', value: 2 }), '"a" twice'],
    [set({ name: '', value: 1 }), 'without a name'],
    [set({ name: 'a' }), 'no value for "a"'],
    [set(), 'is empty'],
  ]) {
    expect(() => keysOf({ ...blank, ...changed })).toThrow(message);
  }
});

test('the form offers every event and action, each with its own keys', async () => {
  const { events, actions } = await call('hooks.vocabulary', {});
  const optionsOf = (event) => events[event].options.map(({ key }) => key);
  expect(Object.keys(events)).toEqual(EVENT_TYPES);
  expect(actions.webhook.label).toBe('Call a webhook');
  expect(Object.keys(actions)).toEqual(KINDS);
  expect(optionsOf('Schedule').filter((key) => !optionsOf('DateReached').includes(key))).toEqual(['cron', 'timezone']);
  expect(optionsOf('TaskChanged').filter((key) => !optionsOf('RuntimeStart').includes(key))).toEqual(['for']);
  expect(events.TaskChanged.matcher).toEqual(expect.arrayContaining(['text', 'heading', 'source']));
  expect(actions.webhook.fields.map(({ shape }) => shape)).toEqual(['text', 'any', 'text-table', 'number']);
});
