import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { creation, note, statusEdit } from '../../../../test/support/notes.ts';
import { hook, RECORDER, Watched } from '../../../../test/support/watched.ts';

const payloads = (events) => events.map(({ type, payload }) => [type, payload]);

test('a hook gets one line of JSON and its variables, in the root', async () => {
  const path = 'Mesh/(Task) 7 Ship.md';
  const flint = await Watched.start(
    { [path]: note('todo', 'id: abc\n') },
    hook('StatusChanged', 'cat > input; env > variables'),
  );
  await flint.write({ [path]: note('done', 'id: abc\n') }).wait();
  const [line, ...more] = flint.lines('input');
  const { event } = JSON.parse(line);
  expect([JSON.parse(line), more]).toEqual([
    {
      event: {
        id: expect.stringMatching(/^[0-9a-f-]{36}$/),
        type: 'StatusChanged',
        timestamp: new Date(event.timestamp).toISOString(),
        source: 'editor',
        payload: expect.any(Object),
      },
      note: { path, exists: true },
      flint: { path: flint.root },
    },
    [],
  ]);
  expect(
    flint
      .lines('variables')
      .filter((each) => /^FLINT_(?!HOME|RUN|NODE)/.test(each))
      .sort(),
  ).toEqual([
    'FLINT_ATTEMPT=1',
    'FLINT_EVENT=StatusChanged',
    `FLINT_EVENT_ID=${event.id}`,
    'FLINT_FIELD=status',
    'FLINT_FROM=todo',
    'FLINT_NOTE_ID=abc',
    `FLINT_NOTE_PATH=${path}`,
    'FLINT_NOTE_TITLE=(Task) 7 Ship',
    'FLINT_NOTE_TYPE=task',
    `FLINT_ROOT=${flint.root}`,
    'FLINT_SOURCE=editor',
    'FLINT_STATUS=done',
    'FLINT_TO=done',
  ]);
});

test('agent sessions and connections, in folders that appear later', async () => {
  const flint = await Watched.start();
  const session = (status) => ({
    '.flint/sessions/s1.json': JSON.stringify({ id: 'run-1', status, model: 'm', prompt: 'Tidy up' }),
  });
  const agent = { sessionId: 'run-1', model: 'm', goal: 'Tidy up' };
  expect(payloads(await flint.write(session('active')).events(1))).toEqual([
    ['AgentStart', { ...agent, status: 'active' }],
  ]);
  await flint.write(session('in-progress')).expectEvents([]);
  await flint.write({ '.flint/sessions/s1.json': '{"status": "fai' }).expectEvents([]);
  expect(payloads(await flint.write(session('failed')).events(1))).toEqual([
    ['AgentComplete', { ...agent, status: 'failed' }],
  ]);
  await flint.write({ '.flint/sessions/s2.json': '{"status": "active"}' }).expectEvents(['AgentStart s2']);

  const path = 'Connections/Other/con-other.md';
  flint.write({ [path]: 'No frontmatter.\n', 'Connections/Other/readme.md': 'Not one.\n' });
  expect(payloads(await flint.events(1))).toEqual([
    ['ConnectionReceived', { from: 'Other', subject: 'Connection Event', path }],
  ]);
  flint.write({ [path]: '---\nname: Named\nsubject: Hello\n---\nNo frontmatter.\n' });
  expect(payloads(await flint.events(1))).toEqual([['ConnectionReceived', { from: 'Named', subject: 'Hello', path }]]);
});

test('an adopted vault is watched whole, less what is always ignored', async () => {
  const flint = Watched.make({ 'Notes/a.md': note('todo') });
  for (const made of ['flint.toml', 'flint-hooks.toml', 'Mesh']) rmSync(flint.path(made), { recursive: true });
  await flint.flint('init', '--here');
  await flint.write({ 'flint-hooks.toml': `${flint.read('flint-hooks.toml')}\n${RECORDER}` }).start();
  const ignored = [
    '.obsidian/x.md',
    '.trash/x.md',
    'node_modules/x/x.md',
    'Notes/.#a.md',
    'Notes/a.sync-conflict-20260102-030405-ABC.md',
    'Notes/a.txt',
  ];
  flint.write({
    ...Object.fromEntries(ignored.map((path) => [path, note('x')])),
    'Notes/a.md': note('done'),
    'top.md': note('new'),
  });
  await flint.expectEvents([...statusEdit('Notes/a.md', 'todo', 'done'), ...creation('top.md', 'new')]);
});

test('a reload takes effect for the very next edit; a mistake keeps the last good hooks', async () => {
  const flint = await Watched.start({ 'Mesh/a.md': note('a') });
  flint.write({ 'flint-hooks.toml': hook('StatusChanged', 'echo $FLINT_TO >> runs'), 'Mesh/a.md': note('b') });
  await expect.poll(() => flint.lines('runs')).toEqual(['b']);

  await flint.write({ 'flint-hooks.toml': hook('StatusChange', 'true'), 'Mesh/a.md': note('c') }).wait();
  expect(await flint.status()).toMatchObject({ status: 'running', hooks: 1, problems: [{ kind: 'config' }] });
  expect(await flint.log()).toContain('last good configuration stays');
  expect(flint.lines('runs')).toEqual(['b', 'c']);
});

test('changing what is watched invents neither new notes nor deletions', async () => {
  const flint = await Watched.start({ 'Mesh/a.md': note('a'), 'Mesh/Old/b.md': note('b'), 'Other/c.md': note('c') });
  await flint
    .write({ 'flint-hooks.toml': `${RECORDER}[runtime]\nwatch = ["Mesh", "Other"]\nignore = ["Old"]\n` })
    .expectEvents([]);
  await flint
    .write({ 'Mesh/Old/b.md': note('x'), 'Other/c.md': note('x') })
    .expectEvents(statusEdit('Other/c.md', 'c', 'x'));
  await flint.stop();
  await flint.write({ 'flint-hooks.toml': RECORDER, 'Mesh/a.md': note('y') }).start();
  await flint.expectEvents(statusEdit('Mesh/a.md', 'a', 'y'));
  expect((await flint.status()).notes).toBe(2);
});
