import { chmodSync, readdirSync } from 'node:fs';
import { registerFlint } from '@flint/workspace/registry';
import { describe, expect, test, vi } from 'vitest';
import { InProcess } from '../../../test/support/in-process.ts';
import { isAlive } from '../../../test/support/watched.ts';

const TASK = 'Mesh/(Task) 001 A.md';
const TEXT = '---\nstatus: todo # why\n---\nBody\n';

const hook = (on: string, command: string, keys = '') =>
  `[[hooks."${on}"]]\ncommand = ${JSON.stringify(command)}\n${keys}\n`;
const logs = (on: string, word = on, keys = '') => hook(on, `echo '${word}' >> log`, keys);
const prints = (reply: object) => `echo '${JSON.stringify(reply)}'`;
/** A script that prints what a function makes of its input. */
const script = (answer: string) =>
  `console.log(JSON.stringify((${answer})(JSON.parse(require('fs').readFileSync(0, 'utf8')))))`;

function unregistered(hooks: string[], files = {}) {
  return InProcess.make({ 'flint-hooks.toml': hooks.join(''), [TASK]: TEXT, log: '', ...files });
}

async function registered(hooks: string[], files = {}) {
  const flint = unregistered(hooks, files);
  await registerFlint(flint.root);
  return flint;
}

const logOf = (flint) => flint.read('log').split('\n').slice(0, -1);

describe('operation hooks', () => {
  test('get the envelope and the variables', async () => {
    const flint = await registered([
      hook(
        '*:task:update',
        'cat > $FLINT_PHASE.json; echo "$FLINT_OPERATION $FLINT_EVENT $FLINT_NOTE_TITLE $FLINT_TO" >> log',
      ),
    ]);
    await flint.flint('note', 'set', 'A', 'status=done');
    const envelope = (phase: string, more = {}) => ({
      flint: { path: flint.root },
      event: {
        id: expect.any(String),
        type: `${phase}:task:update`,
        timestamp: expect.any(String),
        source: 'command',
        payload: {
          phase,
          itemType: 'task',
          operation: 'update',
          arguments: ['note', 'set', 'A', 'status=done'],
          path: TASK,
          title: '(Task) 001 A',
          oldPath: TASK,
          newPath: TASK,
          original: { frontmatter: { status: 'todo' }, body: 'Body\n' },
          note: { frontmatter: { status: 'done' }, body: 'Body\n' },
          ...more,
        },
      },
    });
    expect(JSON.parse(flint.read('pre.json'))).toEqual(envelope('pre'));
    expect(JSON.parse(flint.read('post.json'))).toEqual(envelope('post', { success: true }));
    await flint.call('notes.set', { note: 'A', values: { status: 'done' } });
    expect(logOf(flint)).toEqual([
      'update pre:task:update (Task) 001 A done',
      'update post:task:update (Task) 001 A done',
    ]);
  });

  test('each command is its operation', async () => {
    const flint = await registered([hook('post:*:*', 'echo "$FLINT_OPERATION $FLINT_NOTE_PATH" >> log')]);
    const calls = [
      ['create', { title: 'B' }],
      ['tag', { note: 'B', tags: 'x' }],
      ['move', { note: 'B', to: 'C' }],
      ['duplicate', { note: 'C', title: 'D' }],
      ['archive', { note: 'C' }],
      ['delete', { note: 'D' }],
      ['restore', { note: 'D' }],
      ['delete', { note: 'D', permanent: true }],
    ];
    for (const [verb, input] of calls) await flint.call(`notes.${verb}`, input);
    expect(logOf(flint)).toEqual([
      'create Mesh/B.md',
      'update Mesh/B.md',
      'move Mesh/C.md',
      'duplicate Mesh/D.md',
      'archive Mesh/Archive/C.md',
      'soft-delete Mesh/D.md',
      'restore Mesh/D.md',
      'delete Mesh/D.md',
    ]);
  });

  test('run most specific first, between the cli hooks, where their matchers allow', async () => {
    const flint = await registered(
      [
        ...['*:*:*', 'pre:*:update', 'pre:task:*', 'pre:task:update', 'pre:note:update'].map((on) => logs(on)),
        logs('post:task:update', 'to done', 'matcher = { field = "status", from = "todo", to = "done" }'),
        logs('post:task:update', 'never', 'matcher = { field = "due", to = "done" }'),
        logs('post:task:update', 'never', 'matcher = "Other/**"'),
        logs('post:task:update', 'never', 'enabled = false'),
        hook('*:cli:*', 'echo $FLINT_EVENT >> log'),
      ],
      { 'hooks/pre-update_my label (1).py': 'open("log", "a").write("file\\n")' },
    );
    await flint.call('notes.set', { note: 'A', values: { status: 'done', due: 'soon' } });
    expect(logOf(flint)).toEqual([
      ...['pre:cli:launch', 'post:cli:launch'],
      ...['pre:task:update', 'pre:*:update', 'pre:task:*', 'file', '*:*:*', 'to done', '*:*:*'],
      ...['pre:cli:exit', 'post:cli:exit'],
    ]);
  });

  test.each([
    ['pre:task:update', 'echo Not today >&2; exit 1', /exited with 1\.\n {2}Not today/],
    ['pre:task:update', `${prints({ error: 'Needs an owner' })}; exit 2`, /Needs an owner/],
    ['pre:task:update', './hooks/missing.sh', /was not found/],
    ['pre:task:update', 'sleep 600', /timed out after 0.2 s/, 'timeout = 0.2'],
    ['pre:task:update', prints({ note: { frontmatter: [] } }), /note.frontmatter should be an object/],
    ['pre:task:update', prints({ note: { status: 'x' } }), /only "frontmatter" and "body"/],
    ['pre:task:update', `echo '{"note": {'`, /not one valid JSON object/],
    ['pre:cli:launch', 'echo Closed; exit 1', /Closed/],
  ])('%s blocks with %s', async (on, command, reason, keys?) => {
    const flint = await registered([hook(on, command, keys), logs('pre:*:*'), logs('post:*:*')]);
    expect(await flint.refusal('notes.set', { note: 'A', values: { status: 'done' } })).toMatch(reason);
    expect([flint.read(TASK), logOf(flint)]).toEqual([TEXT, []]);
    await flint.call('notes.set', { note: 'A', values: { status: 'done' }, hooks: false });
    expect([flint.read(TASK), logOf(flint)]).toEqual([TEXT.replace('todo', 'done'), []]);
  });

  test('amendments chain, and rewrite only what they change, however long the note', async () => {
    const body = 'long '.repeat(50_000);
    const flint = await registered([], {
      [TASK]: TEXT + body,
      'hooks/pre-update_1.cjs': script('({ event: { payload: { note } } }) => (note.frontmatter.by = "one", { note })'),
      'hooks/pre-update_2.cjs': script(
        '({ event: { payload: { note } } }) => ({ note: { body: note.body + note.frontmatter.by }, message: "Signed" })',
      ),
    });
    await flint.call('notes.set', { note: 'A', values: { status: 'done' } });
    expect(flint.told).toEqual(['Signed']);
    expect(flint.read(TASK)).toBe(`---\nstatus: done # why\nby: one\n---\nBody\n${body}one`);
  });

  test('a note that changes while a hook runs is left alone', async () => {
    const flint = await registered([
      hook('pre:*:*', 'echo typed >> "$FLINT_NOTE_PATH"'),
      hook('post:*:*', 'cat > post.json'),
    ]);
    expect(await flint.refusal('notes.set', { note: 'A', values: { status: 'done' } })).toContain('changed while');
    expect(await flint.refusal('notes.delete', { note: 'A', permanent: true })).toContain('changed while');
    expect(flint.read(TASK)).toBe(`${TEXT}typed\ntyped\n`);
    expect(JSON.parse(flint.read('post.json')).event.payload).toMatchObject({ success: false, note: null });
  });

  test('a number that is taken while a hook runs is not used twice', async () => {
    const flint = await registered([hook('pre:task:create', 'flint note create Inner --type Task')]);
    expect((await flint.call('notes.create', { title: 'Outer', type: 'Task' })).path).toBe('Mesh/(Task) 003 Outer.md');
  });

  test('notesToAdd are made only if the operation is', async () => {
    const notesToAdd = [{ title: 'Review', type: 'Task', frontmatter: { status: 'todo' }, body: 'Check' }];
    const flint = await registered([hook('pre:task:*', prints({ notesToAdd })), hook('pre:*:delete', 'exit 1')]);
    await flint.refusal('notes.delete', { note: 'A', permanent: true });
    await flint.call('notes.tag', { note: 'A', tags: 'x' });
    expect(readdirSync(flint.path('Mesh'))).toEqual(['(Task) 001 A.md', '(Task) 002 Review.md']);
    expect(flint.read('Mesh/(Task) 002 Review.md')).toMatch(/^---\nid: .*\nstatus: todo\n---\nCheck$/);
  });

  test('a hook that calls flint note meets the other hooks, and not itself', async () => {
    const flint = await registered([
      hook('post:*:create', 'flint note create Again --type Task'),
      logs('pre:*:create'),
    ]);
    await flint.call('notes.create', { title: 'First' });
    expect([readdirSync(flint.path('Mesh')).length, logOf(flint).length]).toEqual([3, 2]);
  });

  test('an async hook outlives the command', async () => {
    const command = `echo $PPID > pid; until [ -e go ]; do sleep 0.05; done; ${prints({ notesToAdd: [{ title: 'Later' }] })}`;
    const flint = await registered([hook('post:task:update', command, 'async = true')]);
    await flint.call('notes.tag', { note: 'A', tags: 'x' });
    expect(flint.has('Mesh/Later.md')).toBe(false);
    flint.write({ go: '' });
    await expect.poll(() => flint.has('Mesh/Later.md')).toBe(true);
    await expect.poll(() => isAlive(Number(flint.read('pid')))).toBe(false);
  });

  test('runs are in the history, with or without a runtime', async () => {
    const flint = await registered([
      hook('pre:*:delete', 'echo No >&2; exit 1', 'name = "guard"'),
      logs('post:*:update', 'operation', 'name = "after"'),
      logs('StatusChanged', 'event', 'name = "watcher"'),
    ]);
    await flint.refusal('notes.delete', { note: 'A', permanent: true });
    await flint.flint('runtime', 'start');
    await flint.call('notes.set', { note: 'A', values: { status: 'done' } });
    await flint.flint('runtime', 'wait');
    const runs = (await flint.call('runs.list'))
      .map(({ hook, event, outcome, stderr }) => ({ hook, type: event.type, state: outcome, stderr }))
      .sort((a, b) => a.hook.localeCompare(b.hook));
    expect(runs).toEqual([
      { hook: 'after', type: 'post:task:update', state: 'ok', stderr: '' },
      { hook: 'guard', type: 'pre:task:delete', state: 'failed', stderr: 'No\n' },
      { hook: 'watcher', type: 'StatusChanged', state: 'ok', stderr: '' },
    ]);
  });
});

describe('display plug-ins', () => {
  const note = (...names: string[]) =>
    `---\n${names.map((name) => `"!${name}": on\n`).join('')}status: todo\n---\nBody\n`;
  const PLUGINS = {
    'hooks/flint-one.cjs': script('(note) => ({ ...note, path: "elsewhere", title: note.title + "1" })'),
    'hooks/flint-skip.cjs': script('(note) => (delete note.frontmatter["!one"], note)'),
    'hooks/flint-fails.sh': 'echo Sorry >&2; exit 1',
    'hooks/flint-prose.sh': 'echo Hello',
    'hooks/flint-nested.sh': 'flint note show N --json',
    'bin/flint-loud': `#!/bin/sh\nsed 's/todo/TODO/; s/"title":"[^"]*/&!/'`,
  };

  async function listed(...names: string[]) {
    const flint = await registered([], { ...PLUGINS, 'Mesh/N.md': note(...names) });
    chmodSync(flint.path('bin/flint-loud'), 0o755);
    vi.stubEnv('PATH', `${process.env.PATH}:${flint.path('bin')}`);
    const [shown] = await flint.call('notes.list', { type: 'note', status: 'todo' });
    expect(flint.read('Mesh/N.md')).toBe(note(...names));
    return { flint, shown };
  }

  test('chain in key order, from hooks/ or PATH, and cannot change the path', async () => {
    const { flint, shown } = await listed('loud', 'one', 'nested');
    expect(shown).toMatchObject({ path: 'Mesh/N.md', title: 'N!1', status: 'TODO' });
    expect((await flint.call('notes.showText', { note: 'N' })).text).toContain('status: TODO\n---\nBody');
    expect(await flint.call('notes.show', { note: 'N', plugins: false })).toMatchObject({ title: 'N', status: 'todo' });
  });

  test('one may remove a later key', async () => {
    expect((await listed('skip', 'one', 'loud')).shown.title).toBe('N!');
  });

  test.each([
    ['fails', 'Sorry'],
    ['prose', 'did not print a JSON object'],
    ['absent', 'was not found'],
    ['one; touch x', 'only a-z, 0-9'],
  ])('when %s, the original is shown', async (name, message) => {
    const { shown, flint } = await listed('one', name);
    expect([shown.title, flint.told.join()]).toEqual(['N', expect.stringContaining(message)]);
  });
});

test('a Flint that is not registered runs no script', async () => {
  const files = { 'hooks/flint-x.sh': 'echo x >> log; cat', 'Mesh/N.md': '---\n"!x": 1\n---\n' };
  const flint = unregistered([logs('post:task:update')], files);
  expect(await flint.refusal('notes.tag', { note: 'A', tags: 'x' })).toContain('flint register');
  await flint.call('notes.tag', { note: 'N', tags: 'x' });
  flint.write({ 'hooks/pre-launch.sh': 'echo launch >> log' });
  expect(await flint.refusal('notes.tag', { note: 'N', tags: 'y' })).toContain('flint register');
  expect(await flint.call('notes.list')).toHaveLength(2);
  expect(flint.told.join('\n')).toMatch(/Hooks were not run.*\nPlug-ins were not run/);
  expect([flint.read(TASK), logOf(flint)]).toEqual([TEXT, []]);
});
