// Flint writes or moves a note while someone's edit of it is not reported yet.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { brief, note } from '../../../test/support/notes.ts';
import { SAVERS, Simulation } from './simulation/simulation.ts';

const [A, B] = ['Mesh/a.md', 'Mesh/b.md'];
const BY_RUN = { source: 'hook', hook: 'file it', run: 7 };
const start = () => new Simulation({ [A]: note('todo') }, '').start();
const told = (sim, waitMs?: number) =>
  sim
    .events(waitMs)
    .filter(({ type }) => type !== 'FileChanged' && type !== 'FieldChanged')
    .map(({ type, source, payload }) => `${type} by ${source}: ${payload.frontmatter.status}`);

test.each([
  ['not been heard of', false],
  ['been made while the runtime was stopped', true],
])("an edit that has %s when Flint moves the note is not put down to the move's run", (_, isStopped) => {
  const sim = start();
  if (isStopped) sim.crash();
  sim.disk.write(A, note('done'));
  sim.journal.move(A, B, BY_RUN);
  if (isStopped) sim.wait(60_000).start();
  expect(told(sim)).toEqual(['FileRenamed by hook: done', 'StatusChanged by editor: done']);
});

test('a move by Flint is told at once, and the value that is being typed once it is whole', () => {
  const sim = start().save(A, note('')).wait(2000).save(A, note('la')).wait(500);
  sim.journal.move(A, B, BY_RUN);
  expect(told(sim, 5)).toEqual(['FileRenamed by hook: todo']);
  sim.wait(1500).save(B, note('lat')).wait(2000).save(B, note('later'));
  expect(told(sim)).toEqual(['StatusChanged by editor: later']);
});

test('what the run writes after its move does not end the wait either', () => {
  const sim = start().save(A, note('to')).wait(500);
  sim.journal.move(A, B, BY_RUN);
  sim.wait(5).journal.write(B, note('to', '', 'Moved.\n'), BY_RUN);
  sim.wait(1500).save(B, note('done', '', 'Moved.\n'));
  expect(told(sim)).toEqual(['FileRenamed by hook: todo', 'StatusChanged by editor: done']);
});

test.each([
  ['Flint', 'hook', (sim) => sim.journal.move(A, B, BY_RUN)],
  ['the editor', 'editor', (sim) => sim.disk.rename(A, B)],
])('a note that %s moves in the middle of long typing is not taken for deleted', (_, source, move) => {
  const sim = start().save(A, note('to')).wait(500);
  move(sim);
  const status = 'to-be-decided-next-week';
  for (let typed = 5; typed <= status.length; typed++) sim.wait(2000).save(B, note(status.slice(0, typed)));
  expect(told(sim)).toEqual([`FileRenamed by ${source}: todo`, `StatusChanged by editor: ${status}`]);
});

test('whatever is done to a note between the saves of a value, that value changes once', () => {
  const deed = fc.tuple(fc.constantFrom('write', 'write', 'move', 'rename'), fc.constantFrom(0, 2, 50, 400));
  const pause = fc.record({ saver: fc.constantFrom(...SAVERS), deeds: fc.array(deed, { maxLength: 3 }) });
  const { SEED = 1, ROUNDS = 300 } = process.env;
  fc.assert(
    fc.property(fc.boolean(), fc.array(pause, { minLength: 1, maxLength: 5 }), (hasId, pauses) => {
      const sim = new Simulation({ [A]: note('todo', hasId ? 'id: a\n' : '') }, '').start().wait(1000);
      let [path, count] = [A, 0];
      // Nothing tells where a note without an id went if its file, its bytes and its name are all new.
      const isTraceable = hasId || pauses.every(({ saver }) => saver !== 'vim' && saver !== 'sync');
      const type = (status: string, saver: string) =>
        sim.save(path, sim.disk.readText(path).replace(/^status:.*/m, `status: ${status}`), saver).wait(400);
      for (const [at, { saver, deeds }] of pauses.entries()) {
        type('later'.slice(0, at), saver);
        for (const [what, ms] of deeds) {
          // A run waits until the runtime knows where its note is.
          if (!sim.store.snapshot.get(path)) break;
          const next = what === 'write' ? path : `Mesh/${++count}.md`;
          if (what === 'write') sim.journal.write(path, `${sim.disk.readText(path)}Line ${++count}.\n`, BY_RUN);
          else if (what === 'move' || !isTraceable) sim.journal.move(path, next, BY_RUN);
          else sim.disk.rename(path, next);
          path = next;
          sim.wait(ms);
        }
      }
      type('done', 'obsidian');
      const events = sim.events().filter(({ type }) => !['FileRenamed', 'FileChanged', 'FieldChanged'].includes(type));
      assert.equal(
        events.map((event) => `${brief(event)} by ${event.source}`).join(),
        `StatusChanged ${path} todo>done by editor`,
      );
      sim.discard();
    }),
    { seed: Number(SEED), numRuns: Number(ROUNDS), includeErrorInReport: true },
  );
});
