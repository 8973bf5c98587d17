import type { EventDraft } from '@flint/hooks/events/event';
import type { FlintEvent } from '@flint/hooks/public-types';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import type { Job } from '../world.ts';

/** The end of it, where the cause usually is. */
const LONGEST_STDERR = 4096;

export function hookFailedEvent({ run, event, note }: Job, { summary, stderr }: ScriptResult): EventDraft {
  const failure = { hook: run.hook, run: run.id, summary, stderr: stderr.slice(-LONGEST_STDERR) };
  return { type: 'HookFailed', source: 'runtime', payload: { ...failure, ...aboutNote(event, note?.path) } };
}

function aboutNote({ payload }: FlintEvent, path?: string): object {
  return 'frontmatter' in payload ? { path: path ?? payload.path, frontmatter: payload.frontmatter } : {};
}
