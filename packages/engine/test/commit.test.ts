import { perform } from '@flint/edits/perform';
import { planUpdate } from '@flint/edits/plan/update';
import { recoverNotes } from '@flint/edits/recovery';
import { undo } from '@flint/edits/undo/undo';
import { describe, expect, test } from 'vitest';
import { Simulation } from './simulation/simulation.ts';

const N = 'Mesh/Note.md';
const setting = (change) => (session) => perform(session, (places) => planUpdate(places, 'Note', change));
const moving = (target: string) => (session) =>
  perform(session, (places) => {
    const source = places.read(N);
    return { operation: 'move', source, target, text: source.text };
  });

describe('a command that is killed', () => {
  const BODY = 'A line of the body.\n'.repeat(20);
  const FILES = {
    [N]: `---\nstatus: todo\nold: some long value\n---\n![](p.png)\n${BODY}`,
    'Mesh/p.png': 'picture',
    'Mesh/Linking.md': `[[Mesh/Note]] and [[Note|this]]\n${BODY}`,
  };
  /** Every file with its text, and every folder. */
  const meshOf = ({ disk }: Simulation) =>
    JSON.stringify([
      disk
        .files('Mesh')
        .toSorted()
        .map((path) => [path, disk.readText(path)]),
      disk.list('Mesh').flatMap((entry) => (entry.isDirectory() ? entry.name : [])),
    ]);

  test.each([
    ['a set that grows the note', setting((all) => ({ ...all, status: 'in-progress' })), 8],
    ['a set that shrinks it', setting(({ old: _, ...others }) => others), 7],
    ['a move with links', moving('Mesh/Sub/N.md'), 15],
  ])('leaves %s whole or not made, whichever step is its last', async (_, work, leastSteps) => {
    const whole = new Simulation(FILES);
    const before = meshOf(whole);
    await whole.command(work);
    const after = meshOf(whole);
    const ends: string[] = [];
    for (let step = 1; ; step++) {
      const sim = new Simulation(FILES);
      const inode = sim.disk.inodeAt('Mesh/Linking.md');
      let left = step;
      sim.beforeStep = (process, kind) => kind !== 'look' && --left === 0 && process.kill();
      await sim.command(work);
      if (left > 0) break;
      if (![before, after].includes(meshOf(sim))) expect(sim.journal.writesAt(N).at(-1).isFinished).toBe(false);
      await sim.command(({ world }) => recoverNotes('/flint', world));
      const isMade = [...sim.journal.newestFirst()].length === 1;
      expect(meshOf(sim), `step ${step}`).toBe(isMade ? after : before);
      expect(sim.disk.inodeAt('Mesh/Linking.md')).toBe(inode);
      ends.push(isMade ? 'made' : 'not');
      if (isMade) await sim.command((session) => undo(session, {}));
      expect(meshOf(sim), `undo after step ${step}`).toBe(before);
      sim.discard();
    }
    expect(ends.length).toBeGreaterThanOrEqual(leastSteps);
    expect(ends.join(' ')).toMatch(/^(not )+made( made)*$/);
  });
});

describe('a note in the middle of a save', () => {
  const TEXT = '---\nstatus: todo\n---\nFirst line\nSecond line\n';
  const finish = setting((all) => ({ ...all, status: 'done' }));

  test.each([0, 10, 25])('is waited for, cut at %i, also where the system names no writers', async (cut) => {
    const sim = new Simulation({ [N]: TEXT });
    sim.namesWriters = false;
    sim.disk.write(N, TEXT.slice(0, cut));
    sim.after(200, () => sim.disk.write(N, TEXT));
    await sim.command(finish);
    expect(sim.disk.readText(N)).toBe(TEXT.replace('todo', 'done'));
  });

  test('is waited for by a move to which it links', async () => {
    const sim = new Simulation({ [N]: TEXT, 'Mesh/l.md': '[[Note]]\n' });
    sim.disk.write('Mesh/l.md', '');
    sim.after(200, () => sim.disk.write('Mesh/l.md', 'New [[Note]]\n'));
    await sim.command(moving('Mesh/m.md'));
    expect(sim.disk.readText('Mesh/l.md')).toBe('New [[m]]\n');
  });

  test('is waited for when the editor has moved it aside', async () => {
    const sim = new Simulation({ [`${N}~`]: TEXT });
    sim.after(60, () => sim.disk.write(N, TEXT));
    await sim.command(finish);
    expect(sim.disk.readText(N)).toBe(TEXT.replace('todo', 'done'));
  });
});
