import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fillHistory } from '../../../../test/support/history.ts';
import { InProcess } from '../../../../test/support/in-process.ts';
import { brief, note } from '../../../../test/support/notes.ts';
import { hook } from '../../../../test/support/watched.ts';

const FLAKY = hook('StatusChanged', 'cat >> inputs.jsonl; echo out; echo err >&2; test -e mended', 'name = "flaky"');

async function afterEdit(hooks: string) {
  const flint = await InProcess.start({
    'Mesh/a.md': note('todo'),
    'Mesh/b.md': note('todo'),
    'flint-hooks.toml': hooks,
  });
  await flint.write({ 'Mesh/a.md': note('done') }).wait();
  return flint;
}

test('an empty history says what to do, and looking at it makes no state', async () => {
  const flint = InProcess.make();
  expect(await flint.flint('events')).toContain('flint runtime start');
  expect(await flint.call('events.list')).toEqual([]);
  expect(await flint.call('runs.list')).toEqual([]);
  expect(await flint.call('runs.retry', { failed: true })).toEqual({ runs: [], skipped: [], runtime: 'stopped' });
  expect(existsSync(`${flint.env.FLINT_HOME}/runtimes`)).toBe(false);
});

test('events and runs keep their JSON, and are there while the runtime is stopped', async () => {
  const flint = await afterEdit(FLAKY);
  await flint.stop();
  const [event] = await flint.call('events.list', { type: 'statuschanged' });
  expect(event).toEqual({
    ...JSON.parse(flint.read('inputs.jsonl')).event,
    seq: 3,
    change: 1,
    runs: [{ id: 1, hook: 'flaky', outcome: 'failed' }],
  });
  expect(await flint.call('runs.list', { failed: true, hook: 'flaky' })).toEqual([
    {
      id: 1,
      hook: 'flaky',
      outcome: 'failed',
      attempt: 1,
      event: { id: event.id, type: 'StatusChanged', timestamp: event.timestamp, path: 'Mesh/a.md' },
      startedAt: expect.stringMatching(/Z$/),
      durationMs: expect.any(Number),
      exitCode: 1,
      summary: 'exited with 1',
      stdout: 'out\n',
      stderr: 'err\n',
      truncated: false,
      deliveredBy: null,
      retriedAs: null,
    },
  ]);
  expect(await flint.flint('events')).toMatch(/StatusChanged +Mesh\/a.md status: todo to done +→ flaky failed/);
  expect(await flint.flint('hooks', 'runs', '1')).toMatch(/flaky +failed .*\n.*\n +stdout │ out\n +stderr │ err\n/);
  expect(await flint.refusal('runs.list', { hook: 'flaki' })).toContain('Did you mean "flaky"?');
  expect(await flint.refusal('runs.show', { run: 9 })).toContain('not_found: There is no run 9');
});

test('--note follows a note through renames and past its deletion, and no other that had its name', async () => {
  const flint = await InProcess.start({ 'Mesh/Untitled.md': note('one') });
  const move = async (from, to) => {
    renameSync(flint.path(`Mesh/${from}.md`), flint.path(`Mesh/${to}.md`));
    await flint.wait();
  };
  await move('Untitled', 'First');
  await flint.write({ 'Mesh/Untitled.md': 'Another note.\n' }).wait();
  await move('Untitled', 'Second');
  rmSync(flint.path('Mesh/Second.md'));
  await flint.wait();
  expect((await flint.call('events.list', { note: 'second' })).map(brief)).toEqual([
    'FileCreated Mesh/Untitled.md',
    'FileChanged Mesh/Untitled.md',
    'FileRenamed Mesh/Second.md Mesh/Untitled.md',
    'FileDeleted Mesh/Second.md',
  ]);
  expect((await flint.call('events.list', { note: 'Mesh/First.md' })).map(brief)).toEqual([
    'FileRenamed Mesh/First.md Mesh/Untitled.md',
  ]);
  expect(await flint.refusal('events.list', { note: 'Frist' })).toContain('Did you mean "First"?');
});

test('--since, --limit and --type choose from a long history', async () => {
  const flint = await InProcess.start();
  await flint.stop();
  fillHistory(flint.stateFile('state.db'), 200);
  const count = async (filters = {}) => (await flint.call('events.list', filters)).length;
  expect(await count()).toBe(50);
  expect(flint.told).toEqual([expect.stringContaining('The latest 50')]);
  expect(await count({ type: ['F*Changed'], since: '2000-01-01' })).toBe(400);
  expect(await count({ type: 'StatusChanged', since: '49h' })).toBe(20);
  expect((await flint.call('events.list', { limit: 2 })).map(({ seq }) => seq)).toEqual([601, 602]);
  for (const time of ['soon 1', '2026-02-31', '2026-13-01'])
    expect(await flint.refusal('events.list', { since: time })).toContain('is not a time');
  expect(await flint.refusal('events.list', { type: 'TagAded' })).toContain('Did you mean "TagAdded"?');
});

test('a retry delivers the same event at once, and --failed takes each failure once', async () => {
  const flint = await afterEdit(FLAKY);
  await flint.write({ 'Mesh/b.md': note('done') }).wait();
  const outcomes = async () => (await flint.call('runs.list')).map((run) => `${run.outcome} ${run.attempt}`);
  expect(await flint.call('runs.retry', { run: 1 })).toMatchObject({
    runs: [{ id: 3, attempt: 2 }],
    runtime: 'running',
  });
  await expect.poll(outcomes).toEqual(['failed 1', 'failed 1', 'failed 2']);
  expect(flint.lines('inputs.jsonl')[2]).toBe(flint.lines('inputs.jsonl')[0]);

  await flint.write({ mended: '' }).stop();
  const { stdout, stderr } = await flint.run(['hooks', 'retry', '--failed']);
  expect(stdout.match(/Queued run/g)).toHaveLength(2);
  expect(stderr).toContain('The runtime is stopped');
  expect(await flint.refusal('runs.retry', { run: 1 })).toContain('is still queued');
  expect((await flint.call('runs.retry', { failed: true })).runs).toEqual([]);
  await flint.start();
  await expect.poll(outcomes).toEqual(['failed 1', 'failed 1', 'failed 2', 'ok 2', 'ok 3']);
});

test('retrying any run of a batch delivers the whole batch again', async () => {
  const flint = await afterEdit(hook('"*Changed"', 'cat >> inputs.jsonl; false', 'batch = true'));
  const runs = await flint.call('runs.list');
  expect(runs.map(({ outcome }) => outcome)).toEqual(['batched', 'batched', 'failed']);
  expect((await flint.call('events.list', { type: 'FileChanged' }))[0].runs).toMatchObject([{ outcome: 'failed' }]);
  await flint.call('runs.retry', { run: runs[0].id });
  await flint.wait();
  const [first, second] = flint.lines('inputs.jsonl').map((line) => JSON.parse(line).events);
  expect(first).toHaveLength(3);
  expect(second).toEqual(first);
});

test('runs of a hook that is off, gone or part of an operation are not retried, with the reason', async () => {
  const flint = await afterEdit(FLAKY + hook('"post:*:update"', 'false', 'name = "after"'));
  await flint.call('notes.set', { note: 'b', values: { size: 2 } });
  expect((await flint.call('events.list', { type: 'post:*' })).map(({ type }) => type)).toEqual(['post:note:update']);
  expect(await flint.refusal('runs.retry', { run: 2 })).toContain('`flint note` command');
  await flint.call('hooks.setEnabled', { hook: 'flaky', enabled: false });
  expect(await flint.refusal('runs.retry', { run: 1 })).toContain('flaky is disabled');
  await flint.call('hooks.remove', { hook: 'flaky' });
  expect(await flint.call('runs.retry', { failed: true, hook: 'flaky' })).toMatchObject({
    runs: [],
    skipped: [{ id: 1, hook: 'flaky', reason: 'there is no hook named flaky any more' }],
  });
  expect(await flint.refusal('runs.retry')).toContain('Say what to retry');
});

test('a damaged database is reported with its fix', async () => {
  const flint = await InProcess.start();
  await flint.stop();
  for (const suffix of ['-wal', '-shm']) rmSync(flint.stateFile(`state.db${suffix}`), { force: true });
  writeFileSync(flint.stateFile('state.db'), 'not a database '.repeat(500));
  expect(await flint.fails('events')).toContain('flint runtime restart');
  expect((await flint.run(['doctor'])).stdout).toContain('is damaged');
});

test("an operation's event is shown with its note, and explained by its runs", async () => {
  const flint = await afterEdit(hook('"pre:*:update"', 'echo checked', 'name = "guard"'));
  await flint.call('notes.set', { note: 'b', values: { size: 2 } });
  expect(await flint.flint('events', '--type', 'pre:*')).toMatch(/pre:note:update +Mesh\/b.md \(command\) +→ guard ok/);
  const [{ id }] = await flint.call('events.list', { type: 'pre:*' });
  expect(await flint.call('hooks.explain', { event: id })).toMatchObject({
    path: 'Mesh/b.md',
    diff: [{ field: 'size', from: null, to: 2 }],
    events: [{ hooks: [], runs: [{ hook: 'guard', stdout: 'checked\n' }] }],
  });
});

test('a run that was stopped as a loop runs when it is retried, and ends the problem if it is mended', async () => {
  const stamp = 'echo run >> runs; test -e mended || echo more >> "$FLINT_NOTE_PATH"';
  const flint = await afterEdit(hook('FileChanged', stamp));
  const latest = async () => (await flint.call('runs.list', { limit: 1 }))[0];
  await expect.poll(latest, { timeout: 90_000 }).toMatchObject({ outcome: 'looped' });

  await flint.write({ runs: '' }).call('runs.retry', { run: (await latest()).id });
  await expect.poll(latest).toMatchObject({ outcome: 'looped', attempt: 1 });
  expect([flint.lines('runs'), await flint.problems()]).toEqual([['run'], ['loop']]);

  await flint.write({ mended: '' }).call('runs.retry', { run: (await latest()).id });
  await flint.wait();
  expect(await latest()).toMatchObject({ outcome: 'ok', attempt: 2 });
  expect(await flint.problems()).toEqual([]);
});
