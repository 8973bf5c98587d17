import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InProcess } from '../../../../test/support/in-process.ts';
import { brief, note } from '../../../../test/support/notes.ts';
import { hook } from '../../../../test/support/watched.ts';

const HOOKS = [
  hook('StatusChanged', 'touch ran; echo fired', 'name = "done"\nmatcher = { to = "done" }'),
  hook('StatusChanged', 'true', 'name = "review"\nmatcher = { to = "review" }'),
  hook('StatusChanged', 'true', 'name = "off"\nenabled = false'),
  hook('TagAdded', 'true', 'name = "urgent"\nmatcher = { tag = "urgent", where = { size = 2 } }'),
  hook('FileDeleted', 'true', 'name = "gone"'),
].join('');
const TASK = 'Mesh/(Task) 001 Fix it.md';
const make = (files = {}) => InProcess.make({ [TASK]: note('todo', 'size: 1\n'), 'flint-hooks.toml': HOOKS, ...files });

test('explain names the key, the expected and the actual value, and runs and writes nothing', async () => {
  const flint = make();
  const edit = { note: 'Fix it', values: { status: 'done' }, tag: ['urgent'] };
  const explanation = await flint.call('hooks.explain', edit);
  const { path, diff, events, notices } = explanation;
  expect({ path, diff, notices }).toEqual({
    path: TASK,
    diff: [
      { field: 'status', from: 'todo', to: 'done' },
      { field: 'tags', from: null, to: ['urgent'] },
    ],
    notices: [expect.stringContaining('The runtime is stopped')],
  });
  const miss = (hook, key, expected, actual) => ({
    hook,
    fires: false,
    key,
    expected,
    actual,
    reason: expect.any(String),
  });
  expect(events[1]).toEqual({
    id: null,
    timestamp: null,
    type: 'StatusChanged',
    payload: expect.objectContaining({ from: 'todo', to: 'done' }),
    runs: [],
    hooks: [
      miss('urgent', 'event', 'TagAdded', 'StatusChanged'),
      { hook: 'done', fires: true, reason: 'to matches "done"' },
      miss('review', 'to', 'review', 'done'),
      miss('off', 'enabled', true, false),
      miss('gone', 'event', 'FileDeleted', 'StatusChanged'),
    ],
  });
  const args = ['hooks', 'explain', 'Fix it', '--set', 'status=done', '--tag', 'urgent'];
  expect(await flint.json(...args)).toEqual(explanation);
  const text = await flint.flint(...args);
  expect(text).toContain('✗ urgent does not fire: where.size: expected 2, actual 1');
  expect(text).toContain('gone: it waits for FileDeleted');
  expect(flint.has('ran')).toBe(false);
  expect(flint.read(TASK)).toBe(note('todo', 'size: 1\n'));
});

test('what explain foresees is what the runtime does, and an event id tells it afterwards', async () => {
  const flint = await make().start();
  const foreseen = await flint.call('hooks.explain', {
    note: TASK,
    values: { status: 'done', size: 2 },
    tag: 'urgent',
  });
  await flint.write({ [TASK]: note('done', 'size: 2\ntags: [urgent]\n') }).wait();
  await flint.stop();
  const [{ id }] = await flint.call('events.list', { type: 'TagAdded' });
  const real = await flint.call('hooks.explain', { event: id.slice(0, 8) });
  expect(real.diff).toEqual(foreseen.diff);
  expect(real.events.map((event) => [event.payload, event.runs.map((run) => run.hook)])).toEqual(
    foreseen.events.map((event) => [event.payload, event.hooks.filter((each) => each.fires).map((each) => each.hook)]),
  );

  await flint.call('hooks.setEnabled', { hook: 'off', enabled: true });
  await flint.call('hooks.remove', { hook: 'done' });
  const text = await flint.flint('hooks', 'explain', id);
  expect(text).toMatch(/done fired: run \d ok .*\n +stdout │ fired/);
  expect(text).toMatch(/urgent fired: run \d ok .*\n +fits: tag matches "urgent", where.size matches 2\n/);
  expect(text).toContain('off did not run, but would now');
});

test.each([
  ['Elsewhere/a.md', 'it is outside Mesh'],
  ['Mesh/Drafts/a.md', 'it matches [runtime] ignore'],
  ['Mesh/a.sync-conflict-20260102-030405-ABC.md', 'it is a conflict copy'],
  ['Mesh/a.txt', 'only .md files count'],
])('explain says why %s gives no event', async (path, why) => {
  const flint = make({ [path]: note('todo'), 'flint-hooks.toml': '[runtime]\nignore = ["Drafts"]\n' });
  expect(await flint.call('hooks.explain', { note: path, values: { status: 'done' } })).toMatchObject({
    events: [],
    notices: [expect.stringContaining(why)],
  });
});

test('explain knows sessions, connection files and symlinks as the runtime does', async () => {
  const flint = make({
    '.flint/sessions/one.json': '{"status": "active"}',
    'Connections/Other/con-other.md': 'Hello.\n',
    'Elsewhere/a.md': note('todo'),
  });
  symlinkSync('../Elsewhere', flint.path('Mesh/Linked'));
  const explain = (path) => flint.call('hooks.explain', { note: path, values: { status: 'complete' } });
  expect((await explain('.flint/sessions/one.json')).events.map(brief)).toEqual(['AgentComplete one']);
  expect((await explain('con-other')).events).toMatchObject([{ type: 'ConnectionReceived' }]);
  expect(await explain('Mesh/Linked/a.md')).toMatchObject({
    events: [],
    notices: [expect.stringContaining('symlinks')],
  });
});

test('explain points at broken frontmatter, unquoted tags, and a change that is none', async () => {
  const flint = make({ 'Mesh/broken.md': note('[todo'), 'Mesh/hash.md': note('todo', 'tags: #urgent\n') });
  const broken = await flint.call('hooks.explain', { note: 'broken', values: { status: 'done' } });
  expect(broken.events.map(brief)).toEqual(['FileChanged Mesh/broken.md']);
  expect(broken.notices[0]).toContain('Mesh/broken.md, line 2');
  expect((await flint.call('hooks.explain', { note: 'hash' })).notices[0]).toContain('#urgent is a YAML comment');
  expect(await flint.flint('hooks', 'explain', 'Fix it', '--set', 'status=TODO')).toContain('changes no property');
  expect(await flint.refusal('hooks.explain', { subject: 'deadbeef' })).toContain(
    'not_found: There is no event or note',
  );
  expect(await flint.refusal('hooks.explain', { event: 'deadbeef' })).toContain('not_found: There is no such event');
  for (const input of [{}, { note: 'hash', event: 'deadbeef' }, { event: '' }, { note: 'hash', values: 'x' }])
    expect(await flint.refusal('hooks.explain', input)).toMatch(/^invalid_input/);
});

test.each([
  ['FileCreated', ''],
  ['FileDeleted', 'tag = "proj/*", where = { size = 3 }'],
  ['FileRenamed', 'status = "todo"'],
  ['StatusChanged', 'from = "", to = ["done", "dropped"]'],
  ['FieldChanged', 'field = "due"'],
  ['TagAdded', 'tag = "#urgent", path = "*(Task)*"'],
  ['TagRemoved', ''],
  ['"Agent*"', 'status = "failed"'],
  ['ConnectionReceived', ''],
  ['RuntimeStop', ''],
  ['"pre:task:update"', 'to = "done"'],
  ['"post:cli:exit"', ''],
])('test gives a hook on %s { %s } an event that it wants', async (on, matcher) => {
  const flint = make({
    'flint-hooks.toml': hook(on, 'cat; echo $FLINT_EVENT >&2', `name = "it"\nmatcher = { ${matcher} }`),
  });
  const result = await flint.call('hooks.test', { hook: 'it' });
  expect({ ...result, stdout: JSON.parse(result.stdout) }).toEqual({
    hook: 'it',
    event: expect.objectContaining({ id: expect.any(String) }),
    matches: true,
    outcome: 'ok',
    exitCode: 0,
    summary: 'exited with 0',
    stdout: {
      event: result.event,
      flint: { path: flint.root },
      note: /^(File|Status|Field|Tag)/.test(on)
        ? { path: result.event.payload.path, exists: on !== 'FileDeleted' }
        : undefined,
    },
    stderr: `${result.event.type}\n`,
    truncated: false,
    durationMs: expect.any(Number),
  });
  expect(await flint.call('runs.list')).toEqual([]);
});

test('test hands a hook a real note only when it is named', async () => {
  const stamp = hook(
    'StatusChanged',
    'echo "$FLINT_NOTE_TITLE $FLINT_TO" | tee -a "$FLINT_NOTE_PATH"',
    'name = "stamp"\nmatcher = { to = "done" }',
  );
  const flint = make({ 'flint-hooks.toml': stamp });
  const before = flint.read(TASK);
  expect(await flint.flint('hooks', 'test', 'stamp')).toContain('stdout │ (Task) 001 Fix it done');
  expect(flint.read(TASK)).toBe(before);
  expect(flint.read(`.flint/hook-test/${TASK}`)).toBe(`${note('done', 'size: 1\n')}(Task) 001 Fix it done\n`);
  await flint.call('hooks.test', { hook: 'stamp', subject: 'Fix it' });
  expect(flint.read(TASK)).toBe(`${before}(Task) 001 Fix it done\n`);
});

test('test takes the note from init only when no other fits', async () => {
  const first = 'Mesh/(System) Flint Init.md';
  const flint = make({ [first]: note('todo', 'size: 2\n') });
  const sampleFor = async (name) => (await flint.call('hooks.test', { hook: name })).event.payload.path;
  expect(await sampleFor('review')).toBe(`.flint/hook-test/${TASK}`);
  expect(await sampleFor('urgent')).toBe(`.flint/hook-test/${first}`);
});

test('test replays a past event, warns of a miss, and fails as the hook does', async () => {
  const flint = await make().start();
  await flint.write({ [TASK]: note('doing') }).wait();
  const [{ id }] = await flint.call('events.list', { type: 'StatusChanged' });
  expect(await flint.call('hooks.test', { hook: 'done', subject: id })).toMatchObject({
    event: { id },
    matches: false,
    stdout: 'fired\n',
  });
  const keys = { name: 'slow', command: 'sleep 60', timeout: 0.1, matcher: 'Other/' };
  await flint.call('hooks.add', { on: 'FileChanged', keys });
  expect(await flint.run(['hooks', 'test', 'slow', 'Fix it'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('slow timed out'),
    stderr: expect.stringContaining('would not run for this event: path: expected "Other/"'),
  });
});
