import { askForIndex } from '@flint/daemon/client/requests';
import { perform } from '@flint/edits/perform';
import { planMoveInto, planRename } from '@flint/edits/plan/moves';
import { messageOf } from '@flint/files/error';
import { Journal } from '@flint/store/journal/journal';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { manyNotes } from '../../../test/support/notes.ts';
import { linkingBody, linkingValue, TITLES } from '../../../test/support/random-links.ts';
import { snapshot } from '../../../test/support/snapshot.ts';
import { Watched } from '../../../test/support/watched.ts';

const pick = fc.constantFrom;
const meshOf = (flint: Watched) => snapshot(flint.path('Mesh'));

type Move = { to?: string; title?: string };

/** Two Flints with the same notes. One writes moves as a group, and the other one by one. */
async function twins(files: Record<string, string>) {
  const [together, inTurn] = [Watched.make(files), Watched.make(files)];
  await together.write({ 'flint-hooks.toml': '' }).start();
  await together.wait();
  const carryOut = ({ root }: Watched, [path, { to, title }]: [string, Move], usesIndex = false) => {
    const askRuntime = usesIndex ? askForIndex(root) : undefined;
    const session = { root, askRuntime, hooks: [], origin: { source: 'command' }, tell: () => {} };
    const plan = (places) =>
      title ? planRename(places, { path }, title) : planMoveInto(places, { path }, { path: to });
    return perform(session, plan).then(({ relinked, problems }) => ({ relinked, problems }), messageOf);
  };
  return {
    paths: () => Object.keys(meshOf(inTurn)).flatMap((path) => (path.endsWith('.md') ? `Mesh/${path}` : [])),
    async expectSameEnd(byNote: Record<string, Move>) {
      const moves = Object.entries(byNote);
      vi.stubEnv('FLINT_HOME', inTurn.env.FLINT_HOME);
      const expected = [];
      for (const move of moves) expected.push(await carryOut(inTurn, move));
      vi.stubEnv('FLINT_HOME', together.env.FLINT_HOME);
      const outcomes = await Promise.all(moves.map((move) => carryOut(together, move, true)));
      expect([outcomes, meshOf(together)], JSON.stringify(byNote)).toEqual([expected, meshOf(inTurn)]);
    },
  };
}

test('random moves that are written as a group end as they would one by one', async () => {
  const seed = Number(process.env.SEED ?? 1);
  const titles = [...TITLES, ...Array.from({ length: 20 }, (_, at) => `Lone ${at}`)];
  const path = fc.tuple(pick('Mesh', 'Mesh/a', 'Mesh/a/b'), pick(...titles)).map((parts) => `${parts.join('/')}.md`);
  const text = fc.tuple(linkingValue, linkingBody).map(([value, body]) => `---\nrelated: ${value}\n---\n${body}`);
  // A name in escapes may be any note's, so that every move would read that note.
  const plainText = text.filter((each) => !each.includes('\\u'));
  const flints = await twins(Object.fromEntries(fc.sample(fc.tuple(path, plainText), { seed, numRuns: 50 })));
  const begin = vi.spyOn(Journal.prototype, 'begin');
  onTestFinished(() => begin.mockRestore());

  const move = fc.record({
    which: fc.nat(),
    to: pick('Mesh', 'Mesh/a', 'Mesh/a/b', 'Mesh/new', 'Mesh/new/deep'),
    title: fc.option(pick(...titles), { freq: 2, nil: undefined }),
  });
  const numRuns = Number(process.env.ROUNDS ?? 8);
  for (const moves of fc.sample(fc.array(move, { minLength: 8, maxLength: 8 }), { seed, numRuns })) {
    const paths = flints.paths();
    await flints.expectSameEnd(Object.fromEntries(moves.map((each) => [paths[each.which % paths.length], each])));
  }
  expect(begin.mock.calls.filter(([operations]) => operations.length > 1).length).toBeGreaterThan(numRuns / 2);
});

test('so do moves of which the first changes what the second meets', async () => {
  const plain = ['a/One', 'a/Two', 'a/Plan', 'b/Plan (conflicted copy)', 'a/Twin', 'b/Twin', 'c/Taken'];
  const flints = await twins({
    ...Object.fromEntries(plain.map((path) => [`Mesh/${path}.md`, `${path}\n`])),
    'Mesh/a/Linking.md': '[[Twin]]\n',
  });
  const into = (folder: string) => ({ to: `Mesh/${folder}` });
  await flints.expectSameEnd({ 'Mesh/a/One.md': into('new'), 'Mesh/a/Two.md': into('NEW') });
  await flints.expectSameEnd({ 'Mesh/a/Plan.md': into('c'), 'Mesh/b/Plan (conflicted copy).md': into('c') });
  await flints.expectSameEnd({ 'Mesh/b/Twin.md': into('c'), 'Mesh/a/Linking.md': into('c') });
  await flints.expectSameEnd({ 'Mesh/c/Taken.md': into('b'), 'Mesh/c/Plan.md': { title: 'Taken' } });
});

test("the runtime's thread for actions writes queued runs as a group", async () => {
  const config = '[[hooks.StatusChanged]]\nactions = [{ append = "Finished" }, { move = "Mesh/Done" }]\n';
  const flint = await Watched.start({ ...manyNotes(60, 'todo'), 'flint-hooks.toml': config });
  await flint.flint('runtime', 'pause');
  flint.write(manyNotes(60, 'done'));
  await expect.poll(async () => (await flint.status()).queued).toBe(60);
  await flint.flint('runtime', 'resume');
  await flint.wait();
  for (const [path, text] of Object.entries(manyNotes(60, 'done', 'Mesh/Done')))
    expect(flint.read(path)).toBe(`${text}Finished\n`);
  // The operations of a group have one time in the journal.
  const times = (await flint.json('undo', '--list')).map(({ time }) => time);
  expect(Math.max(...times.map((time) => times.filter((other) => other === time).length))).toBeGreaterThan(3);
});

test('namesakes that are moved and then renamed do not meet on the way', async () => {
  const files = Object.fromEntries(
    ['a', 'b', 'c'].map((id) => [`Mesh/${id}/Note.md`, `---\nid: ${id}\nstatus: done\n---\n`]),
  );
  const config =
    '[[hooks.StatusChanged]]\nname = "file"\nactions = [{ move = "Mesh/Done" }, { rename = "{{ frontmatter.id }}" }]';
  const flint = Watched.make(files).write({ 'flint-hooks.toml': config });
  // Before the first start, when the runtime knows none of the notes.
  await flint.flint('hooks', 'run', 'file', '--all');
  await flint.start();
  await flint.wait();
  expect(Object.keys(snapshot(flint.path('Mesh/Done')))).toEqual(['a.md', 'b.md', 'c.md']);
});
