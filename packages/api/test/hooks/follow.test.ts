import { expect, test } from 'vitest';
import { fillHistory } from '../../../../test/support/history.ts';
import { InProcess } from '../../../../test/support/in-process.ts';
import { brief, note, statusEdit } from '../../../../test/support/notes.ts';

async function first(count: number, events) {
  const taken = [];
  for await (const event of events) if (taken.push(event) === count) break;
  return taken;
}

test('following may begin before the runtime has ever run, and misses nothing before the first read', async () => {
  const flint = InProcess.make({ 'Mesh/a.md': note('todo') });
  const [all, statuses] = await Promise.all([{}, { type: 'status*' }].map((only) => flint.call('events.follow', only)));
  await flint.start();
  flint.write({ 'Mesh/a.md': note('done') });
  expect((await first(4, all)).map(brief)).toEqual(['RuntimeStart', ...statusEdit('Mesh/a.md', 'todo', 'done')]);
  expect((await first(1, statuses)).map(brief)).toEqual(['StatusChanged Mesh/a.md todo>done']);
});

test('past events come first only when they are asked for, and an abort or a return ends the wait', async () => {
  const flint = await InProcess.start();
  await flint.stop();
  fillHistory(flint.stateFile('state.db'), 200);
  const seqs = async (count, input) => (await first(count, await flint.call('events.follow', input))).map((e) => e.seq);
  expect(await seqs(2, { limit: 2 })).toEqual([601, 602]);
  expect(await seqs(2, { after: 7 })).toEqual([8, 9]);
  expect(await seqs(602, { since: '2000-01-01' })).toEqual(Array.from({ length: 602 }, (_, at) => at + 1));

  const stop = new AbortController();
  const [aborted, left] = await Promise.all(
    [{ signal: stop.signal }, {}].map((caller) => flint.call('events.follow', {}, caller)),
  );
  const waiting = [aborted.next(), left.next()];
  stop.abort();
  await left.return();
  expect(await Promise.all(waiting)).toMatchObject([{ done: true }, { done: true }]);
  expect(await flint.refusal('events.follow', { type: 'TagAded' })).toMatch(/^invalid_input: .*"TagAdded"/);
});
