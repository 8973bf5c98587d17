// How long the runtime takes to start.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { BUILT_FLINT } from '../scripts/scratch-flint.mjs';
import { median, repeat, timed } from './measure.mjs';

const REPO = fileURLToPath(new URL('..', import.meta.url));
const CHOKIDAR = `import { watch } from 'chokidar';
const start = performance.now();
watch(process.argv[1], { ignoreInitial: true }).on('ready', () => {
  console.log(JSON.stringify([performance.now() - start, process.memoryUsage().rss / 2 ** 20]));
  process.exit();
});`;

const node = (args, options) => promisify(execFile)(process.execPath, args, options);

/** Flint's times are of the whole command; chokidar's leaves out the start of Node and of its own code. */
export async function startTimes(vault) {
  let showedProgress = false;
  const startAndStop = async () => {
    const ms = await timed(async () => {
      const { stderr } = await node([BUILT_FLINT, 'runtime', 'start'], { cwd: vault.root, env: vault.env });
      showedProgress ||= stderr.includes('Reading notes');
    });
    await vault.flint('runtime', 'stop');
    return ms;
  };
  // In turn, so that a busy moment costs each alike.
  const rounds = await repeat(5, async () => {
    const alone = await node(['--input-type=module', '-e', CHOKIDAR, vault.mesh], { cwd: REPO });
    vault.forgetState();
    return [...JSON.parse(alone.stdout), await startAndStop(), await startAndStop()];
  });
  const [chokidar, chokidarMegabytes, first, restart] = rounds[0].map((_, column) =>
    median(rounds.map((round) => round[column])),
  );
  return { chokidar, chokidarMegabytes, first, restart, showedProgress };
}
