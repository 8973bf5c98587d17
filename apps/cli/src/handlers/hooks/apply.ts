// Prints what `flint hooks test` and `flint hooks run` give.

import { call } from '@flint/api';
import { wordsFor } from '@flint/api/event-words';
import type { ApplicationPreview } from '@flint/api/hooks';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, warn } from '../../output.ts';
import { EXIT } from '../../report-failure.ts';
import { callerOf, counted, durationText, printOutput, printPreview } from './run-text.ts';

const NONE_FITS = 'No note fits. `flint hooks run <hook> <note>` says why one does not.';

export async function test(hook: string, subject: string | undefined, options: ListingOptions): Promise<void> {
  const result = await call('hooks.test', { hook, subject }, callerOf(options, 'info'));
  const { outcome, summary, durationMs, actions } = result;
  if (outcome !== 'ok') process.exitCode = EXIT.failed;
  if (options.json) return printJson(result);
  if (actions) {
    printPreview(actions, '');
    return print(paint('dim', 'This was a preview: nothing was changed, sent or run.'));
  }
  printOutput(result, '');
  const mark = outcome === 'ok' ? paint('green', '✓ ') : paint('red', '✗ ');
  const ending = outcome === 'blocked' ? `blocked: ${summary}` : summary;
  print(mark, `${hook} ${ending}`, paint('dim', ` (${durationText(durationMs)})`));
}

export async function apply(
  hook: string,
  notes: string[],
  options: ListingOptions & { all?: boolean; dryRun?: boolean },
): Promise<void> {
  const { all, dryRun, json } = options;
  const result = await call('hooks.run', { hook, notes, all, dryRun }, callerOf(options, 'warn'));
  const previews: ApplicationPreview['runs'] = 'runtime' in result ? [] : result.runs;
  if (previews.some(({ actions }) => actions.some(({ outcome }) => outcome === 'failed')))
    process.exitCode = EXIT.failed;
  if (json) return printJson(result);

  for (const { path, reason } of result.skipped) warn(`${path} is left out: ${reason}`);
  for (const { event, actions } of previews) {
    print(paint('bold', event.type), ' ', wordsFor(event));
    printPreview(actions, '  ');
  }
  const count = result.runs.length;
  if (count === 0 && all) print(NONE_FITS);
  else if (dryRun) print(paint('dim', `This would queue ${counted(count, 'run')}. Nothing was changed, sent or run.`));
  else if (count === 0) print('Nothing was queued.');
  else {
    print(paint('green', '✓ '), `Queued ${counted(count, 'run')} of ${hook}`);
    print(
      paint('dim', `  \`flint runtime wait\` waits for the end, and \`flint hooks runs --hook ${hook}\` shows it.`),
    );
  }
}
