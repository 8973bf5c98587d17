// Kills the runtime with SIGKILL at random moments while a hook edits many notes, then checks that every edit is there
// exactly once. Each note appends a line to one log or, with --groups, moves, which its runs do in groups.
//   npm run soak:actions -- [--groups] [--notes 400] [--kills 60] [--seed 1]
import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { scratchFlint } from './scratch-flint.mjs';
import { seededRandom } from './seeded-random.mjs';

const number = (value) => ({ type: 'string', default: String(value) });
const { values } = parseArgs({
  options: { groups: { type: 'boolean' }, notes: number(400), kills: number(60), seed: number(1) },
});
const [notes, mostKills, seed] = [values.notes, values.kills, values.seed].map(Number);
const random = seededRandom(seed);
const COUNT = '{ set = { count = "{{ frontmatter.count | plus: 1 }}" } }';
const HOOK = values.groups
  ? `actions = [${COUNT}, { move = "Mesh/Done" }]`
  : `concurrency = 4\nactions = [{ append = "- {{ note.title }}", note = "Mesh/Log.md" }, ${COUNT}]`;

const flint = await scratchFlint('Soak');
const titles = Array.from({ length: notes }, (_, n) => `n${n}`);
const bodyOf = (n, folder) => `Note ${n} follows [[${folder}/n${(n * 7 + 1) % notes}]].`;
const saveAll = (status) => {
  for (const [n, title] of titles.entries())
    flint.write(`Mesh/${title}.md`, `---\nstatus: ${status}\n---\n${bodyOf(n, 'Mesh')}\n`);
};
const done = join(flint.root, 'Mesh/Done');
/** The titles of the notes that have been moved or logged. */
function finished() {
  if (values.groups) return existsSync(done) ? readdirSync(done).map((name) => name.slice(0, -3)) : [];
  return flint.lines('Mesh/Log.md').map((line) => line.slice(2));
}

/** Each daemon gets a random share of the work, so that the kills are spread over all of it. */
async function crashRepeatedly() {
  let kills = 0;
  for (; kills < mostKills && finished().length < notes; kills++) {
    const goal = Math.min(finished().length + 1 + random(Math.ceil(notes / mostKills)), notes);
    await flint.flint('runtime', 'start');
    const deadline = Date.now() + 30_000;
    while (finished().length < goal && Date.now() < deadline) await sleep(2);
    await sleep(random(10));
    process.kill(flint.daemonPid(), 'SIGKILL');
  }
  return kills;
}

try {
  saveAll('todo');
  flint.write('flint-hooks.toml', `[[hooks.StatusChanged]]\n${HOOK}\n`);
  await flint.flint('runtime', 'start');
  await flint.flint('runtime', 'stop');
  saveAll('done');
  const kills = await crashRepeatedly();
  await flint.flint('runtime', 'start');
  await flint.flint('runtime', 'wait');

  assert.deepEqual(finished().sort(), titles.toSorted());
  const folder = values.groups ? 'Mesh/Done' : 'Mesh';
  for (const [n, title] of titles.entries())
    assert.deepEqual(flint.lines(`${folder}/${title}.md`), [
      '---',
      'status: done',
      'count: 1',
      '---',
      bodyOf(n, folder),
    ]);
  const runs = JSON.parse(await flint.flint('hooks', 'runs', '--since', '1d', '--json'));
  assert.equal(runs.filter(({ outcome }) => outcome === 'ok').length, notes);
  const cutOff = runs.filter(({ outcome }) => outcome === 'interrupted').length;
  console.log(`${kills} kills cut off ${cutOff} runs; each of ${notes} notes had its actions once`);
} finally {
  await flint.remove();
}
