import { runInForeground, type Started, startRuntime } from '@flint/daemon/client/start';
import { stopRuntime } from '@flint/daemon/client/stop';
import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { keepStartFailure } from '@flint/daemon/log/start-failure';
import { knownRuntimes } from '@flint/store/state-folder';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions } from '../../commands/declare.ts';
import { paint, print, warn } from '../../output.ts';
import { startProgress } from '../../progress.ts';
import { reportFailure } from '../../report-failure.ts';
import { printLogEntry } from './logs.ts';
import { targetRoot } from './target.ts';

export async function start(path: string | undefined, options: FlintOptions & { foreground?: boolean }): Promise<void> {
  const typed = path ?? options.path;
  const progress = startProgress();
  const onProgress = (notesLeft: number): void => progress.update(`Reading notes: ${notesLeft} to go`);
  if (!options.foreground) return printStarted(await startRuntime(findRoot(typed), onProgress).finally(progress.done));

  // A login service gives the real path, and may not be allowed to look at it.
  let root = typed;
  try {
    root = findRoot(typed);
    const started = await runInForeground({
      root,
      onProgress,
      onReady: (status) => printStarted({ status, wasRunning: false }),
      echo(json) {
        progress.done();
        printLogEntry(JSON.parse(json));
      },
    });
    if (started.wasRunning) printStarted(started);
  } catch (error) {
    if (root) keepStartFailure(root, error);
    reportFailure(error);
  }
  // The daemon's socket and signal handlers would keep the process alive.
  process.exit();
}

export async function stop(target: string | undefined, options: FlintOptions & { all?: boolean }): Promise<void> {
  const roots = options.all ? knownRuntimes().map(({ path }) => path) : [targetRoot(target, options)];
  const stopped = await Promise.all(roots.map(async (root) => ((await stopRuntime(root)) ? [root] : [])));
  for (const root of stopped.flat()) print('Stopped the runtime of ', root);
  if (stopped.flat().length === 0) print(options.all ? 'No runtime is running.' : 'The runtime is not running.');
}

function printStarted({ status, wasRunning }: Started): void {
  print(
    paint('green', wasRunning ? 'The runtime is already running' : 'The runtime is running'),
    ` for ${status.name}: `,
    summaryOf(status),
  );
  if (status.status === 'paused') warn('It is paused. Run `flint runtime resume` to let hooks start.');
  for (const { message, fix } of status.problems) warn(`${message}\n${fix}`);
}

function summaryOf({ notes, hooks, pid }: RuntimeStatus): string {
  return `${notes} ${notes === 1 ? 'note' : 'notes'}, ${hooks} ${hooks === 1 ? 'hook' : 'hooks'} (pid ${pid})`;
}
