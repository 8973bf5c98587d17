import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ACTIONS } from '../src/actions/all.ts';
import { parseConfig } from '../src/config/parse.ts';
import { declarationOf, detailOf, EVENT_TYPES, namedValues } from '../src/events/all.ts';
import { sampleEvent } from '../src/events/imagined.ts';
import { sampleNote } from '../src/events/sample-values.ts';
import { MATCHER_KEY_NAMES } from '../src/match/all-keys.ts';
import { judge } from '../src/match/judge.ts';

const REQUIRED = { Schedule: 'cron = "0 9 * * *"', DateReached: 'matcher = { field = "due" }' };

function firstColumnOf(page) {
  const text = readFileSync(new URL(`../../../docs/${page}`, import.meta.url), 'utf8');
  return text.match(/^\|[^|]+/gm).join('');
}

test.each(EVENT_TYPES)('the sample of %s fires its hook, and has each name that the event declares', (type) => {
  const [hook] = parseConfig(`[[hooks.${type}]]\ncommand = "true"\n${REQUIRED[type] ?? ''}`).eventHooks;
  const event = sampleEvent(type, hook, sampleNote(hook.matcher, 0), '/vault', 0);
  expect(judge(hook, event, 0)).toEqual({ fires: true });
  expect(detailOf(event)).not.toContain('undefined');
  const given = namedValues(event).flatMap(([name, value]) => (value === undefined ? [] : name));
  expect(given.toSorted()).toEqual((declarationOf(type).names ?? []).toSorted());
});

test('the manual has a row for each action, each event and each matcher key', () => {
  expect(Object.keys(ACTIONS).filter((kind) => !firstColumnOf('actions.md').includes(`\`${kind} = `))).toEqual([]);
  expect(EVENT_TYPES.filter((type) => !firstColumnOf('events.md').includes(`\`${type}\``))).toEqual([]);
  expect(MATCHER_KEY_NAMES.filter((key) => !firstColumnOf('configuration.md').includes(`\`${key}\``))).toEqual([]);
});
