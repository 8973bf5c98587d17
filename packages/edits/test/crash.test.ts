// Real kills. The simulation kills a command at each of its steps, in packages/engine/test/commit.test.ts.
import { appendFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FLINT, REPO, Sandbox } from '../../../test/support/sandbox.ts';
import { Notes } from './notes.ts';

const BODY = 'A line of the body.\n'.repeat(20);
const FILES = {
  'Mesh/Note.md': `---\nstatus: todo\nold: some long value\n---\n![](p.png)\n${BODY}`,
  'Mesh/p.png': 'picture',
  'Mesh/Linking.md': `[[Mesh/Note]] and [[Note|this]]\n${BODY}`,
};

/** Runs a command until it is killed at a step. Says whether there was such a step. */
async function killAt({ flint }: Notes, step: number, args: string[]) {
  const preload = join(REPO, 'test/support/kill-writer.cjs');
  const env = { KILL_AT_STEP: String(step) };
  const { code, stderr } = await flint.exec(process.execPath, ['-r', preload, FLINT, ...args], { env });
  expect([null, 0], stderr).toContain(code);
  return code === null;
}

/** Kills a set at the first step that leaves the note neither as it was nor as it will be. */
async function cutOffSet(args: string) {
  const machine = new Sandbox();
  for (let step = 3; ; step++) {
    const notes = new Notes(FILES, machine);
    expect(await killAt(notes, step, ['note', 'set', 'Note', ...args.split(' ')])).toBe(true);
    if (notes.flint.read('Mesh/Note.md') !== FILES['Mesh/Note.md']) return notes;
  }
}

test('what is appended after a crash stays, wherever the note has gone', async () => {
  const notes = await cutOffSet('--unset old');
  appendFileSync(notes.flint.path('Mesh/Note.md'), 'Later\n');
  renameSync(notes.flint.path('Mesh/Note.md'), notes.flint.path('Mesh/Renamed.md'));
  const { stdout, stderr } = await notes.flint.run(['note', 'list']);
  expect([stdout, stderr]).toEqual([expect.stringContaining('todo'), expect.stringContaining('has now been finished')]);
  expect(notes.flint.read('Mesh/Renamed.md')).toBe(`${FILES['Mesh/Note.md'].replace(/old.*\n/, '')}Later\n`);
});

test('a save after a crash is not overwritten', async () => {
  const notes = await cutOffSet('status=in-progress');
  notes.flint.write({ 'Mesh/Note.md': notes.flint.read('Mesh/Note.md').replace('todo', 'mine') });
  expect((await notes.flint.run(['export', 'build'])).stderr).toContain('was not made');
  expect(notes.flint.read('Mesh/Note.md')).toBe(FILES['Mesh/Note.md'].replace('todo', 'mine'));
});
