import { expect, test } from 'vitest';
import { parseConfig } from '../src/config/parse.ts';
import { eventsOfState } from '../src/events/imagined.ts';

const frontmatter = { status: 'done', tags: ['a/1', 'a/2', 'b'], priority: 3, start: '1969-01-01', end: '1971-01-01' };

test.each([
  ['FileChanged', '', ['FileChanged']],
  ['"*"', '', ['FileChanged']],
  ['FileCreated', 'tag = "b"', ['FileCreated']],
  ['StatusChanged', 'from = "review", to = "done"', ['StatusChanged done']],
  ['StatusChanged', 'to = ""', 'to: expected (absent), actual "done"'],
  ['FieldChanged', 'field = "priority", to = { gt = 2 }', ['FieldChanged 3']],
  ['FieldChanged', 'field = "due", to = ""', ['FieldChanged']],
  ['FieldChanged', 'field = "due"', 'field: expected "due", actual "status"'],
  ['TagAdded', 'tag = "a/*"', ['TagAdded #a/1', 'TagAdded #a/2']],
  ['TagAdded', '', ['TagAdded #a/1']],
  ['TaskChanged', '', 'it has no task'],
  ['DateReached', 'field = "start"', ['DateReached']],
  ['DateReached', 'field = "end"', 'it has no date that has been reached'],
])('a %s hook with { %s } is applied as %j', (on, matcher, expected) => {
  const [hook] = parseConfig(`[[hooks.${on}]]\ncommand = "x"\nmatcher = { ${matcher} }`, 'host').eventHooks;
  const found = eventsOfState(hook, { path: 'Mesh/a.md', hash: 'h', frontmatter }, 0);
  const brief = ({ type, payload }) => `${type} ${payload.to ?? payload.tag ?? ''}`.trim();
  expect(found.reason ?? found.map(brief)).toEqual(expected);
});
