// Sorts the hooks of an explanation, for the front ends that show it.
import type { ExplainedEvent } from './explain.ts';

type Judged = ExplainedEvent['hooks'];

/** The hooks that wait for this type of event, and have no run for it. */
export function missedHooks({ hooks, runs }: ExplainedEvent): Judged {
  return hooks.filter((each) => (each.fires || each.key !== 'event') && !runs.some(({ hook }) => hook === each.hook));
}

/** The hooks that wait for none of these events. */
export function hooksOnOtherEvents(events: ExplainedEvent[]): Judged {
  const concerned = events.flatMap((event) => [...missedHooks(event), ...event.runs]).map(({ hook }) => hook);
  return events[0]?.hooks.filter(({ hook }) => !concerned.includes(hook)) ?? [];
}
