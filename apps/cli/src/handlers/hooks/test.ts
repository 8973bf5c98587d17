import { looksLikeEventId } from '@flint/api/hooks';
import { explainEvent } from '@flint/api/hooks/explain';
import { type Rehearsal, rehearse, rehearseEvent } from '@flint/api/hooks/try-hook';
import type { ActionPreview } from '@flint/edits/actions/preview';
import { findNotePath } from '@flint/edits/find-note';
import type { EventHook, OperationHook } from '@flint/hooks/config/model';
import type { FlintEvent } from '@flint/hooks/public-types';
import { loadConfig } from '@flint/vault/config-file';
import { findHook } from '@flint/vault/list-hooks';
import { listVault } from '@flint/vault/vault';
import { findRoot } from '@flint/workspace/root';
import type { ListingOptions } from '../../commands/declare.ts';
import { notice, paint, print, printJson, warn } from '../../output.ts';
import { EXIT } from '../../report-failure.ts';
import { printPreview } from './preview-text.ts';
import { durationText, printOutput, wordsFor } from './run-text.ts';

export async function test(name: string, subject: string | undefined, options: ListingOptions): Promise<void> {
  const root = findRoot(options.path);
  const hook = findHook(loadConfig(root), name);
  const { event, miss, run, preview } = rehearsalFor(root, hook, subject);
  if (!options.json) notice(`${preview ? 'Trying' : 'Running'} ${name} on ${event.type} ${wordsFor(event)}`.trimEnd());
  if (miss) warn(`By itself the hook would not run for this event: ${miss}.`);
  if (preview) return showPreview({ hook: name, event, matches: !miss }, await preview(), options);
  const result = await run();
  if (result.outcome !== 'ok') process.exitCode = EXIT.failed;
  if (options.json) return printJson({ hook: name, event, matches: !miss, ...result });

  printOutput(result, '');
  const mark = result.outcome === 'ok' ? paint('green', '✓ ') : paint('red', '✗ ');
  const verb = result.outcome === 'blocked' ? `blocked: ${result.summary}` : result.summary;
  print(mark, `${name} ${verb}`, paint('dim', ` (${durationText(result.durationMs)})`));
}

function showPreview(about: object, actions: ActionPreview[], options: ListingOptions): void {
  const failure = actions.find(({ outcome }) => outcome === 'failed');
  if (failure) process.exitCode = EXIT.failed;
  if (options.json) {
    const ending = { outcome: failure?.outcome ?? 'ok', exitCode: null, summary: failure?.summary ?? 'was previewed' };
    printJson({ ...about, ...ending, stdout: '', stderr: '', truncated: false, durationMs: 0, actions });
    return;
  }
  printPreview(actions, '');
  print(paint('dim', 'This was a preview: nothing was changed, sent or run.'));
}

function rehearsalFor(root: string, hook: EventHook | OperationHook, subject: string | undefined): Rehearsal {
  if (subject === undefined) return rehearse(root, hook);
  const recorded = (looksLikeEventId(subject) ? explainEvent(root, subject) : undefined)?.events.find(({ id }) =>
    id?.startsWith(subject.toLowerCase()),
  );
  if (!recorded || !('events' in hook)) {
    return rehearse(root, hook, findNotePath(subject, { root, among: listVault(root).notes }));
  }
  const { hooks: _hooks, runs: _runs, ...event } = recorded;
  return rehearseEvent(root, hook, event as FlintEvent);
}
