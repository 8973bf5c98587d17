// How long commands and the dashboard take with a full history.
import { join } from 'node:path';
import { scratchFlint } from '../scripts/scratch-flint.mjs';
import { launchChromium } from '../test/support/chromium.ts';
import { fillHistory } from '../test/support/history.ts';

const HOOKS = { backup: 'FileChanged', notify: 'StatusChanged', index: 'FieldChanged' };
const SAVES = 33_333;
const ROUNDS = 5;

async function measure(label, work) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const started = performance.now();
    await work(round);
    times.push(performance.now() - started);
  }
  console.log(`${String(Math.round(times.sort((a, b) => a - b)[ROUNDS >> 1])).padStart(6)} ms  ${label}`);
}

const scratch = await scratchFlint('History');
const { flint } = scratch;
let browser;
try {
  for (const [name, on] of Object.entries(HOOKS)) await flint('hooks', 'add', on, 'true', '--name', name);
  scratch.write('Mesh/Tasks/Task 7.md', '---\nstatus: todo\n---\n');
  await flint('runtime', 'start');
  const { id } = JSON.parse(await flint('runtime', 'status', '--json'));
  await flint('runtime', 'stop');
  fillHistory(join(scratch.env.FLINT_HOME, 'runtimes', id, 'state.db'), SAVES, Object.keys(HOOKS));
  await flint('runtime', 'start');
  const [event] = JSON.parse(await flint('events', '--json'));

  console.log(`\n${3 * SAVES} events and as many runs; the median of ${ROUNDS}`);
  for (const args of [
    ['hooks', 'list'],
    ['events'],
    ['events', '--note', 'Task 7'],
    ['events', '--type', 'TagAdded'],
    ['hooks', 'runs', '--failed'],
    ['hooks', 'explain', event.id],
    ['doctor'],
  ]) {
    await measure(`flint ${args.join(' ')}`, () => flint(...args));
  }

  const { url, token, page: address } = JSON.parse(await flint('dashboard', '--port', '0', '--no-open', '--json'));
  const routes = ['events', 'events?search=nothing', 'events?runs=any', 'events?runs=failed', `events/${event.id}`];
  for (const route of [...routes, 'runs?hook=nothing', 'activity', 'activity?period=month']) {
    const request = { headers: { Authorization: `Bearer ${token}` } };
    await measure(`GET ${route}`, async () => (await fetch(`${url}/runtimes/${id}/${route}`, request)).json());
  }

  browser = await launchChromium();
  const page = await browser.newPage();
  const shown = (selector, text = '') =>
    page.waitForFunction(([all, part]) => document.querySelector(all)?.textContent.includes(part), [selector, text]);
  await measure('page: load to the first rows', async () => {
    await page.goto('about:blank');
    await page.goto(address);
    await shown('.save');
  });
  await measure('page: save a note to its row', (round) => {
    scratch.write('Mesh/Tasks/Task 7.md', `---\nstatus: round-${round}\n---\n`);
    return shown('.save', `→ round-${round}`);
  });
} finally {
  await browser?.close();
  await flint('server', 'stop');
  await scratch.remove();
}
