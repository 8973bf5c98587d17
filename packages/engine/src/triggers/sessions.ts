import { sessionEvents } from '@flint/hooks/events/agent-and-connection';
import type { EventDraft } from '@flint/hooks/events/event';
import type { Versions } from '../changes/file-change.ts';

export function sessionTrigger({ before, after }: Versions): EventDraft[] {
  if (!after || before?.hash === after.hash) return [];
  return sessionEvents(after.path, before?.content.frontmatter, after.content.frontmatter);
}
