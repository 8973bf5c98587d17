import { statusWithoutFail } from '@flint/api/hooks/overview';
import { listUpcoming, type Upcoming } from '@flint/api/hooks/upcoming';
import { findRoot } from '@flint/workspace/root';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, printTable, warn } from '../../output.ts';
import { localTime } from '../../time.ts';

const DEFAULT_LIMIT = 20;
const LARGEST_LIMIT = 10_000;

export async function upcoming(options: ListingOptions & { hook?: string; limit?: number }): Promise<void> {
  const root = findRoot(options.path);
  const entries = await listUpcoming(root, Math.min(options.limit ?? DEFAULT_LIMIT, LARGEST_LIMIT), options.hook);
  if (options.json) return printJson(entries);
  if (entries.length === 0)
    return print('Nothing is coming: no schedule, no date ahead, and no run waiting out a "for".');
  printUpcoming(entries);
  const { status } = await statusWithoutFail(root);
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
