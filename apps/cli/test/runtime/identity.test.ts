import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { brief, manyNotes, note, statusEdit } from '../../../../test/support/notes.ts';
import { FLINT, REPO } from '../../../../test/support/sandbox.ts';
import { hook, untilExists, Watched } from '../../../../test/support/watched.ts';

const A = 'Mesh/a.md';
const STAMP = 'flint note set "$FLINT_NOTE_PATH" completed=yes';
const STAMPED = 'completed: yes\n';
const NEWCOMER = note('new', '', 'Another note.\n');
const whenDone = (name, command, more = '') =>
  hook('StatusChanged', command, `name = "${name}"\nmatcher = { to = "done" }\n${more}`);
const seen = (flint, line) => expect.poll(() => flint.recorded().map(brief)).toContain(line);

test('one hook stamps while another moves: every note gets both', async () => {
  const move = 'flint note move "$FLINT_NOTE_PATH" "Mesh/Done/$FLINT_NOTE_TITLE.md"';
  const flint = await Watched.start(manyNotes(4, 'todo'), whenDone('move', move) + whenDone('stamp', STAMP));
  await flint.write(manyNotes(4, 'done')).wait();
  for (const n of [0, 1, 2, 3]) expect(flint.read(`Mesh/Done/n${n}.md`)).toBe(note('done', STAMPED, `Note ${n}.\n`));
  expect(await flint.json('hooks', 'runs', '--failed')).toEqual([]);
});

test("an edit of a run's note fails once that is deleted, and leaves a newcomer alone", async () => {
  const flint = await Watched.start(
    { [A]: note('todo') },
    whenDone('stamp', `touch began; ${untilExists('go')}; ${STAMP}`),
  );
  flint.write({ [A]: note('done') });
  await expect.poll(() => flint.has('began')).toBe(true);
  rmSync(flint.path(A));
  await seen(flint, `FileDeleted ${A}`);
  await flint.write({ [A]: NEWCOMER, go: '' }).wait();
  expect(flint.read(A)).toBe(NEWCOMER);
  expect(await flint.json('hooks', 'runs', '--hook', 'stamp')).toMatchObject([
    { outcome: 'failed', stderr: expect.stringContaining('no longer exists') },
  ]);
});

test("a command's, a hook's and an editor's changes each name their source", async () => {
  const flint = await Watched.start(
    { [A]: note('todo') },
    whenDone('stamp', STAMP) + hook('FileChanged', 'echo $FLINT_SOURCE >> sources'),
  );
  await flint.flint('note', 'set', 'a', 'status=done');
  await flint.wait();
  await flint.write({ [A]: note('open', STAMPED) }).wait();
  const [run] = await flint.json('hooks', 'runs', '--hook', 'stamp');
  expect((await flint.json('events', '--type', 'FileChanged')).map(({ source, cause }) => [source, cause])).toEqual([
    ['command', undefined],
    ['hook', { hook: 'stamp', run: run.id }],
    ['editor', undefined],
  ]);
  expect(flint.lines('sources')).toEqual(['command', 'hook', 'editor']);
});

test('a start finishes the write of a killed command, and never reports its half', async () => {
  const [before, after] = ['in-progress', 'done'].map((status) => note(status, '', 'A line.\n'.repeat(20)));
  const flint = await Watched.start({ [A]: before });
  await flint.stop();
  const killed = ['-r', join(REPO, 'test/support/kill-writer.cjs'), FLINT, 'note', 'set', 'a', 'status=done'];
  for (let step = 3; flint.read(A) === before; step++)
    await flint.exec(process.execPath, killed, { env: { KILL_AT_STEP: String(step) } });
  expect(flint.read(A)).not.toBe(after);
  await (await flint.start()).expectEvents(statusEdit(A, 'in-progress', 'done'));
  expect(flint.read(A)).toBe(after);
});
