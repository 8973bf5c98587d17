import { messageOf } from '@flint/files';
import { listRuntimes, type RuntimeStatus, runtimeStatus } from '@flint/runtime';
import type { ListingOptions } from '../../commands/declare.ts';
import { type Colour, paint, print, printJson, printTable, printText, warn } from '../../output.ts';
import { EXIT } from '../../report-failure.ts';
import { targetRoot } from './target.ts';

const COLOURS: Record<RuntimeStatus['status'], Colour> = {
  running: 'green',
  paused: 'yellow',
  degraded: 'yellow',
  stopped: 'red',
};

export async function showStatus(target: string | undefined, options: ListingOptions): Promise<void> {
  const status = await runtimeStatus(targetRoot(target, options));
  if (status.status === 'stopped') process.exitCode = EXIT.stopped;
  if (options.json) return printJson(status);

  print(paint('bold', status.name), ' is ', paint(COLOURS[status.status], status.status));
  const { path, id, pid, startedAt, eventCount, notes, hooks, queued } = status;
  const rows = { path, id, ...(pid !== null && { pid, started: startedAt, events: eventCount }), notes, hooks, queued };
  for (const [label, value] of Object.entries(rows)) print(paint('dim', `  ${label.padEnd(9)}`), String(value));
  for (const { kind, message, fix } of status.problems) {
    print();
    print(paint('yellow', `Problem (${kind})`));
    printText(`${message}\n${fix}`.replace(/^/gm, '  '));
  }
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
      paint(COLOURS[status], status),
      ...[pid, notes, queued].map(String),
      path,
    ]),
  );
}
