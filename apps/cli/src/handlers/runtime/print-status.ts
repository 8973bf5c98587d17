import type { RuntimeStatus } from '@flint/daemon/control/protocol';
import { type Colour, paint, print, printJson, printText } from '../../output.ts';

export const STATUS_COLOURS: Record<RuntimeStatus['status'], Colour> = {
  running: 'green',
  paused: 'yellow',
  degraded: 'yellow',
  stopped: 'red',
};

export function printStatus(status: RuntimeStatus, json = false): void {
  if (json) {
    printJson(status);
    return;
  }

  print(paint('bold', status.name), ' is ', paint(STATUS_COLOURS[status.status], status.status));
  const { path, id, pid, startedAt, eventCount, notes, hooks, queued } = status;
  const version = status.version ? `${status.version} (${status.build})` : 'older; `flint runtime start` upgrades it';
  const rows = {
    path,
    id,
    ...(pid !== null && { pid, version, started: startedAt, events: eventCount }),
    notes,
    hooks,
    queued,
  };
  for (const [label, value] of Object.entries(rows)) print(paint('dim', `  ${label.padEnd(9)}`), String(value));
  for (const { kind, message, fix } of status.problems) {
    print();
    print(paint('yellow', `Problem (${kind})`));
    printText(`${message}\n${fix}`.replace(/^/gm, '  '));
  }
}
