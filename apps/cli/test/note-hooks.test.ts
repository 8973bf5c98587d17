import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { describe, expect, test } from 'vitest';
import { FLINT, Sandbox } from '../../../test/support/sandbox.ts';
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
  return new Sandbox().flintFolder('Hooks', { 'flint-hooks.toml': hooks.join(''), [TASK]: TEXT, log: '', ...files });
}

async function registered(hooks: string[], files = {}) {
  const flint = unregistered(hooks, files);
  await flint.flint('register');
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
    await flint.flint('note', 'set', 'A', 'status=done');
    expect(logOf(flint)).toEqual([
      'update pre:task:update (Task) 001 A done',
      'update post:task:update (Task) 001 A done',
    ]);
  });

  test('each command is its operation', async () => {
    const flint = await registered([hook('post:*:*', 'echo "$FLINT_OPERATION $FLINT_NOTE_PATH" >> log')]);
    const commands = [
      'create B',
      'tag B x',
      'move B C',
      'duplicate C D',
      'archive C',
      'delete D',
      'restore D',
      'delete D --permanent',
    ];
    for (const command of commands) await flint.flint('note', ...command.split(' '));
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
    await flint.flint('note', 'set', 'A', 'status=done', 'due=soon');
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
    expect(await flint.fails('note', 'set', 'A', 'status=done')).toMatch(reason);
    expect([flint.read(TASK), logOf(flint)]).toEqual([TEXT, []]);
    await flint.flint('note', 'set', 'A', 'status=done', '--no-hooks');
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
    expect(await flint.flint('note', 'set', 'A', 'status=done')).toContain('Signed');
    expect(flint.read(TASK)).toBe(`---\nstatus: done # why\nby: one\n---\nBody\n${body}one`);
  });

  test('a note that changes while a hook runs is left alone', async () => {
    const flint = await registered([
      hook('pre:*:*', 'echo typed >> "$FLINT_NOTE_PATH"'),
      hook('post:*:*', 'cat > post.json'),
    ]);
    expect(await flint.fails('note', 'set', 'A', 'status=done')).toContain('changed while');
    expect(await flint.fails('note', 'delete', 'A', '--permanent')).toContain('changed while');
    expect(flint.read(TASK)).toBe(`${TEXT}typed\ntyped\n`);
    expect(JSON.parse(flint.read('post.json')).event.payload).toMatchObject({ success: false, note: null });
  });

  test('a number that is taken while a hook runs is not used twice', async () => {
    const flint = await registered([hook('pre:task:create', 'flint note create Inner --type Task')]);
    expect((await flint.json('note', 'create', 'Outer', '--type', 'Task')).path).toBe('Mesh/(Task) 003 Outer.md');
  });

  test('post hooks are heard but fail nothing, and leave JSON output whole', async () => {
    const flint = await registered([
      hook('post:task:update', prints({ message: 'M1', warning: 'W1', error: 'E1' })),
      hook('post:task:update', 'echo Broken >&2; exit 1'),
    ]);
    const { code, stdout, stderr } = await flint.run(['note', 'tag', 'A', 'x', '--json']);
    expect([code, JSON.parse(stdout).changed]).toEqual([0, true]);
    expect(stderr).toMatch(/M1\nWarning: .*W1\nError: .*E1\n.*Broken\n.*exited with 1/);
  });

  test('notesToAdd are made only if the operation is', async () => {
    const notesToAdd = [{ title: 'Review', type: 'Task', frontmatter: { status: 'todo' }, body: 'Check' }];
    const flint = await registered([hook('pre:task:*', prints({ notesToAdd })), hook('pre:*:delete', 'exit 1')]);
    await flint.fails('note', 'delete', 'A', '--permanent');
    await flint.flint('note', 'tag', 'A', 'x');
    expect(readdirSync(flint.path('Mesh'))).toEqual(['(Task) 001 A.md', '(Task) 002 Review.md']);
    expect(flint.read('Mesh/(Task) 002 Review.md')).toMatch(/^---\nid: .*\nstatus: todo\n---\nCheck$/);
  });

  test('a hook that calls flint note meets the other hooks, and not itself', async () => {
    const flint = await registered([
      hook('post:*:create', 'flint note create Again --type Task'),
      logs('pre:*:create'),
    ]);
    await flint.flint('note', 'create', 'First');
    expect([readdirSync(flint.path('Mesh')).length, logOf(flint).length]).toEqual([3, 2]);
  });

  test('an async hook outlives the command', async () => {
    const command = `echo $PPID > pid; until [ -e go ]; do sleep 0.05; done; ${prints({ notesToAdd: [{ title: 'Later' }] })}`;
    const flint = await registered([hook('post:task:update', command, 'async = true')]);
    await flint.flint('note', 'tag', 'A', 'x');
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
    await flint.fails('note', 'delete', 'A', '--permanent');
    await flint.flint('runtime', 'start');
    await flint.flint('note', 'set', 'A', 'status=done');
    await flint.flint('runtime', 'wait');
    const runtimes = join(flint.env.FLINT_HOME, 'runtimes');
    const database = new Database(join(runtimes, readdirSync(runtimes)[0], 'state.db'));
    const runs = database
      .prepare('SELECT hook, type, state, stderr FROM runs JOIN events ON seq = event_seq ORDER BY hook')
      .all();
    database.close();
    expect(runs).toEqual([
      { hook: 'after', type: 'post:task:update', state: 'ok', stderr: '' },
      { hook: 'guard', type: 'pre:task:delete', state: 'failed', stderr: 'No\n' },
      { hook: 'watcher', type: 'StatusChanged', state: 'ok', stderr: '' },
    ]);
  });

  test('Ctrl-C ends the hook too', async () => {
    const flint = await registered([hook('pre:*:*', 'echo $$ >> log; exec sleep 600')]);
    const command = spawn(process.execPath, [FLINT, 'note', 'delete', 'A'], { cwd: flint.root, env: flint.env });
    await expect.poll(() => logOf(flint)).toHaveLength(1);
    command.kill('SIGINT');
    expect(await once(command, 'exit')).toEqual([null, 'SIGINT']);
    await expect
      .poll(async () => (await flint.exec('ps', ['-o', 'stat=', '-p', logOf(flint)[0]])).stdout)
      .toMatch(/^Z|^$/);
    expect(flint.read(TASK)).toBe(TEXT);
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
    flint.env.PATH += `:${flint.path('bin')}`;
    const { code, stdout, stderr } = await flint.run(['note', 'list', '--json', '--type', 'note', '--status', 'todo']);
    expect([code, flint.read('Mesh/N.md')]).toEqual([0, note(...names)]);
    return { flint, stderr, shown: JSON.parse(stdout)[0] };
  }

  test('chain in key order, from hooks/ or PATH, and cannot change the path', async () => {
    const { flint, shown } = await listed('loud', 'one', 'nested');
    expect(shown).toMatchObject({ path: 'Mesh/N.md', title: 'N!1', status: 'TODO' });
    expect(await flint.flint('note', 'show', 'N')).toMatch(/^N!1 .*status: TODO\n---\nBody/s);
    expect(await flint.json('note', 'show', 'N', '--no-plugins')).toMatchObject({ title: 'N', status: 'todo' });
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
    const { shown, stderr } = await listed('one', name);
    expect([shown.title, stderr]).toEqual(['N', expect.stringContaining(message)]);
  });
});

test('a Flint that is not registered runs no script', async () => {
  const files = { 'hooks/flint-x.sh': 'echo x >> log; cat', 'Mesh/N.md': '---\n"!x": 1\n---\n' };
  const flint = unregistered([logs('post:task:update')], files);
  expect(await flint.fails('note', 'tag', 'A', 'x')).toContain('flint register');
  await flint.flint('note', 'tag', 'N', 'x');
  flint.write({ 'hooks/pre-launch.sh': 'echo launch >> log' });
  expect(await flint.fails('note', 'tag', 'N', 'y')).toContain('flint register');
  const { code, stdout, stderr } = await flint.run(['note', 'list']);
  expect([code, stdout]).toEqual([0, expect.stringContaining('Mesh/N.md')]);
  expect(stderr).toMatch(/Hooks were not run.*\nPlug-ins were not run/);
  expect([flint.read(TASK), logOf(flint)]).toEqual([TEXT, []]);
});
