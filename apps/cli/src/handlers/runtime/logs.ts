import { followLog, type LogEntry, readLog } from '@flint/daemon/log/read-log';
import type { ListingOptions } from '../../commands/declare.ts';
import { notice, paint, print, printJson } from '../../output.ts';
import { localTime } from '../../time.ts';
import { targetRoot } from './target.ts';

const SHOWN_BEFORE_FOLLOWING = 20;

export async function showLogs(
  target: string | undefined,
  options: ListingOptions & { follow?: boolean },
): Promise<void> {
  const root = targetRoot(target, options);
  const show = (entry: LogEntry): void => (options.json ? printJson(entry, 0) : printLogEntry(entry));
  if (!options.follow) {
    const entries = readLog(root);
    if (entries.length === 0) notice('The log is empty. `flint runtime start` begins it.');
    for (const entry of entries) show(entry);
    return;
  }
  let from = -SHOWN_BEFORE_FOLLOWING;
  for await (const entries of followLog(root)) {
    for (const entry of entries.slice(from)) show(entry);
    from = 0;
  }
}

/** Further lines are indented, so that no text from a note or a hook can pass for an entry. */
export function printLogEntry({ level, time, msg }: LogEntry): void {
  const label = level >= 50 ? paint('red', 'error') : level >= 40 ? paint('yellow', 'warn ') : 'info ';
  const [first = '', ...more] = msg.split(/\r?\n/);
  const stamp = localTime(time);
  print(paint('dim', `${stamp} `), label, ` ${first}`);
  for (const line of more) print(' '.repeat(stamp.length + 7), line);
}
