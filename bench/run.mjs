// npm run bench -- [part…]. Prints Markdown tables; the method is in docs/performance.md.
import { cpus, release, totalmem } from 'node:os';
import { fileURLToPath } from 'node:url';
import { manyMoves, manyStamps, memoryWithActions, stampLatency } from './edits.mjs';
import { benchExports } from './exports.mjs';
import { peerLatency, shellLatency, TSX } from './latency.mjs';
import { endurance, flood, idleCpu, runsPerSecond } from './load.mjs';
import { lookupTimes } from './lookups.mjs';
import { run } from './measure.mjs';
import { installPeers } from './peers.mjs';
import { startTimes } from './start.mjs';
import { typescriptCases, typescriptLatency } from './typescript.mjs';
import { makeVault } from './vault.mjs';

// It adds the same time to every start of Node, which would flatter each ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

const vaults = new Map();
async function vaultOf(notes) {
  if (!vaults.has(notes)) vaults.set(notes, await makeVault(notes));
  return vaults.get(notes);
}

const shown = (cell) =>
  typeof cell === 'number'
    ? cell.toLocaleString('en', {
        maximumSignificantDigits: cell < 1000 ? 3 : 6,
        maximumFractionDigits: cell < 1000 ? 2 : 0,
        roundingPriority: 'lessPrecision',
      })
    : cell;
const table = (header, rows) =>
  console.log(
    `\n${[header, header.map(() => '---'), ...rows].map((row) => `| ${row.map(shown).join(' | ')} |`).join('\n')}`,
  );

const targets = [];
const atMost = (measure, value, limit) =>
  targets.push([measure, value, `at most ${shown(limit)}`, value <= limit ? 'met' : 'missed']);
const atLeast = (measure, value, limit) =>
  targets.push([measure, value, `at least ${shown(limit)}`, value >= limit ? 'met' : 'missed']);

const PARTS = {
  async start() {
    const rows = [];
    for (const notes of [10_000, 100_000]) {
      const { chokidar, chokidarMegabytes, first, restart, showedProgress } = await startTimes(await vaultOf(notes));
      rows.push([notes, first, showedProgress ? 'yes' : 'no', restart, chokidar, chokidarMegabytes]);
      atMost(`First start ÷ chokidar ready, ${shown(notes)} notes`, first / chokidar, 2.5);
      atMost(`Restart ÷ chokidar ready, ${shown(notes)} notes`, restart / chokidar, 1.5);
    }
    table(
      ['Notes', 'First start, ms', 'Progress shown', 'Restart, ms', 'chokidar alone ready, ms', 'chokidar alone, MB'],
      rows,
    );
  },

  async latency() {
    installPeers();
    const tiny = await shellLatency(await vaultOf(1000), ['inotifywait loop']);
    const small = await shellLatency(await vaultOf(10_000));
    const large = await shellLatency(await vaultOf(100_000));
    const cells = ({ median, p99, megabytes }) => [median, p99, megabytes];
    table(
      ['Save to shell hook', '10,000 notes: median, ms', 'p99', 'MB', '100,000 notes: median, ms', 'p99', 'MB'],
      Object.keys(small).map((name) => [name, ...cells(small[name]), ...cells(large[name])]),
    );
    table(
      ['1,000 notes: median, ms', 'p99', 'MB', 'The loop: median, ms', 'p99', 'MB'],
      [Object.values(tiny).flatMap(cells)],
    );
    atMost('Save to hook ÷ watchman', small.flint.median / small.watchman.median, 0.7);
    atMost('Save to hook ÷ nodemon', small.flint.median / small.nodemon.median, 1);
    for (const [notes, times] of [
      [1000, tiny],
      [10_000, small],
    ])
      atMost(
        `Save to hook ÷ the inotifywait loop, ${shown(notes)} notes`,
        times.flint.median / times['inotifywait loop'].median,
        1.75,
      );
    atMost('Save to hook, 100,000 ÷ 10,000 notes', large.flint.median / small.flint.median, 1.25);
    atMost('Idle memory ÷ nodemon', small.flint.megabytes / small.nodemon.megabytes, 0.75);
  },

  async stamp() {
    installPeers();
    const { action, loop, shell, node } = await stampLatency(await vaultOf(10_000));
    table(
      ['Save to the note stamped', 'Median, ms', 'The first, ms'],
      Object.entries({ action, loop, shell }).map(([name, { median, first }]) => [name, median, first]),
    );
    table(['`node -e 0`, ms'], [[node]]);
    atMost('Stamped by an action ÷ by an inotifywait loop with sed', action.median / loop.median, 2);
    atMost('Stamped by the shell recipe ÷ `node -e 0`', shell.median / node, 3);
  },

  async stamps() {
    const { flint, sed } = await manyStamps(await vaultOf(10_000));
    table(['1,000 notes stamped, ms', 'By one `sed -i` for each, ms'], [[flint, sed]]);
    atMost('1,000 notes stamped ÷ one `sed -i` for each', flint / sed, 1);
  },

  async moves() {
    const { flint, read } = await manyMoves(await vaultOf(10_000));
    await vaults.get(10_000).remove();
    vaults.delete(10_000);
    table(['1,000 linked notes moved, ms', 'One read of the vault, ms'], [[flint, read]]);
    atMost('1,000 linked notes moved ÷ one read of the vault', flint / read, 3);
  },

  async lookups() {
    const small = await lookupTimes(await vaultOf(10_000));
    const large = await lookupTimes(await vaultOf(100_000));
    const names = Object.keys(small.running);
    table(
      ['`flint note`, ms', '10,000 notes', 'Runtime stopped', '100,000 notes', 'Runtime stopped'],
      names.map((name) => [name, ...[small, large].flatMap(({ running, stopped }) => [running[name], stopped[name]])]),
    );
    for (const name of names)
      atMost(`\`note ${name}\`, 100,000 ÷ 10,000 notes`, large.running[name] / small.running[name], 2);
  },

  async memory() {
    installPeers();
    const vault = await vaultOf(10_000);
    const flint = await memoryWithActions(vault);
    const { megabytes } = await peerLatency(vault, 'nodemon');
    table(['Idle with action, task and date hooks, MB', 'nodemon, MB'], [[flint, megabytes]]);
    atMost('Idle memory with action, task and date hooks ÷ nodemon', flint / megabytes, 0.6);
  },

  async typescript() {
    const rows = [];
    for (const each of typescriptCases()) {
      const { extension, major } = each;
      const { flint, tsx } = await typescriptLatency(await vaultOf(10_000), each);
      rows.push([`.${extension}`, major, flint, tsx]);
      // Node 20 has to start a loader thread for an ES module, whoever runs it.
      if (extension === 'ts' || major !== '20')
        atMost(`Save to a .${extension} hook ÷ tsx, Node ${major}`, flint / tsx, 0.5);
    }
    table(['Script', 'Node', 'Save to its first line, ms', '`tsx file` to its first line, ms'], rows);
  },

  async idle() {
    atMost('Idle CPU, % of a core', await idleCpu(await vaultOf(10_000)), 0.5);
  },

  async flood() {
    const { storedMs, slowestStatusMs, batchRuns } = await flood(await vaultOf(10_000));
    atMost('10,000 notes changed at once: all events stored, ms', storedMs, 5000);
    atMost('The slowest `flint runtime status` meanwhile, ms', slowestStatusMs, 300);
    atMost('Runs of a batched hook for them', batchRuns, 5);
  },

  async runs() {
    const { flint, bare } = await runsPerSecond(await vaultOf(10_000));
    table(['Unbatched runs a second', 'Bare Node'], [[flint, bare]]);
    atLeast('Unbatched runs ÷ bare Node', flint / bare, 0.8);
  },

  async endurance() {
    const samples = await endurance(await vaultOf(10_000));
    table(
      ['Edits', 'Memory right after, MB', 'After 30 s of rest, MB', 'Database, MB', 'Log, MB'],
      samples.map(({ busyMemory, memory, database, log }, index) => [
        (index + 1) * 50_000,
        busyMemory,
        memory,
        database,
        log,
      ]),
    );
    atMost('Memory at rest after 200,000 ÷ after 50,000 edits', samples[3].memory / samples[0].memory, 1.1);
    atMost('Database after 200,000 ÷ after 100,000 edits', samples[3].database / samples[1].database, 1.1);
  },

  async exports() {
    const rows = await benchExports();
    table(
      ['Linked notes', 'Export build, s', 'Rebuild after an edit, s', 'Status, s', 'Progress shown'],
      rows.map((row) => [
        row.notes,
        row.buildSeconds,
        row.rebuildSeconds,
        row.statusSeconds,
        row.progressShown ? 'yes' : 'no',
      ]),
    );
    const { buildSeconds, rebuildSeconds } = rows.find(({ notes }) => notes === 10_000);
    atMost('Export of 10,000 linked notes, s', Math.max(buildSeconds, rebuildSeconds), 10);
  },

  // It shares the tests' TypeScript helpers, and prints its own lines.
  history: () => run(TSX, [fileURLToPath(new URL('history.mjs', import.meta.url))], { stdio: 'inherit' }),
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = wanted.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(', ')}.`);

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Linux ${release()}, Node ${process.version}`,
);
const removeVaults = () => Promise.all([...vaults.values()].map((vault) => vault.remove()));
process.once('SIGINT', () => removeVaults().finally(() => process.exit(130)));
try {
  for (const name of wanted) await PARTS[name]();
  table(['Measure', 'Result', 'Target', ''], targets);
} finally {
  await removeVaults();
}
