import {
  type ApplicationPreview,
  planApplication,
  previewApplication,
  queueApplication,
} from '@flint/api/hooks/apply-hook';
import { FlintError } from '@flint/files/error';
import { detailOf } from '@flint/hooks/events/all';
import { findRoot } from '@flint/workspace/root';
import type { ListingOptions } from '../../commands/declare.ts';
import { paint, print, printJson, warn } from '../../output.ts';
import { EXIT } from '../../report-failure.ts';
import { printPreview } from './preview-text.ts';
import { counted, warnIfRunsWait } from './run-text.ts';

const NONE_FITS = 'No note fits. `flint hooks run <hook> <note>` says why one does not.';

interface ApplyOptions extends ListingOptions {
  all?: boolean;
  dryRun?: boolean;
}

export async function apply(name: string, notes: string[], options: ApplyOptions): Promise<void> {
  if (options.all && notes.length > 0) throw new FlintError('Both notes and --all are given.', 'Leave one out.');
  const root = findRoot(options.path);
  const application = planApplication(root, name, options.all ? 'all' : notes);
  if (!options.json) for (const { path, reason } of application.skipped) warn(`${path} is left out: ${reason}`);
  if (options.dryRun) return showPreview(await previewApplication(root, application), options);

  const applied = await queueApplication(root, application);
  if (options.json) return printJson(applied);
  if (applied.runs.length === 0) return print(options.all ? NONE_FITS : 'Nothing was queued.');
  print(paint('green', '✓ '), `Queued ${counted(applied.runs.length, 'run')} of ${name}`);
  print(paint('dim', `  \`flint runtime wait\` waits for the end, and \`flint hooks runs --hook ${name}\` shows it.`));
  warnIfRunsWait(root, applied.runtime);
}

function showPreview(preview: ApplicationPreview, options: ApplyOptions): void {
  const { runs } = preview;
  if (runs.some(({ actions }) => actions.some(({ outcome }) => outcome === 'failed'))) process.exitCode = EXIT.failed;
  if (options.json) {
    printJson(preview);
    return;
  }
  for (const { event, actions } of runs) {
    print(paint('bold', event.type), ' ', detailOf(event));
    printPreview(actions, '  ');
  }
  if (runs.length === 0 && options.all) print(NONE_FITS);
  else print(paint('dim', `This would queue ${counted(runs.length, 'run')}. Nothing was changed, sent or run.`));
}
