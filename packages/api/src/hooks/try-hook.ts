import { join } from 'node:path';
import type { ActionPreview } from '@flint/edits/actions/preview';
import { findNotePath } from '@flint/edits/find-note';
import { operationEvent } from '@flint/edits/hooks/payloads';
import { requestOf } from '@flint/edits/hooks/request';
import { eventFor, runHookScript } from '@flint/edits/hooks/run-hook';
import { runInterruptibly } from '@flint/edits/run-for';
import { inheritedCallers, type Session } from '@flint/edits/session';
import { writeAtomic } from '@flint/files/atomic-write';
import { removeWhenFree } from '@flint/files/held';
import { TEST_COPIES } from '@flint/files/locations';
import { diskAt } from '@flint/files/real-disk';
import type { EventHook, OperationHook } from '@flint/hooks/config/model';
import { byRank, readsTasks } from '@flint/hooks/events/all';
import { type EventDraft, SOURCES, stampEvent } from '@flint/hooks/events/event';
import { eventScript, noteOf } from '@flint/hooks/events/event-script';
import { sampleEvent } from '@flint/hooks/events/imagined';
import { sampleNote } from '@flint/hooks/events/sample-values';
import type { SampleNote } from '@flint/hooks/events/version';
import { judge, judgeFacts, matchedFacts } from '@flint/hooks/match/judge';
import { judgementOf } from '@flint/hooks/match/judgement';
import type { FlintEvent, OperationInput } from '@flint/hooks/public-types';
import { dueFinder } from '@flint/hooks/time/date-rule';
import { editNote, type NoteContent } from '@flint/notes/edit/edit-note';
import { parseNote } from '@flint/notes/frontmatter';
import { bodyTagsOf } from '@flint/notes/markdown/body-tags';
import { tasksOf } from '@flint/notes/tasks/tasks';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import { withHistory } from '@flint/store/history';
import { loadConfig } from '@flint/vault/config-file';
import { findHook } from '@flint/vault/list-hooks';
import { readNoteFile, withBody } from '@flint/vault/note-files';
import { listVault } from '@flint/vault/vault';
import { FIRST_NOTE_PATH } from '@flint/workspace/init/first-note';
import * as z from 'zod/mini';
import { wordsFor } from '../event-words.ts';
import { looksLikeEventId } from '../history/filters.ts';
import { optionalText } from '../notes/inputs.ts';
import { operation } from '../operation.ts';
import { sampleOperation } from './sample-operation.ts';

type Note = NoteContent & SampleNote;

/** One run of a hook on a made-up event. Nothing records it, and what an operation hook asks for is not done. */
interface Trial {
  event: FlintEvent | OperationInput['event'];
  /** Why the hook would not have run for this event by itself. */
  miss?: string;
  run(): Promise<ScriptResult>;
  /** For a hook with actions, in place of `run`. `text` stands in for the note's. */
  preview?(text?: string): Promise<ActionPreview[]>;
}

/** Runs a hook's command once, or previews its actions. `subject` is a note, or the id of a past event. */
export const test = operation(
  { hook: z.string(), subject: optionalText },
  async ({ hook, subject }, { root, tell }) => {
    const { event, miss, run, preview } = trialOf(root, findHook(loadConfig(root), hook), subject);
    const text = `${preview ? 'Trying' : 'Running'} ${hook} on ${event.type} ${wordsFor(event)}`;
    tell({ level: 'info', text: text.trimEnd() });
    if (miss) tell({ level: 'warn', text: `By itself the hook would not run for this event: ${miss}.` });
    const result: ScriptResult & { actions?: ActionPreview[] } = preview ? asResult(await preview()) : await run();
    return { hook, event, matches: !miss, ...result };
  },
);

function asResult(actions: ActionPreview[]): ScriptResult & { actions: ActionPreview[] } {
  const failure = actions.find(({ outcome }) => outcome === 'failed');
  const ending = {
    outcome: failure ? 'failed' : 'ok',
    exitCode: null,
    summary: failure?.summary ?? 'was previewed',
  } as const;
  return { ...ending, stdout: '', stderr: '', truncated: false, durationMs: 0, actions };
}

function trialOf(root: string, hook: EventHook | OperationHook, subject: string | undefined): Trial {
  if (subject === undefined) return trialOnNote(root, hook);
  const change = looksLikeEventId(subject) ? withHistory(root, ({ events }) => events.changeOf(subject)) : [];
  const recorded = change.find(({ id }) => id.startsWith(subject.toLowerCase()));
  if (!recorded || !('events' in hook))
    return trialOnNote(root, hook, findNotePath(subject, { root, among: listVault(root).notes }));
  const { seq: _seq, change: _change, runs: _runs, ...event } = recorded;
  return trialOnEvent(root, hook, event);
}

/**
 * Hooks edit notes, so one that the user has not named is never handed over. Without `path` the hook gets a copy of
 * the first note that it would run for, or a note that is made up.
 */
function trialOnNote(root: string, hook: EventHook | OperationHook, path?: string): Trial {
  const anywhere = { ...hook, enabled: true, hosts: undefined };
  const on = (note: Note): Trial =>
    'events' in anywhere
      ? trialOnEvent(root, anywhere, draftFor(root, anywhere, note))
      : trialOfOperation(root, anywhere, note);
  const read = noteReader(root, hook);
  if (path !== undefined) return on(read(path));

  const madeUp = { ...sampleNote(hook.matcher, Date.now()), body: 'A note made up for a test.\n' };
  const { payload } = on(madeUp).event;
  if ('date' in payload) madeUp.frontmatter = payload.frontmatter;
  const isAboutNote = 'frontmatter' in payload || ('itemType' in payload && payload.path !== null);
  if (!isAboutNote) return on(madeUp);
  const suits = (note: Note): boolean => note.tasks?.length !== 0 && !on(note).miss && hasDate(hook, note);
  const model = firstAccepted(root, anywhere, read, suits) ?? madeUp;
  if ('actions' in hook && hook.actions.length > 0) {
    // A preview touches nothing, so it needs no copy.
    const trial = on(model);
    const text = model === madeUp ? editNote('', madeUp, madeUp.path) : undefined;
    return { ...trial, preview: async () => (await trial.preview?.(text)) ?? [] };
  }
  const copy = { ...model, path: `${TEST_COPIES}/${model.path}` };
  const { event, run } = on(copy);
  const frontmatter = 'frontmatter' in event.payload ? event.payload.frontmatter : copy.frontmatter;
  // The copy stays until the next test, to show what the hook did.
  removeWhenFree(join(root, TEST_COPIES), { recursive: true, force: true });
  writeAtomic(join(root, copy.path), editNote('', { frontmatter, body: copy.body }, copy.path));
  return { event, run, miss: on(model).miss };
}

function hasDate(hook: EventHook | OperationHook, { frontmatter }: Note): boolean {
  return !('dates' in hook && hook.dates) || dueFinder(hook.dates)(frontmatter).length > 0;
}

function firstAccepted(
  root: string,
  hook: EventHook | OperationHook,
  read: (path: string) => Note,
  accepts: (note: Note) => boolean,
): Note | undefined {
  const onPath = { ...hook, conditions: hook.conditions.filter(({ key }) => key === 'path') };
  const paths = listVault(root).notes.filter((each) => judgeFacts(onPath, { path: each }, 0).fires);
  // The note from `flint init` sorts before most others, and is seldom what a hook is meant for.
  if (paths.includes(FIRST_NOTE_PATH)) paths.push(...paths.splice(paths.indexOf(FIRST_NOTE_PATH), 1));
  for (const path of paths) {
    try {
      const note = read(path);
      if (accepts(note)) return note;
    } catch {
      // Another note will do.
    }
  }
  return undefined;
}

function trialOnEvent(root: string, hook: EventHook, event: FlintEvent): Trial {
  const { fires, reason } = judgementOf(hook, event, Date.now());
  return {
    event,
    miss: fires ? undefined : reason,
    run: () => runInterruptibly(eventScript(root, hook, event, [event], 1, withBody(root, hook, noteOf(event)))),
    preview:
      hook.actions.length === 0
        ? undefined
        : async (text) => (await import('@flint/edits/actions/preview')).previewHook(root, hook, event, { text }),
  };
}

function draftFor(root: string, hook: EventHook, note: Note): FlintEvent {
  const drafts = byRank(hook.events)
    .map((type) => sampleEvent(type, hook, note, root, Date.now()))
    .flatMap((draft) => [draft, ...SOURCES.map((source) => ({ ...draft, source }))]);
  return stampEvent(
    (drafts.find((draft) => judge(hook, draft, Date.now()).fires) ?? drafts[0]) as EventDraft,
    crypto.randomUUID(),
    Date.now(),
  );
}

function trialOfOperation(root: string, hook: OperationHook, note: Note): Trial {
  const payload = sampleOperation(hook, note);
  const session: Session = {
    root,
    args: [],
    hooks: [],
    isRegistered: true,
    callers: inheritedCallers(),
    origin: { source: 'command' },
    tell() {},
  };
  const facts = matchedFacts(hook, operationEvent(session, payload), Date.now());
  const event = eventFor(session, payload);
  return {
    event,
    miss: facts ? undefined : 'its matcher does not accept this note',
    async run() {
      const result = await runHookScript(session, { hook, event, facts: facts ?? {} });
      const { failure } = requestOf(result);
      return failure && result.outcome === 'ok' ? { ...result, outcome: 'failed', summary: failure } : result;
    },
  };
}

/** Reads as much of a note as the runtime would for this hook. */
function noteReader(root: string, hook: EventHook | OperationHook): (path: string) => Note {
  const wantsTasks = 'events' in hook && readsTasks(hook.events);
  const wantsTags = 'events' in hook && loadConfig(root).runtime.bodyTags;
  return (path) => {
    const { text } = readNoteFile(diskAt(root), path);
    const { frontmatter, body } = parseNote(text);
    return {
      path,
      frontmatter,
      body,
      ...(wantsTasks && { tasks: tasksOf(text) }),
      ...(wantsTags && { bodyTags: bodyTagsOf(body) }),
    };
  };
}
