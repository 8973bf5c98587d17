import { withSlashes } from '@flint/files/slashes';
import { type EventDraft, type Provenance, stampEvent } from '@flint/hooks/events/event';
import { hooksFor, judge } from '@flint/hooks/match/judge';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import { identityOf } from '@flint/store/note-identity';
import type { KnownFile } from '@flint/store/snapshot';
import { eventsOfChange, type FileChange, newWarnings, secondLookAt } from '../changes/file-change.ts';
import { type Dispatched, dispatch, type Wanted } from '../queue/dispatch.ts';
import { logEvent } from '../queue/log-lines.ts';
import type { Scheduler } from '../queue/scheduler.ts';
import type { Timers } from '../timers/timers.ts';
import type { Context, Job } from '../world.ts';
import type { LiveConfig } from './live-config.ts';

/** This much is kept from the end of a failed hook's stderr, where the cause usually is. */
const LONGEST_STDERR = 4096;

/** Stores changes. The new snapshot, its events and their runs go into the store in one transaction. */
export class Recorder {
  eventCount = 0;

  constructor(
    private readonly context: Context,
    private readonly scheduler: Scheduler,
    private readonly config: LiveConfig,
    private readonly timers: Timers,
  ) {}

  record(changes: FileChange[]): Dispatched[] {
    const { store, send, problems } = this.context;
    const stored = store.transaction(() => changes.map((change) => ({ change, events: this.store(change) })));
    for (const { change, events } of stored) {
      const queuing = events.filter(({ hooks }) => hooks.length > 0);
      // A change that is no part of a loop ends the loop problem of the hooks that it triggers.
      if (queuing.length > 0 && !this.scheduler.guard.noteChange(change, queuing))
        for (const { name } of queuing.flatMap(({ hooks }) => hooks)) problems.clear(`loop ${name}`);
      const path = change.after?.path;
      for (const warning of newWarnings(change))
        send({ do: 'log', level: 'warn', message: `${path}, ${warning}`, fields: { path } });
      this.report(events);
    }
    return stored.flatMap(({ events }) => events);
  }

  /** Stores an event that is about no file, and returns its seq. */
  announce(type: 'RuntimeStart' | 'RuntimeStop'): number {
    const { store, root } = this.context;
    const draft: EventDraft = { type, source: 'runtime', payload: { flintPath: withSlashes(root) } };
    const events = store.transaction(() => dispatch(store, [this.stamp(draft)], this.scheduler.now));
    this.report(events);
    return events[0]?.seq ?? 0;
  }

  /** Call inside a transaction. HookFailed is stored only if a hook waits for it, as the history has the failed run. */
  recordFailure({ run, event: { type, payload }, note }: Job, { summary, stderr }: ScriptResult): Dispatched[] {
    const { store, problems } = this.context;
    const lastLine = stderr.trimEnd().split('\n').at(-1) ?? '';
    const text = `${note ? `On ${note.path} it` : 'It'} ${summary}\n${summary.includes(lastLine) ? '' : lastLine}`;
    problems.notify(`hook ${run.hook}`, `${run.hook} failed`, text.trimEnd());
    if (type === 'HookFailed' || hooksFor(this.config.current.eventHooks, 'HookFailed').length === 0) return [];
    const failure = { hook: run.hook, run: run.id, summary, stderr: stderr.slice(-LONGEST_STDERR) };
    const about = 'frontmatter' in payload && { path: note?.path ?? payload.path, frontmatter: payload.frontmatter };
    const event = this.stamp({ type: 'HookFailed', source: 'runtime', payload: { ...failure, ...about } });
    const events = dispatch(store, [event], this.scheduler.now, store.events.identityOf(run.eventSeq));
    this.report(events);
    return events;
  }

  private store(change: FileChange): Dispatched[] {
    const { store, clock } = this.context;
    const { before, after, isReturn, isSilent, move } = change;
    const provenance = { catchUp: change.catchUp || undefined, source: change.source, cause: change.cause };
    const ofMove = move ? { ...provenance, source: move.source, cause: move.cause } : provenance;
    const events = (isSilent ? [] : eventsOfChange(change)).map((draft) =>
      this.stamp(draft, draft.type === 'FileRenamed' ? ofMove : provenance),
    );
    const createdFor = after && this.giveSecondLook(before, after, events, provenance);
    const identity =
      (after ?? before)?.kind === 'note'
        ? ((before && (events.length > 0 ? identityOf(before) : before.identity)) ?? events[0]?.event.id)
        : undefined;

    if (isReturn) store.snapshot.removeDeleted(identity);
    else if (before && before.path !== after?.path) store.snapshot.remove(before.path);
    if (after) store.snapshot.put(after, { identity, createdFor });
    else if (before && identity) store.snapshot.addDeleted({ ...before, identity }, clock.wall());
    this.timers.follow(change, events, identity);
    // The queued runs of a moved note take its new path, which keeps them in order with later ones.
    if (before && after && before.path !== after.path) store.queue.renameSubject(before.path, after.path, identity);
    return events.length > 0 ? dispatch(store, events, this.scheduler.now, identity) : [];
  }

  /**
   * When a note that was made empty gets its first content, adds a FileCreated for the hooks that match only now.
   * Returns the hooks that have had a FileCreated, for as long as the note stays empty.
   */
  private giveSecondLook(
    before: KnownFile | undefined,
    after: KnownFile,
    events: Wanted[],
    provenance: Provenance,
  ): string[] | undefined {
    const [first] = events;
    const wanting = first?.event.type === 'FileCreated' ? first.hooks.map(({ name }) => name) : undefined;
    const createdFor = before ? before.createdFor : wanting;
    if (after.content.isUnfilled || (after.content.error && before)) return createdFor;
    if (!before || !createdFor) return undefined;
    const { event, hooks } = this.stamp(secondLookAt(after), provenance);
    const missed = hooks.filter(({ name }) => !createdFor.includes(name));
    if (missed.length > 0) events.splice(first?.event.type === 'FileRenamed' ? 1 : 0, 0, { event, hooks: missed });
    return undefined;
  }

  private stamp(draft: EventDraft, provenance?: Provenance): Wanted {
    const event = stampEvent(draft, this.context.newId(), this.context.clock.wall(), provenance);
    const hooks = hooksFor(this.config.current.eventHooks, event.type).filter((hook) => judge(hook, event).fires);
    return { event, hooks };
  }

  report(events: Dispatched[]): void {
    for (const event of events) logEvent(this.context, event);
    this.eventCount += events.length;
  }
}
