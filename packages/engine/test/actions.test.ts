import { expect, test } from 'vitest';
import { note } from '../../../test/support/notes.ts';
import { Acting } from './acting.ts';

const onDone = (actions: string, more = '') =>
  `[[hooks.StatusChanged]]\nname = "h"\nmatcher = { to = "done" }\n${more}\nactions = [${actions}]\n`;
const LOG = '{ append = "- {{ note.title }}", note = "Mesh/Log.md" }';
const outcomes = (run) => [run.outcome, ...run.actions.map(({ action, outcome }) => `${action} ${outcome}`)];

async function start(config: string, files = {}) {
  const commands = { count: 0, areHeld: false };
  const sim = new Acting({ 'Mesh/A.md': note('todo'), ...files }, config, {
    *counted() {
      commands.count++;
      while (commands.areHeld) yield 100;
    },
  });
  await sim.start();
  return { sim, commands };
}

test('a retry goes on at the failed action, even of an edited hook; after a success it starts afresh', async () => {
  const { sim, commands } = await start(onDone(`${LOG}, { run = "counted" }, { move = "Elsewhere" }`));
  const editsOf = ({ id }) => sim.store.actions.attemptsWith(id).flatMap((attempt) => sim.journal.ofRun(attempt));
  await sim.write({ 'Mesh/A.md': note('done') });
  const [failed] = sim.recordedRuns();
  expect(outcomes(failed)).toEqual(['failed', 'append ok', 'run ok', 'move failed']);
  expect(failed.summary).toMatch(
    /action 3 \(move\): Elsewhere\/A.md is not among the Flint's notes. Choose a place in Mesh/,
  );

  const mended = `{ set = { a = 1 } }, ${LOG}, { run = "counted" }, { move = "Mesh/Done" }`;
  await sim.write({ 'flint-hooks.toml': onDone(mended) });
  const second = await sim.retry(failed.id);
  expect(outcomes(second)).toEqual(['ok', 'set ok', 'append earlier', 'run earlier', 'move ok']);
  expect(editsOf(second)).toHaveLength(3);

  const third = await sim.retry(second.id);
  expect(outcomes(third)).toEqual(['ok', 'set unchanged', 'append ok', 'run ok', 'move unchanged']);
  expect([sim.read('Mesh/Log.md'), commands.count]).toEqual(['- A\n- A\n', 2]);
  expect(editsOf(third)).toHaveLength(1);
});

test('actions follow a note that moves, and leave a newcomer with its name alone', async () => {
  const config = onDone('{ run = "counted" }, { set = { seen = true } }', 'concurrency = 2');
  const { sim, commands } = await start(config, { 'Mesh/B.md': note('todo', 'b: 1\n') });
  commands.areHeld = true;
  await sim.write({ 'Mesh/A.md': note('done'), 'Mesh/B.md': note('done', 'b: 1\n') });
  expect(commands.count).toBe(2);
  sim.disk.rename('Mesh/A.md', 'Mesh/Moved.md');
  sim.disk.remove('Mesh/B.md');
  expect(await sim.briefs()).toContain('FileDeleted Mesh/B.md');
  commands.areHeld = false;
  await sim.write({ 'Mesh/A.md': 'New A\n', 'Mesh/B.md': 'New B\n' });
  expect(['Moved', 'A', 'B'].map((name) => sim.read(`Mesh/${name}.md`))).toEqual([
    note('done', 'seen: true\n'),
    'New A\n',
    'New B\n',
  ]);
  expect(sim.recordedRuns({ failed: true })).toMatchObject([
    { summary: expect.stringContaining('Mesh/B.md no longer exists') },
  ]);
});

test("a batch edits each event's note and does its other actions once, when no note has failed", async () => {
  const config = onDone(`{ move = "Mesh/Done" }, ${LOG}, { run = "counted" }`, 'batch = true\ndebounce = 0.3');
  const others = { 'Mesh/B.md': note('todo'), 'Mesh/C.md': note('todo'), 'Mesh/Done/B.md': 'Taken\n' };
  const { sim, commands } = await start(config, others);
  const logged = () => sim.read('Mesh/Log.md').match(/.+/g).sort();
  await sim.write(Object.fromEntries([...'ABC'].map((name) => [`Mesh/${name}.md`, note('done', `of: ${name}\n`)])));
  expect([logged(), commands.count, sim.read('Mesh/Done/B.md')]).toEqual([['- A', '- C'], 0, 'Taken\n']);
  sim.disk.remove('Mesh/Done/B.md');
  await sim.wait(12_000);
  await sim.retry(sim.recordedRuns({ failed: true })[0].id);
  expect([logged(), commands.count]).toEqual([['- A', '- B', '- C'], 1]);
});

test('actions go on under the last good configuration, also for events without a note', async () => {
  const atStart = '[[hooks.RuntimeStart]]\nactions = [{ create = "Mesh/Started", body = "{{ event.type }}" }]\n';
  const { sim } = await start(atStart + onDone(LOG));
  await sim.write({ 'flint-hooks.toml': '[[broken' });
  await sim.write({ 'Mesh/A.md': note('done') });
  expect([sim.read('Mesh/Started.md'), sim.read('Mesh/Log.md')]).toEqual(['RuntimeStart\n', '- A\n']);
});
