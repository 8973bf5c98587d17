import { durationOf } from '@flint/files/duration';
import type { EventHook } from '@flint/hooks/config/model';
import { declarationOf } from '@flint/hooks/events/all';
import type { EventDraft } from '@flint/hooks/events/event';
import { openCount } from '@flint/hooks/events/types/tasks';
import { judgementOf } from '@flint/hooks/match/judgement';
import type { DelayedRun } from '@flint/store/delayed-runs';
import type { Versions } from '../changes/file-change.ts';
import type { Wanted } from '../queue/dispatch.ts';
import { knownNoteOfRun } from '../queue/present-note.ts';
import { type Context, NEVER } from '../world.ts';
import { AT_ONCE, type Moment, summaryOfKnown, type TimerKind } from './timer-kind.ts';

/** The timers of hooks with `for`: one for each run. A changed `for` counts for the runs that already wait. */
export class Delays implements TimerKind {
  /** While no hook has `for`, saves skip two queries, which would be about a tenth of the work of a flood. */
  private isInUse = true;

  constructor(private readonly context: Context) {}

  fit(hooks: EventHook[], now: number): void {
    const { store, send } = this.context;
    store.delayedRuns.limitSince(now);
    const names = hooks.map(({ name }) => name);
    const cancelled = store.queue.cancelOtherHooks(names, 'waiting');
    const message = `${cancelled} waiting run(s) cancelled, because their hook was removed or disabled`;
    if (cancelled > 0) send({ do: 'log', level: 'warn', message });
    this.isInUse = hooks.some((hook) => hook.for > 0) || store.delayedRuns.hasAny();
  }

  /** Call inside the transaction that stores the change, before its own runs are added. */
  follow({ before, after }: Versions, events: Wanted[], identity: string | undefined): void {
    const { delayedRuns, queue } = this.context.store;
    if (!before || !this.isInUse) return;
    const runs = delayedRuns.ofNote(before.path, identity);
    for (const run of runs) {
      const { type, payload } = queue.eventOf(run);
      const how = events.map(({ event }) => declarationOf(type).endedBy?.(payload, event)).find(Boolean);
      if (how) queue.end(run.id, 'cancelled', `did not run, because ${how}`);
    }
    if (runs.length > 0 && after && after.path !== before.path) delayedRuns.move(before.path, identity, after.path);
  }

  dueAt(hook: EventHook): number {
    if (!this.isInUse) return NEVER;
    return (this.context.store.delayedRuns.oldest(hook.name, 1)[0]?.since ?? NEVER) + hook.for * 1000;
  }

  /** Releases the runs that are due. Their events are stored already. */
  fire(hook: EventHook, { now, awakeSince }: Moment): void {
    const { delayedRuns, queue } = this.context.store;
    for (const run of delayedRuns.oldest(hook.name, AT_ONCE)) {
      const due = run.since + hook.for * 1000;
      if (due > now) break;
      const isSkipped = due < awakeSince && !hook.catchUp;
      const why = isSkipped
        ? 'its time came during a sleep or a stop, and it has catch_up = false'
        : this.obstacle(hook, run, now);
      if (why) queue.end(run.id, 'cancelled', `did not run, because ${why}`);
      else delayedRuns.release(run.id);
    }
  }

  /** Why a run that is due must not start: its note is gone, or no longer fits the matcher. */
  private obstacle(hook: EventHook, run: DelayedRun, now: number): string | undefined {
    const { store } = this.context;
    const event = store.queue.eventOf(run);
    if (declarationOf(event.type).isNoteGone) return undefined;
    const known = knownNoteOfRun(store, run, event);
    if (!known) return 'the note was deleted';
    const { tasks } = known.content;
    const payload = { ...event.payload, ...summaryOfKnown(known), ...(tasks && { open: openCount(tasks) }) };
    const present = { type: event.type, source: event.source, payload };
    const { fires, reason } = judgementOf(hook, present as EventDraft, now);
    return fires ? undefined : `after ${durationOf(hook.for)} the note no longer fits: ${reason}`;
  }
}
