import { withSlashes } from '@flint/files/slashes';
import type { EventDraft } from '@flint/hooks/events/event';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import type { Job } from '../world.ts';

/** This much is kept from the end of a failed hook's stderr, where the cause usually is. */
const LONGEST_STDERR = 4096;

export function lifecycleEvent(type: 'RuntimeStart' | 'RuntimeStop', root: string): EventDraft {
  return { type, source: 'runtime', payload: { flintPath: withSlashes(root) } };
}

export function hookFailedEvent({ run, event: { payload }, note }: Job, { summary, stderr }: ScriptResult): EventDraft {
  const failure = { hook: run.hook, run: run.id, summary, stderr: stderr.slice(-LONGEST_STDERR) };
  const about = 'frontmatter' in payload && { path: note?.path ?? payload.path, frontmatter: payload.frontmatter };
  return { type: 'HookFailed', source: 'runtime', payload: { ...failure, ...about } };
}
