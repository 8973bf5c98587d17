import { call } from '@flint/api';
import type { Upcoming } from '@flint/api/hooks';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, printTable, warn } from '../../output.ts';
import { localTime } from '../../time.ts';
import { callerOf } from './run-text.ts';

export async function upcoming(options: ListingOptions & { hook?: string; limit?: number }): Promise<void> {
  const entries = await call('hooks.upcoming', { hook: options.hook, limit: options.limit }, callerOf(options));
  if (options.json) return printJson(entries);
  if (entries.length === 0)
    return print('Nothing is coming: no schedule, no date ahead, and no run waiting out a "for".');
  printUpcoming(entries);
  const { status } = await call('runtime.status', { orDegraded: true }, callerOf(options));
  if (status === 'stopped') warn('The runtime is stopped, so none of this runs. Run `flint runtime start`.');
  if (status === 'paused') warn('The runtime is paused, so runs wait. Run `flint runtime resume`.');
}

export function printUpcoming(entries: Upcoming[]): void {
  const rows = entries.map(({ at, hook, type, path, detail }) => [
    Date.parse(at) < Date.now() ? paint('yellow', `${localTime(at)} (overdue)`) : localTime(at),
    hook,
    paint('cyan', type),
    [path, detail].filter(Boolean).join(' '),
  ]);
  printTable(['WHEN', 'HOOK', 'EVENT', 'ABOUT'], rows);
}
