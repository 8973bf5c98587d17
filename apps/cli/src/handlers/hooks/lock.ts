import { call, FlintError } from '@flint/api';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson } from '../../output.ts';
import { printDiff } from '../../print-diff.ts';
import { confirm } from '../../prompts.ts';
import { callerOf, counted } from './run-text.ts';

const DONE = paint('green', '✓ ');

export async function lock(options: ListingOptions): Promise<void> {
  const result = await call('hooks.lock', {}, callerOf(options));
  if (options.json) return printJson(result);
  const { files } = result;
  print(DONE, `Locked ${counted(files.length, 'file')}. After a change, no hook runs until \`flint hooks approve\`.`);
  for (const path of files) print(paint('dim', `  ${path}`));
}

export async function approve(options: ListingOptions & { yes?: boolean }): Promise<void> {
  const { changes, revision, mayApprove } = await call('hooks.review', {}, callerOf(options));
  if (!options.json) for (const { diff } of changes) printDiff(diff);
  // A hook or an agent is not asked, since the approval refuses it anyway.
  const mustAsk = changes.length > 0 && mayApprove && !options.yes;
  if (mustAsk && !(await confirm('Let this run as you?', 'If you have read it and trust it, add --yes.')))
    throw new FlintError('Not approved, so no hook runs.', 'Take the change back, or run `flint hooks approve` again.');
  const result = await call('hooks.approve', { revision }, callerOf(options));
  if (options.json) printJson(result);
  else if (changes.length === 0) print('Nothing has changed since the hooks were approved.');
  else print(DONE, `Approved ${counted(changes.length, 'changed file')}. The runs that waited are released.`);
}

export async function unlock(options: ListingOptions): Promise<void> {
  const result = await call('hooks.unlock', {}, callerOf(options));
  if (options.json) printJson(result);
  else if (result.wasLocked) print(DONE, 'Unlocked. A change to the hooks takes effect at once.');
  else print('The hooks were not locked.');
}
