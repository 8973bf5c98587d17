import type { EventHook } from '@flint/hooks/config/model';
import type { FlintEvent } from '@flint/hooks/public-types';
import type { Store } from '@flint/store/store';

/** A stored event and the hooks that it queued. */
export interface Dispatched {
  seq: number;
  event: FlintEvent;
  hooks: EventHook[];
}

/** An event, and the hooks that want it. */
export type Wanted = Omit<Dispatched, 'seq'>;

/** Stores the events of one change with their runs. Call it inside a transaction. `identity` is that of their note. */
export function dispatch(store: Store, events: Wanted[], now: number, identity?: string): Dispatched[] {
  const { queue, delayedRuns } = store;
  const plain = events.map(({ event }) => event);
  const seqs = store.events.append(plain, identity);
  return events.map(({ event, hooks }, index) => {
    const seq = seqs[index] ?? 0;
    const subject = subjectOf(event);
    for (const { name, debounce, batch, for: delay } of hooks) {
      const due = debounce > 0 ? Math.ceil(now + debounce * 1000) : 0;
      if (delay > 0) delayedRuns.add(name, subject, seq, Date.parse(event.timestamp));
      else if (debounce > 0 && !batch) queue.supersede(name, subject, seq, due);
      else queue.add(name, subject, seq, due);
    }
    return { seq, event, hooks };
  });
}

/** A hook's runs with the same subject keep their order. */
export function subjectOf({ type, payload }: FlintEvent): string {
  if ('path' in payload) return payload.path;
  return 'sessionId' in payload ? `session ${payload.sessionId}` : type;
}
