import { undo } from '@flint/edits/undo/undo';
import { Journal } from '@flint/store/journal/journal';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Acting } from './acting.ts';

const FINISHING = '[[hooks.StatusChanged]]\nactions = [{ append = "Finished" }, { move = "Mesh/Done" }]\n';
const taskAt = (at: number) => `Mesh/Tasks/T${at}.md`;
const task = (at: number, count: number, status: string) =>
  `---\nstatus: ${status}\n---\n[[Mesh/Tasks/T${(at * 7 + 1) % count}]] [[T${at % 3}]]\n`;
const tasks = (count: number, status: string) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [taskAt(at), task(at, count, status)]));

/** A paused Flint with a run queued for each task. */
async function withQueuedRuns(count: number, config: string, files = {}) {
  const sim = await new Acting({ ...tasks(count, 'todo'), ...files }, config).start();
  sim.engine.pause();
  await sim.write(tasks(count, 'done'));
  expect(sim.store.queue.countQueued()).toBe(count);
  return sim;
}

/** Gives the most operations that the journal has begun together. */
function watchGroups() {
  const begin = vi.spyOn(Journal.prototype, 'begin');
  onTestFinished(() => begin.mockRestore());
  return () => Math.max(...begin.mock.calls.map(([operations]) => operations.length));
}

test('each run of a group has its own result, its own events and its own undo', async () => {
  const [count, largestGroup] = [60, watchGroups()];
  const sim = await withQueuedRuns(count, FINISHING, { 'Mesh/Done/t5.md': 'In the way\n' });
  await sim.resume();
  expect(largestGroup()).toBeGreaterThan(3);
  expect(sim.recordedRuns().flatMap(({ outcome, summary }) => (outcome === 'ok' ? [] : summary))).toEqual([
    expect.stringContaining('Mesh/Done/t5.md already exists'),
  ]);
  const linksOf = (at: number) => task(at, count, 'done').replace(/Tasks(?!\/T5\])/, 'Done');
  for (let at = 0; at < count; at++)
    expect(sim.read(at === 5 ? taskAt(at) : `Mesh/Done/T${at}.md`)).toBe(`${linksOf(at)}Finished\n`);

  const moves = sim.history().filter(({ type }) => type === 'FileRenamed');
  expect(new Set(moves.map(({ cause }) => cause.run)).size).toBe(count - 1);
  const { cause } = moves.find(({ payload }) => payload.path === 'Mesh/Done/T20.md');
  await sim.command((session) => undo(session, { run: cause.run }));
  expect([sim.read(taskAt(20)), sim.disk.has('Mesh/Done/T21.md')]).toEqual([linksOf(20), true]);
  expect(sim.read('Mesh/Done/T37.md')).toContain('[[Mesh/Tasks/T20]]');
});

test.each([
  ['nothing in the way', 10, '', {}],
  ['a concurrency', 1, 'concurrency = 1', {}],
  ['a timeout', 1, 'timeout = 30', {}],
  ['an operation hook', 1, '[[hooks."post:note:create"]]\ncommand = "true"', {}],
  ['a script that is named as an operation hook', 1, '', { 'hooks/post-create.sh': 'true\n' }],
])('with %s, runs go %i at a time', async (_, atOnce, more, files) => {
  const sim = await withQueuedRuns(10, `[[hooks.StatusChanged]]\nactions = [{ append = "Finished" }]\n${more}`, files);
  await sim.resume();
  const runningAt = (time: number) => sim.runs.filter(({ startedAt, endedAt }) => startedAt <= time && time < endedAt);
  expect(sim.runs.map(({ exit }) => exit)).toEqual(Array(10).fill(0));
  expect(Math.max(...sim.runs.map(({ startedAt }) => runningAt(startedAt).length))).toBe(atOnce);
});

test('a group makes each edit and move once, whichever step a kill cuts it off at', async () => {
  const [count, largestGroup] = [2, watchGroups()];
  const finished = Object.values(tasks(count, 'done')).map((text) => `${text.replace('Tasks', 'Done')}Finished\n`);
  let step = 0;
  for (let isKilled = true; isKilled; ) {
    const sim = await withQueuedRuns(count, FINISHING);
    let left = ++step;
    sim.beforeStep = (process, kind) => kind !== 'look' && --left === 0 && process.kill();
    await sim.resume();
    isKilled = left <= 0;
    await sim.start();
    await sim.waitForRuntime();
    const texts = finished.map((_, at) => sim.read(`Mesh/Done/T${at}.md`));
    expect([texts, sim.disk.files('Mesh').length], `step ${step}`).toEqual([finished, count]);
    sim.discard();
  }
  expect([step > 20, largestGroup() > 1]).toEqual([true, true]);
});
