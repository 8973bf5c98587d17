import { parseToml } from '@flint/files/toml-parse';
import { hooksJsonSchema } from '@flint/hooks/config/json-schema';
import { parseConfig } from '@flint/hooks/config/parse';
import { listHooks } from '@flint/vault/list-hooks';
import { Ajv } from 'ajv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Folder, REPO, Sandbox } from '../../../../test/support/sandbox.ts';
import { addHook, removeHook, replaceHook, setHookEnabled } from '../../src/hooks/edit-config.ts';

const FILE = 'flint-hooks.toml';
const COMMENTED = `# My hooks.

# Tells the team.
[[hooks.StatusChanged]] # finished work
name = "first"
matcher = { where = { enabled = true } }
# Not too long.
command = '''
# a line of the script
[[hooks.Nothing]]
enabled = 1
'''

# About the second.
[[hooks.TagAdded]]
  name = "second"
  enabled = true  # for now
  command = "true"
  [hooks.TagAdded.matcher]
  tag = "urgent"

# About the third.
[[hooks.StatusChanged]]
name = "third"
command = "true"

# The end.
`;

const flintWith = (text?: string) => new Sandbox().flintFolder('Test', text === undefined ? {} : { [FILE]: text });
const names = (flint) => listHooks(flint.root).map(({ name }) => name);

describe.each([
  ['LF', (text) => text],
  ['CRLF and a BOM', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
])('in a commented file with %s', (_, spelled) => {
  test('adding appends one table', async () => {
    const flint = flintWith(spelled(COMMENTED));
    await addHook(flint.root, 'StatusChanged', { command: 'echo "hi"', matcher: { to: 'done' }, name: 'new' });
    const table = `[[hooks.StatusChanged]]\nname = "new"\nmatcher = { to = "done" }\ncommand = 'echo "hi"'\n`;
    expect(flint.read(FILE)).toBe(spelled(`${COMMENTED}\n${table}`));
  });

  test('disabling and enabling touch one line', async () => {
    const flint = flintWith(spelled(COMMENTED));
    await setHookEnabled(flint.root, 'second', false);
    expect(flint.read(FILE)).toBe(spelled(COMMENTED.replace('true  # for now', 'false  # for now')));
    await setHookEnabled(flint.root, 'second', true);
    await setHookEnabled(flint.root, 'third', true);
    expect(flint.read(FILE)).toBe(spelled(COMMENTED));
    await setHookEnabled(flint.root, 'first', false);
    expect(flint.read(FILE)).toBe(spelled(COMMENTED.replace("1\n'''\n", "1\n'''\nenabled = false\n")));
  });

  test('removing keeps every line of comment', async () => {
    const flint = flintWith(spelled(COMMENTED));
    await removeHook(flint.root, 'second');
    expect(flint.read(FILE)).toBe(spelled(COMMENTED.replace(/\[\[hooks.TagAdded.*"urgent"\n/s, '')));
    await removeHook(flint.root, 'first');
    await removeHook(flint.root, 'third');
    expect(flint.read(FILE)).toBe(
      spelled(
        '# My hooks.\n\n# Tells the team.\n# Not too long.\n\n# About the second.\n\n# About the third.\n\n# The end.\n',
      ),
    );
  });
});

test.each([
  ['a single table', '# Kept.\n[hooks.FileChanged]\nname = "old"\ncommand = "true"'],
  ['an inline list', '# Kept.\n[hooks]\nFileChanged = [{ name = "old", command = "true" }]\n'],
  ['an empty [hooks] table above', '# Kept.\n[hooks]\n[[hooks."FileChanged"]]\nname = "old"\ncommand = "true"\n'],
])('hooks written as %s can be edited', async (_, text) => {
  const flint = flintWith(text);
  await setHookEnabled(flint.root, 'old', false);
  await addHook(flint.root, 'FileChanged', { name: 'new', command: 'false' });
  expect(listHooks(flint.root)).toMatchObject([
    { name: 'old', enabled: false },
    { name: 'new', enabled: true },
  ]);
  await removeHook(flint.root, 'old');
  await removeHook(flint.root, 'new');
  expect(names(flint)).toEqual([]);
  expect(flint.read(FILE)).toContain('# Kept.');
});

test('a file with both kinds of line end keeps each line as it is', async () => {
  const mixed = (text) => text.replace(/^.*(?=# About the second)/s, (top) => top.replaceAll('\n', '\r\n'));
  const flint = flintWith(mixed(COMMENTED));
  await setHookEnabled(flint.root, 'third', false);
  await removeHook(flint.root, 'second');
  await addHook(flint.root, 'TagAdded', { command: 'true' });
  const edited = mixed(COMMENTED)
    .replace(/\[\[hooks.TagAdded.*"urgent"\n/s, '')
    .replace('\n# The end', 'enabled = false\r\n$&');
  expect(flint.read(FILE)).toBe(`${edited}\r\n[[hooks.TagAdded]]\r\ncommand = "true"\r\n`);
});

test('any command comes back as it was given, and leaves no trace when removed', async () => {
  const flint = flintWith('# Mine.\n');
  const piece = fc.constantFrom(
    '"',
    "'",
    "'''",
    '"""',
    '\\',
    '\n',
    '\r',
    '\t',
    '#',
    '[[hooks.X]]',
    '$&',
    'é😀',
    '\x7f',
  );
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: piece }), async (text) => {
      const { name, command } = await addHook(flint.root, 'Tag*', { command: `echo ${text}` });
      expect(command).toBe(`echo ${text}`);
      await removeHook(flint.root, name);
      expect(flint.read(FILE).trim()).toBe('# Mine.');
    }),
    { numRuns: 40 },
  );
});

test('removing one of two unnamed twins does not hand its name, and its history, to the other', async () => {
  const flint = flintWith();
  const first = await addHook(flint.root, 'TagAdded', { command: 'true', matcher: { tag: 'a' } });
  const second = await addHook(flint.root, 'TagAdded', { command: 'true', matcher: { tag: 'b' } });
  await removeHook(flint.root, first.name);
  expect(listHooks(flint.root)).toMatchObject([{ name: second.name, matcher: { tag: 'b' } }]);
});

test('edits made at once all count', async () => {
  const flint = flintWith(COMMENTED);
  const adding = ['a', 'b'].map((name) => addHook(flint.root, 'StatusChanged', { name, command: 'true' }));
  await Promise.all([...adding, removeHook(flint.root, 'first'), setHookEnabled(flint.root, 'third', false)]);
  expect(names(flint).sort()).toEqual(['a', 'b', 'second', 'third']);
  expect(listHooks(flint.root).filter(({ enabled }) => !enabled)).toMatchObject([{ name: 'third' }]);
});

test('a refused edit leaves the file as it was', async () => {
  const flint = flintWith(COMMENTED).write({ 'hooks/pre-delete.sh': 'exit 1' });
  const add = (on, keys) => addHook(flint.root, on, { command: 'true', ...keys });
  await expect(add('TagAded')).rejects.toThrow('Did you mean "TagAdded"?');
  await expect(add('__proto__')).rejects.toThrow('unknown event');
  await expect(add('TagAdded', { matcher: { to: 'x' } })).rejects.toThrow('"to" can never match');
  await expect(add('TagAdded', { matcher: { tag: null } })).rejects.toThrow('was not added');
  await expect(add('TagAdded', { name: 'third' })).rejects.toThrow('already a hook named "third"');
  await expect(removeHook(flint.root, 'thrid')).rejects.toMatchObject({ fix: expect.stringContaining('"third"') });
  await expect(removeHook(flint.root, 'hooks/pre-delete.sh')).rejects.toThrow("by its file's name");
  expect(flint.read(FILE)).toBe(COMMENTED);

  flint.write({ [FILE]: `${COMMENTED}[[hooks.Oops]]\n` });
  await expect(add('TagAdded')).rejects.toThrow('unknown event "Oops"');
  expect(flint.read(FILE)).toBe(`${COMMENTED}[[hooks.Oops]]\n`);
});

test('a replaced hook keeps its name, its place and the comments', async () => {
  const flint = new Sandbox().flintFolder('Test', { [FILE]: COMMENTED });
  const actions = [{ set: { a: '{{ today }}' } }, { move: 'Mesh/B' }];
  expect(await replaceHook(flint.root, 'first', 'StatusChanged', { actions })).toMatchObject({
    name: 'first',
    command: '',
    actions,
  });
  expect(flint.read(FILE)).toMatch(
    /# Tells the team.\n\[\[hooks.StatusChanged\]\]\nname = "first"\nactions = .*# Not too long.*# About the second/s,
  );
  await replaceHook(flint.root, 'first', 'TagAdded', { name: 'moved', command: 'true' });
  expect(listHooks(flint.root).map(({ name, on }) => `${name} ${on}`)).toEqual(
    expect.arrayContaining(['second TagAdded', 'moved TagAdded']),
  );

  const before = flint.read(FILE);
  await expect(replaceHook(flint.root, 'moved', 'TagAdded', { name: 'second', command: 'x' })).rejects.toThrow(
    'already a hook',
  );
  await expect(replaceHook(flint.root, 'moved', 'TagAdded', { actions: [{ move: '{{ x }}' }] })).rejects.toThrow(
    /not changed:\n {2}action 1: in "move"/,
  );
  await expect(replaceHook(flint.root, 'first', 'TagAdded', { command: 'x' })).rejects.toThrow('no hook named');
  expect(flint.read(FILE)).toBe(before);
});

test('a replaced hook keeps the comments at the ends of its lines, and takes no string for one', async () => {
  const old = '[[hooks.TagAdded]] # Mine\r\nname = "a" # Why\r\ncommand = """\r\n# shell\r\necho "#x"""" # Last\r\n';
  const flint = new Sandbox().flintFolder('Test', { [FILE]: old });
  await replaceHook(flint.root, 'a', 'TagAdded', { command: 'true' });
  expect(flint.read(FILE)).toBe(
    '[[hooks.TagAdded]]\r\nname = "a"\r\ncommand = "true"\r\n# Mine\r\n# Why\r\n# Last\r\n',
  );
  flint.write({ [FILE]: old });
  await replaceHook(flint.root, 'a', 'TagRemoved', { command: 'true' });
  expect(flint.read(FILE)).toMatch(/# Mine.*# Why.*# Last/s);
});

describe('the JSON Schema', () => {
  const repo = new Folder(REPO, {});
  const accepts = new Ajv({ allowUnionTypes: true, allowMatchingProperties: true, inlineRefs: false }).compile(
    hooksJsonSchema(),
  );

  test('is shipped', () => {
    expect(JSON.parse(repo.read('dist/flint-hooks.schema.json'))).toEqual(hooksJsonSchema());
  });

  test.each([
    COMMENTED,
    '[[hooks.TagAdded]]\nactions = [{ set = { a = [1] }, note = "N" }, { webhook = "https://x", timeout = "5s" }]',
    repo.read('flint-hooks.toml.example'),
    '[hooks."Tag*"]\ncommand = "x"\n[[hooks."post:task:*"]]\ncommand = "x"\nasync = true\n[runtime]\npoll = 0.5',
  ])('accepts what the validator accepts: %#', (text) => {
    expect(() => parseConfig(text)).not.toThrow();
    expect(accepts(parseToml(text, FILE))).toBe(true);
  });

  test.each([
    '[[hooks.FileChange]]\ncommand = "x"',
    '[[hooks.FileChanged]]\ntimeout = 1',
    '[[hooks.FileChanged]]\ncommand = "x"\ntimeout = 0',
    '[[hooks.FileChanged]]\ncommand = "x"\nasync = true',
    '[[hooks.FileChanged]]\ncommand = "x"\nmatcher = { paht = "x" }',
    '[[hooks."pre:*:update"]]\ncommand = "x"\nretries = 1',
    '[[hooks.TagAdded]]\nactions = [{ sett = { a = 1 } }]',
    '[[hooks.TagAdded]]\nactions = [{ move = "A", heading = "B" }]',
    '[[hooks.TagAdded]]\ncommand = "x"\nactions = [{ move = "A" }]',
    '[runtime]\nwach = "x"',
  ])('refuses what the validator refuses: %j', (text) => {
    expect(() => parseConfig(text)).toThrow('mistake');
    expect(accepts(parseToml(text, FILE))).toBe(false);
  });
});
