import { connectionEvents } from '@flint/hooks/events/agent-and-connection';
import type { EventDraft } from '@flint/hooks/events/event';
import type { Versions } from '../changes/file-change.ts';

export function connectionTrigger({ before, after }: Versions): EventDraft[] {
  return after && before?.hash !== after.hash ? connectionEvents(after.path, after.content.frontmatter) : [];
}
