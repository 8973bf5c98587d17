import { loadConfig } from '@flint/vault/config-file';
import { expect, test } from 'vitest';
import { Sandbox } from '../../../test/support/sandbox.ts';
import { NoteScope } from '../src/config/note-scope.ts';
import { parseConfig, parseNoteScope } from '../src/config/parse.ts';
import { hooksFor } from '../src/match/judge.ts';

function mistakesIn(text) {
  try {
    parseConfig(text);
  } catch (error) {
    return error.message.split('\n  ').slice(1);
  }
  return [];
}

test('all mistakes come together, each with its line and the nearest word', () => {
  const found = mistakesIn(`[[hooks.StatusChange]]
command = """
[[hooks.FileChanged]]
"""

[[hooks.FileChanged]]
comand = "x"
timeout = "30"

[[hooks.FileChanged]]
command = "x"
matcher = { to = "done" }

[hooks.TagAdded]
command = "x"
[hooks.TagAdded.matcher]
tags = "a"

[runtime]
watch = ["../Other"]

[hook.FileChanged]
`);
  expect(found).toEqual([
    'line 1, [[hooks.StatusChange]]: unknown event "StatusChange". Did you mean "StatusChanged"?',
    'line 6, [[hooks.FileChanged]]: "command" is missing. A hook needs that, or "actions".',
    'line 7, [[hooks.FileChanged]]: unknown key "comand". Did you mean "command"?',
    'line 8, [[hooks.FileChanged]]: "timeout" must be a number of seconds above 0, or a duration such as "90s", "5m", "2h", "3d" or "1w", not "30".',
    expect.stringMatching(/^line 12, .*"to" can never match here.*path, tag, status, where/),
    'line 17, [[hooks.TagAdded]]: unknown key "matcher.tags". Did you mean "tag"?',
    expect.stringMatching(/^line 20, \[runtime\]: "..\/Other" is outside/),
    'line 22, the top level: unknown key "hook". Did you mean "hooks"?',
  ]);
});

test('a mistake in an inline table or under a dotted key has its own line', () => {
  const found = mistakesIn(`[hooks]
"File*" = [
  { command = "] # {" },
  { actions = [{ set = { a = [[1], [2]] } },
    { mov = "x" }] },
]
TagAdded.command = "x"
TagAdded.matcher.where."a.b" = { gt = "soon" }
`);
  expect(found.map((text) => text.split(': ')[0])).toEqual([
    'line 5, [[hooks."File*"]], action 2',
    'line 8, [[hooks.TagAdded]]',
  ]);
});

test.each([parseConfig, parseNoteScope])('a bad escape in a key is reported with its file and line', (parse) => {
  expect(() => parse('\n"a\\q" = 1')).toThrow('flint-hooks.toml, line 2');
});

test.each([
  ['RuntimeStart', 'matcher = "*.md"', 'takes no matcher'],
  ['StatusChanged', 'matcher = { field = "priority" }', 'FieldChanged'],
  ['FileChanged', 'matcher = []', 'glob'],
  ['FileChanged', 'matcher = 3', 'must be a glob'],
  ['FileChanged', 'concurrency = 0', 'whole number from 1'],
  ['"Foo*"', '', 'unknown event'],
  ['"pre:task:updat"', '', 'Did you mean "update"'],
  ['"pre:*:launch"', '', 'pre:cli:launch'],
  ['"pre:task:update"', 'async = true', 'always waited for'],
])('%s with %s is refused', (on, line, message) => {
  expect(mistakesIn(`[[hooks.${on}]]\ncommand = "x"\n${line}`)).toEqual([expect.stringContaining(message)]);
});

test('hooks start most specific first, then in file order across tables', () => {
  const hook = (on, name, more = '') => `[[hooks.${on}]]\nname = "${name}"\ncommand = "x"\n${more}\n`;
  const text =
    hook('TagAdded', 'a') + hook('"Tag*"', 'b') + hook('TagAdded', 'c') + hook('"*"', 'd', 'matcher = "*.md"');
  expect(parseConfig(text).eventHooks.map(({ name }) => name)).toEqual(['d', 'a', 'b', 'c']);
  expect(mistakesIn(text + hook('FileChanged', 'a'))).toEqual([expect.stringContaining('also named "a"')]);
});

test('derived names are distinct and keep their stored form', () => {
  const hook = (more) => `[[hooks.FileChanged]]\ncommand = "./hooks/on change.ts"\n${more}\n`;
  const names = parseConfig(hook('timeout = 1') + hook('')).eventHooks.map(({ name }) => name);
  expect(names).toEqual(['filechanged-on-change-b7c8f6', 'filechanged-on-change-b7c8f6-2']);
});

test('operation hooks come from the file and from hooks/, most specific first', () => {
  const flint = new Sandbox().flintFolder('Test', {
    'flint-hooks.toml':
      '[[hooks."*:*:*"]]\nname = "all"\ncommand = "x"\n[[hooks."pre:task:create"]]\nname = "task"\ncommand = "x"',
    'hooks/pre-create_check.py': '',
    'hooks/pre-create.sh~': '',
    'hooks/pre-launch': '',
  });
  const names = (...operation) =>
    hooksFor(loadConfig(flint.root).operationHooks, operation.join(':')).map(({ name }) => name);
  expect(names('pre', 'task', 'create')).toEqual(['task', 'hooks/pre-create_check.py', 'all']);
  expect(names('pre', 'cli', 'launch')).toEqual(['hooks/pre-launch']);
});

test('the scope of notes follows watch and ignore', () => {
  const scope = new NoteScope({ watch: ['.'], ignore: ['Templates', 'Exports/**', '*.draft.md'] });
  const paths = [
    'a.md',
    'x/Templates/a.md',
    'Exports/a.md',
    'x/Exports/a.md',
    'x/a.draft.md',
    '.trash/a.md',
    'node_modules/a.md',
    'a.txt',
  ];
  expect(paths.filter((path) => scope.hasNote(path))).toEqual(['a.md', 'x/Exports/a.md']);
  expect(['', 'x', 'Templates', 'Exports', '.git'].filter((path) => scope.hasFolder(path))).toEqual(['', 'x']);
  const excepting = new NoteScope({ watch: ['Mesh'], ignore: ['Old', '!Keep.md'] });
  expect(['Mesh/Old/Keep.md', 'Mesh/Old/a.md', 'Meshy/a.md'].map((path) => excepting.hasNote(path))).toEqual([
    true,
    false,
    false,
  ]);
  expect(excepting.hasFolder('Mesh/Old')).toBe(true);
});

test('a pattern that fits an original event gains no later one', () => {
  const eventsOf = (on) => parseConfig(`[[hooks."${on}"]]\ncommand = "x"`).eventHooks[0].events;
  expect(eventsOf('*')).toHaveLength(13);
  expect(eventsOf('!File*')).toHaveLength(9);
  expect(eventsOf('*Changed')).toEqual(['FileChanged', 'StatusChanged', 'FieldChanged']);
  expect(eventsOf('Ta*')).toEqual(['TagAdded', 'TagRemoved']);
  expect(eventsOf('Task*')).toEqual(['TaskChanged']);
  expect(eventsOf('{Task,Status}Changed')).toEqual(['StatusChanged', 'TaskChanged']);
});
