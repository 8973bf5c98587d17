import { expect, test } from 'vitest';
import { parseConfig } from '../src/config/parse.ts';
import { tableText } from '../src/config/table-text.ts';
import { actionWarnings } from '../src/config/warnings.ts';
import { recipesFor } from '../src/recipes.ts';

function mistakes(text: string) {
  try {
    parseConfig(text);
    return [];
  } catch (error) {
    return error.message.split('\n  ').slice(1);
  }
}

test.each([
  ['{ sett = { a = 1 } }', 'unknown action "sett". Did you mean "set"?'],
  ['{ note = "A" }', 'The actions are set, unset'],
  ['{ set = { a = 1 }, move = "B" }', '"set" and "move" are two actions'],
  ['{ set = "a" }', '"set" must be a table such as'],
  ['{ set = {} }', '"set" must be a table such as'],
  ['{ set = { a = nan } }', 'NaN is no value'],
  ['{ set = { "{{ to }}" = 1 } }', 'a key cannot be empty or a template'],
  ['{ archive = false }', '"archive" must be true'],
  ['{ append = "x", headng = "Log" }', 'unknown key "headng". Did you mean "heading"?'],
  ['{ append = "{{ to | upcas }}" }', 'unknown filter "upcas". Did you mean "upcase"?'],
  ['{ append = "{% if to %}{{ tody }}{% endif %}" }', '"tody" is unknown. Did you mean "today"?'],
  ['{ append = "{{ title }}" }', 'Did you mean "note.title"?'],
  ['{ append = "{{ note.status }}" }', 'A property is read as frontmatter.status.'],
  ['{ append = "{{date}}" }', 'Did you mean {{ today }}?'],
  ['{ append = "{{date:YYYY-[W]WW}}" }', "Write {{ now | date: '%Y-W%V' }}."],
  ['{ append = "{{date+1M}}" }', "Write {{ today | shift: '+1mo' }}."],
  [`{ append = "{{ today | date: 'dddd, D MMMM YYYY' }}" }`, "Write date: '%A, %-d %B %Y'."],
  ['{ append = "a\\n{% if to %}" }', 'line 2 of the template'],
  ['{ set = { a = ["{{ to"] } }', 'a {{ is not closed'],
  ['{ append = "{% if to %}" }', 'not closed'],
  [`{ append = "{% include 'flint.toml' %}" }`, 'a template cannot read files'],
  [`{ move = "{{ today | shift: '3x' }}" }`, 'cannot be shifted by "3x"'],
  ['{ webhook = "example.invalid/s3cret" }', 'must start with https://'],
  ['{ webhook = "https://example.invalid/{{ to /s3cret" }', 'not closed'],
  ['{ webhook = "https://example.invalid", headers = { "a b" = "s3cret" } }', 'the name of a header'],
])('%s is a mistake on its own line', (action, words) => {
  const found = mistakes(
    `[[hooks.FileChanged]]\nactions = [ # {\n  { append = """}\n]""" },\n  ${action},\n  { run = "{{ x" },\n]\n`,
  );
  expect(found).toEqual([expect.stringMatching(/^line 5, \[\[hooks.FileChanged\]\], action 2: /)]);
  expect(found[0]).toContain(words);
  expect(found[0]).not.toContain('s3cret');
});

test('actions may be tables with headers', () => {
  const hook = (filter: string) =>
    `[[hooks.TagAdded]]\n[[hooks.TagAdded.actions]]\nnotify = "a"\n[[hooks.TagAdded.actions]]\nappend = "b"\nheading = "{{ tag | ${filter} }}"\n`;
  expect(mistakes(hook('upcase') + hook('nope'))).toEqual([
    expect.stringMatching(/^line 12, .*action 2: in "heading"/),
  ]);
});

test.each([
  ['FileChanged', 'command = "true"\nactions = [{ notify = "a" }]', 'not both'],
  ['FileChanged', 'actions = []', '"actions" must be a list of actions'],
  ['FileChanged', 'actions = { notify = "a" }', '"actions" must be a list of actions'],
  ['FileChanged', 'actions = ["archive"]', 'this must be a table'],
  ['"pre:*:update"', 'actions = [{ notify = "a" }]', 'An operation hook takes a "command"'],
  ['StatusChanged', 'command = "true"\nto = "done"', 'It goes in the matcher: matcher = { to = … }'],
  ['StatusChanged', 'command = "true"\nmove = "Done"', 'It is an action'],
  ['StatusChanged', 'command = "true"\nmatcher = { "due date" = 1 }', 'where = { "due date" = … }'],
  ['StatusChanged', 'command = "true"\nmatcher = { for = "3d" }', 'on a line of its own'],
  ['StatusChanged', 'command = "true"\nmatcher = { folder = "A" }', 'path = "Projects/"'],
  ['RuntimeStart', 'actions = [{ set = { a = 1 } }]', 'leaves no note for "set"'],
  ['FileDeleted', 'actions = [{ append = "a" }]', 'Name one with note'],
])('on %s, %s is a mistake', (on, keys, words) => {
  expect(mistakes(`[[hooks.${on}]]\n${keys}\n`)).toEqual([expect.stringContaining(words)]);
});

test('a hook knows the keys that it sets on its own note, and is named after its actions', () => {
  const actions = '{ set = { a = 1 } }, { unset = "b" }, { add = { tags = "c" } }, { set = { d = 1 }, note = "N" }';
  const { eventHooks } = parseConfig(
    `[[hooks.TagAdded]]\nactions = [${actions}]\n[[hooks.TagAdded]]\nactions = [{ set = { a = 2 } }]`,
  );
  expect(eventHooks.map(({ setsKeys }) => setsKeys)).toEqual([['a', 'b', 'tags'], ['a']]);
  for (const { name } of eventHooks) expect(name).toMatch(/^tagadded-set-[0-9a-f]{6}$/);
});

test.each(['', 'Mesh'])('every recipe is a sound hook for notes in "%s"', (home) => {
  expect(
    mistakes(
      recipesFor(home)
        .map(({ on, keys }) => tableText(on, keys))
        .join('\n'),
    ),
  ).toEqual([]);
});

test.each([
  ['FileChanged', '', '{{ to }} {{ note.title }}', ['"to" is always empty']],
  ['TaskChanged', '', '{{ tag }} {{ task.text }} {{ to }}', ['"tag" is always empty']],
  ['Schedule', 'cron = "@daily"', '{{ note.title }}', ['"note" is always empty']],
  ['Schedule', 'cron = "@daily"\nmatcher = "**"', '{{ note.title }}', []],
  ['"*"', '', '{{ to }} {{ tag }}', []],
  ['FileChanged', '', '{% for tag in note.tags %}{{ tag }}{% endfor %}', []],
  ['FileChanged', '', '<% tp.date.now() %>', ['Templater']],
])('on %s %s, "%s" is warned of as %j', (on, keys, text, expected) => {
  const [hook] = parseConfig(`[[hooks.${on}]]\n${keys}\nactions = [{ notify = "${text}" }]`).eventHooks;
  expect(actionWarnings(hook, hook.actions[0]).map(({ message }) => message)).toEqual(
    expected.map((words) => expect.stringContaining(words)),
  );
});

test('no recipe is warned of', () => {
  const text = recipesFor('Mesh').map(({ on, keys }) => tableText(on, keys));
  const { eventHooks } = parseConfig(text.join('\n'));
  expect(eventHooks.flatMap((hook) => hook.actions.flatMap((action) => actionWarnings(hook, action)))).toEqual([]);
});
