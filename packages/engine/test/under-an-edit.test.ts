// Flint writes or moves a note while someone's edit of it is not reported yet.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { brief, note } from '../../../test/support/notes.ts';
import { SAVERS, Simulation } from './simulation/simulation.ts';

const [A, B] = ['Mesh/a.md', 'Mesh/b.md'];
const BY_RUN = { source: 'hook', hook: 'file it', run: 7 };
const start = () => new Simulation({ [A]: note('todo') }, '').start();
const told = async (sim, waitMs?: number) =>
  (await sim.events(waitMs))
    .filter(({ type }) => type !== 'FileChanged' && type !== 'FieldChanged')
    .map(({ type, source, payload }) => `${type} by ${source}: ${payload.frontmatter.status}`);

test.each([
  ['not been heard of', false],
  ['been made while the runtime was stopped', true],
])("an edit that has %s when Flint moves the note is not put down to the move's run", async (_, isStopped) => {
  const sim = await start();
  if (isStopped) sim.crash();
  sim.disk.write(A, note('done'));
  await sim.flintMoves(A, B, BY_RUN);
  if (isStopped) {
    await sim.wait(60_000);
    await sim.start();
  }
  expect(await told(sim)).toEqual(['FileRenamed by hook: done', 'StatusChanged by editor: done']);
});

test('a move by Flint is told at once, and the value that is being typed once it is whole', async () => {
  const sim = await start();
  await sim.save(A, note(''));
  await sim.wait(2000);
  await sim.save(A, note('la'));
  await sim.wait(500);
  await sim.flintMoves(A, B, BY_RUN);
  expect(await told(sim, 5)).toEqual(['FileRenamed by hook: todo']);
  await sim.wait(1500);
  await sim.save(B, note('lat'));
  await sim.wait(2000);
  await sim.save(B, note('later'));
  expect(await told(sim)).toEqual(['StatusChanged by editor: later']);
});

test('what the run writes after its move does not end the wait either', async () => {
  const sim = await start();
  await sim.save(A, note('to'));
  await sim.wait(500);
  await sim.flintMoves(A, B, BY_RUN);
  await sim.wait(5);
  await sim.flintWrites(B, note('to', '', 'Moved.\n'), BY_RUN);
  await sim.wait(1500);
  await sim.save(B, note('done', '', 'Moved.\n'));
  expect(await told(sim)).toEqual(['FileRenamed by hook: todo', 'StatusChanged by editor: done']);
});

test.each([
  ['Flint', 'hook', (sim) => sim.flintMoves(A, B, BY_RUN)],
  ['the editor', 'editor', (sim) => sim.disk.rename(A, B)],
])('a note that %s moves in the middle of long typing is not taken for deleted', async (_, source, move) => {
  const sim = await start();
  await sim.save(A, note('to'));
  await sim.wait(500);
  await move(sim);
  const status = 'to-be-decided-next-week';
  for (let typed = 5; typed <= status.length; typed++) {
    await sim.wait(2000);
    await sim.save(B, note(status.slice(0, typed)));
  }
  expect(await told(sim)).toEqual([`FileRenamed by ${source}: todo`, `StatusChanged by editor: ${status}`]);
});

test('whatever is done to a note between the saves of a value, that value changes once', async () => {
  const deed = fc.tuple(fc.constantFrom('write', 'write', 'move', 'rename'), fc.constantFrom(0, 2, 50, 400));
  const pause = fc.record({ saver: fc.constantFrom(...SAVERS), deeds: fc.array(deed, { maxLength: 3 }) });
  const { SEED = 1, ROUNDS = 120 } = process.env;
  await fc.assert(
    fc.asyncProperty(fc.boolean(), fc.array(pause, { minLength: 1, maxLength: 5 }), async (hasId, pauses) => {
      const sim = await new Simulation({ [A]: note('todo', hasId ? 'id: a\n' : '') }, '').start();
      await sim.wait(1000);
      let [path, count] = [A, 0];
      // Nothing tells where a note without an id went if its file, its bytes and its name are all new.
      const isTraceable = hasId || pauses.every(({ saver }) => saver !== 'vim' && saver !== 'sync');
      const type = async (status: string, saver: string) => {
        await sim.save(path, sim.disk.readText(path).replace(/^status:.*/m, `status: ${status}`), saver);
        await sim.wait(400);
      };
      for (const [at, { saver, deeds }] of pauses.entries()) {
        await type('later'.slice(0, at), saver);
        for (const [what, ms] of deeds) {
          // A run waits until the runtime knows where its note is.
          if (!sim.store.snapshot.get(path)) break;
          const next = what === 'write' ? path : `Mesh/${++count}.md`;
          if (what === 'write') await sim.flintWrites(path, `${sim.disk.readText(path)}Line ${++count}.\n`, BY_RUN);
          else if (what === 'move' || !isTraceable) await sim.flintMoves(path, next, BY_RUN);
          else sim.disk.rename(path, next);
          path = next;
          await sim.wait(ms);
        }
      }
      await type('done', 'obsidian');
      const events = (await sim.events()).filter(
        ({ type }) => !['FileRenamed', 'FileChanged', 'FieldChanged'].includes(type),
      );
      assert.equal(
        events.map((event) => `${brief(event)} by ${event.source}`).join(),
        `StatusChanged ${path} todo>done by editor`,
      );
      sim.discard();
    }),
    { seed: Number(SEED), numRuns: Number(ROUNDS), includeErrorInReport: true },
  );
});
