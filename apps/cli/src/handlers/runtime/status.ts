import { listRuntimes } from '@flint/daemon/client/running';
import { runtimeStatus } from '@flint/daemon/client/status';
import { messageOf } from '@flint/files/error';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, printTable, warn } from '../../output.ts';
import { EXIT } from '../../report-failure.ts';
import { printStatus, STATUS_COLOURS } from './print-status.ts';
import { targetRoot } from './target.ts';

export async function showStatus(target: string | undefined, options: ListingOptions): Promise<void> {
  const status = await runtimeStatus(targetRoot(target, options));
  if (status.status === 'stopped') process.exitCode = EXIT.stopped;
  printStatus(status, options.json);
}

export async function showList(options: ListingOptions): Promise<void> {
  const runtimes = await listRuntimes((error) => warn(messageOf(error)));
  if (options.json) return printJson(runtimes);
  if (runtimes.length === 0) return print('No runtime is running. Start one with `flint runtime start`.');
  printTable(
    ['ID', 'NAME', 'STATUS', 'PID', 'NOTES', 'QUEUED', 'PATH'],
    runtimes.map(({ id, name, status, pid, notes, queued, path }) => [
      id,
      name,
      paint(STATUS_COLOURS[status], status),
      ...[pid, notes, queued].map(String),
      path,
    ]),
  );
}
