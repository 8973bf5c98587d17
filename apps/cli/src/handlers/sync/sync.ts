import { FlintError } from '@flint/files/error';
import { configPath, readConfig } from '@flint/workspace/config';
import { refuseNewerFlint } from '@flint/workspace/identity';
import { findRoot } from '@flint/workspace/root';
import { stampSynced } from '@flint/workspace/sync/identity';
import { typosIn } from '@flint/workspace/typos';
import { encodingWarnings } from '@flint/workspace/validate';
import type { FlintOptions } from '../../commands/declare.ts';
import { print, warn } from '../../output.ts';
import { reporting } from '../../reporter.ts';
import { recoverFirst } from '../recover-first.ts';
import { carryOut } from './carry-out.ts';
import { syncSteps } from './steps.ts';

export interface SyncOptions extends FlintOptions {
  dryRun?: boolean;
  scripts: boolean;
}

export async function sync(options: SyncOptions): Promise<void> {
  const root = findRoot(options.path);
  const config = readConfig(root);
  refuseNewerFlint(root);
  if (!options.dryRun) await recoverFirst(root);
  for (const warning of [...encodingWarnings(configPath(root)), ...typosIn(config)]) warn(warning);

  const failed: string[] = [];
  let isQuiet = true;
  for (const { title, plan } of syncSteps(options.scripts)) {
    const { hasFailed, hasSpoken } = await reporting(
      async (reporter) => carryOut(await plan(readConfig(root), reporter), reporter, options.dryRun),
      title,
    );
    if (hasFailed) failed.push(title);
    if (hasSpoken) isQuiet = false;
  }
  if (failed.length > 0) {
    throw new FlintError(
      `Sync went through every step, and these failed: ${failed.join(', ')}.`,
      'See to the errors above, then run `flint sync` again.',
    );
  }
  if (!options.dryRun) await stampSynced(config);
  if (isQuiet) print(`${config.name} is up to date.`);
  else print(options.dryRun ? 'This was a dry run: nothing was changed.' : `Synced ${config.name}.`);
}
