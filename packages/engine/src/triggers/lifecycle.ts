import { withSlashes } from '@flint/files/slashes';
import type { EventDraft } from '@flint/hooks/events/event';

export function lifecycleEvent(type: 'RuntimeStart' | 'RuntimeStop', root: string): EventDraft {
  return { type, payload: { flintPath: withSlashes(root) } };
}
