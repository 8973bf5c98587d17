import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { ActionPreview } from '@flint/edits/actions/preview';
import { findNotePath, pathsMeant } from '@flint/edits/find-note';
import { FlintError, messageOf } from '@flint/files/error';
import type { EventHook } from '@flint/hooks/config/model';
import { noteEvents } from '@flint/hooks/events/all';
import { type EventDraft, type FieldDiff, frontmatterDiff, stampEvent } from '@flint/hooks/events/event';
import { dateEvent } from '@flint/hooks/events/types/time';
import type { NoteSummary } from '@flint/hooks/events/version';
import { runsHere } from '@flint/hooks/match/judge';
import { type Judgement, judgementOf } from '@flint/hooks/match/judgement';
import type { FlintEvent, OperationPayload } from '@flint/hooks/public-types';
import { dueFinder } from '@flint/hooks/time/date-rule';
import type { Frontmatter } from '@flint/notes/values';
import type { RecordedEvent } from '@flint/store/event-history';
import { withHistory } from '@flint/store/history';
import type { RecordedRun } from '@flint/store/run-history';
import { loadConfig } from '@flint/vault/config-file';
import { diagnoseHook } from '@flint/vault/list-hooks';
import { listVault } from '@flint/vault/vault';
import * as z from 'zod/mini';
import { dateCheckFor } from '../doctor/date-faults.ts';
import { invalidInput } from '../errors.ts';
import { looksLikeEventId } from '../history/filters.ts';
import { type Context, operation } from '../operation.ts';
import { runtimeStatus } from '../runtime/status.ts';
import { imaginedEdit, imagineSave } from './imagined-save.ts';
import { listUpcoming, type Upcoming, upcomingFor } from './upcoming.ts';

const NEXT_TIMES = 3;

export type ExplainedEvent = EventDraft & {
  /** Null for an event that was only imagined. */
  id: string | null;
  timestamp: string | null;
  catchUp?: true;
  /** What each hook, as it is configured now, makes of the event. For an imagined one, also what its actions would do. */
  hooks: (Judgement & { actions?: ActionPreview[] })[];
  /** What really ran for it. */
  runs: RecordedRun[];
};

/** Public: this is `flint hooks explain --json`. */
export interface Explanation {
  path: string | null;
  diff: FieldDiff[];
  events: ExplainedEvent[];
  /** What else keeps a hook from running. */
  notices: string[];
  /** For a note or a hook, in a Flint with hooks on time: what is next for it. */
  upcoming?: Upcoming[];
}

const name = z.optional(z.string().check(z.minLength(1, 'should not be empty')));

/** `subject` is for a caller that cannot tell whether its word names an event, a hook on time or a note. */
export const explain = operation(
  { note: name, event: name, subject: z.optional(z.string()), ...imaginedEdit.shape },
  async ({ note, event, subject, ...edit }, context): Promise<Explanation> => {
    const { root } = context;
    const [named, ...others] = [note, event, subject].filter((each) => each !== undefined);
    if (named === undefined || others.length > 0)
      throw invalidInput('Say what to explain.', 'Give either a note or an event.');
    const isEdit = Object.values(edit).some((given = []) => Object.keys(given).length > 0);
    const mayBeEvent = event !== undefined || (subject !== undefined && looksLikeEventId(subject));
    const recorded = mayBeEvent ? explainEvent(root, named) : undefined;
    if (recorded && isEdit) {
      const fix = 'Name a note to use --set or --tag.';
      throw invalidInput(`${named} is an event, which cannot be changed.`, fix);
    }
    if (recorded) return recorded;
    if (event !== undefined)
      throw new FlintError('There is no such event.', 'The history keeps 30 days or 100,000 events.', {
        code: 'not_found',
      });
    const ofHook = subject === undefined || isEdit ? undefined : await explainHook(root, subject);
    return ofHook ?? explainEdit(context, pathOfFile(root, named, note ? 'note' : 'event or note'), edit);
  },
);

/** A file that is not watched is the commonest reason why nothing fired, so such files are found too. */
function pathOfFile(root: string, typed: string, what: string): string {
  const vault = listVault(root);
  try {
    return findNotePath(typed, { root, among: vault.notes });
  } catch {
    const isFile = (path: string): boolean => statSync(join(root, path), { throwIfNoEntry: false })?.isFile() ?? false;
    const file = pathsMeant(root, typed).find((path) => !path.startsWith('../') && isFile(path));
    const among = vault.allFiles().filter((path) => /\.md$/i.test(path));
    return file ?? findNotePath(typed, { root, among, what });
  }
}

/** What saving a note would do, with these changes. Nothing is written or run. */
async function explainEdit(context: Context, path: string, edit: z.output<typeof imaginedEdit>): Promise<Explanation> {
  const { root } = context;
  const { runtime, eventHooks } = loadConfig(root);
  const { drafts, notices, text } = imagineSave(context, runtime, path, edit);
  const events: ExplainedEvent[] = [];
  for (const draft of drafts) {
    const event = stampEvent(draft, randomUUID(), Date.now());
    const hooks = await Promise.all(eventHooks.map((hook) => judgeAndPreview(root, hook, event, text)));
    events.push({ id: null, timestamp: null, ...draft, hooks, runs: [] });
  }
  if (events.length > 0) notices.push(...cannotStart(root, firing(eventHooks, events)), ...(await whyNotNow(root)));
  const explanation = { path, diff: frontmatterDiff(drafts), events, notices };
  const saved = drafts.find((draft) => draft.type === 'FileChanged')?.payload;
  if (!saved || !eventHooks.some(waitsForTime)) return explanation;
  notices.push(...whyDatesMiss(eventHooks, saved));
  return { ...explanation, upcoming: upcomingFor(root, eventHooks, saved, NEXT_TIMES) };
}

/** The next times of a hook; undefined when no hook on time has this name. */
async function explainHook(root: string, name: string): Promise<Explanation | undefined> {
  const hook = loadConfig(root).eventHooks.find((each) => each.name === name && waitsForTime(each));
  if (!hook) return undefined;
  const notices = [
    ...(runsHere(hook)
      ? cannotStart(root, [hook])
      : [`Hook ${name} is ${hook.enabled ? 'meant for other hosts' : 'disabled'}.`]),
    ...(await whyNotNow(root)),
  ];
  return { path: null, diff: [], events: [], notices, upcoming: await listUpcoming(root, NEXT_TIMES, name) };
}

function waitsForTime(hook: EventHook): boolean {
  return Boolean(hook.schedule ?? hook.dates ?? hook.for);
}

function whyDatesMiss(hooks: EventHook[], note: NoteSummary): string[] {
  const unread = dateCheckFor(hooks)(note.path, note.frontmatter).map(({ message, fix }) => `${message} ${fix}`);
  const missed = hooks.flatMap((hook) =>
    (hook.dates ? dueFinder(hook.dates)(note.frontmatter) : []).flatMap((date) => {
      const { fires, reason } = judgementOf(hook, dateEvent(hook.name, date, note), date.due);
      const why = date.due <= Date.now() ? 'its time is past' : !fires && reason;
      return why ? `Hook ${hook.name} will not fire for ${date.field} ${date.date}: ${why}.` : [];
    }),
  );
  return [...unread, ...missed];
}

/** The save that a recorded event belongs to; undefined when no event has this id or start of one. */
function explainEvent(root: string, id: string): Explanation | undefined {
  const recorded = withHistory(root, ({ events, runs }) =>
    events.changeOf(id).map((event) => ({ event, runs: runs.ofEvent(event.seq) })),
  );
  const payload = recorded[0]?.event.payload;
  if (!payload) return undefined;
  const notices: string[] = [];
  let hooks: EventHook[] = [];
  try {
    hooks = loadConfig(root).eventHooks;
  } catch (error) {
    notices.push(`Only the hooks that ran are shown, because ${messageOf(error)}`);
  }
  const events = recorded.map(({ event, runs }) => explained(event, runs, hooks));
  for (const event of events) {
    if (event.type === 'FileChanged' && event.payload.frontmatterError) {
      notices.push(`The frontmatter was broken, so no change of it was seen: ${event.payload.frontmatterError}`);
    }
  }
  notices.push(...cannotStart(root, firing(hooks, events)));
  return { path: 'path' in payload ? payload.path : null, diff: frontmatterDiff(changeIn(events)), events, notices };
}

async function judgeAndPreview(
  root: string,
  hook: EventHook,
  event: FlintEvent,
  text?: string,
): Promise<ExplainedEvent['hooks'][number]> {
  const judgement = judgementOf(hook, event, Date.now());
  if (!judgement.fires || hook.actions.length === 0) return judgement;
  const { previewHook } = await import('@flint/edits/actions/preview');
  return { ...judgement, actions: await previewHook(root, hook, event, { text }) };
}

function explained(recorded: RecordedEvent, runs: RecordedRun[], hooks: EventHook[]): ExplainedEvent {
  const { seq: _seq, change: _change, ...event } = recorded;
  const isOperation = event.type.includes(':');
  return { ...event, hooks: isOperation ? [] : hooks.map((hook) => judgementOf(hook, event, Date.now())), runs };
}

/** An operation's event holds both versions of its note, where a save has an event for each difference. */
function changeIn(events: EventDraft[]): EventDraft[] {
  const [first] = events;
  if (!first?.type.includes(':')) return events;
  const { original, note }: Partial<OperationPayload> = first.payload as object;
  const version = (hash: string, content?: { frontmatter: Frontmatter } | null) =>
    content ? { path: '', hash, frontmatter: content.frontmatter } : undefined;
  return noteEvents(version('before', original), version('after', note));
}

function firing(hooks: EventHook[], events: ExplainedEvent[]): EventHook[] {
  return hooks.filter(({ name }) =>
    events.some((event) => event.hooks.some(({ hook, fires }) => fires && hook === name)),
  );
}

function cannotStart(root: string, hooks: EventHook[]): string[] {
  return hooks.flatMap((hook) => {
    const problem = diagnoseHook(hook, root);
    return problem ? `Hook ${hook.name} cannot start. ${problem.message} ${problem.fix}` : [];
  });
}

async function whyNotNow(root: string): Promise<string[]> {
  const { status, problems } = await runtimeStatus(root);
  if (status === 'stopped') return ['The runtime is stopped, so nothing runs now. Run `flint runtime start`.'];
  if (status === 'paused') return ['The runtime is paused, so runs wait. Run `flint runtime resume`.'];
  return problems
    .filter(({ kind }) => kind !== 'script' && kind !== 'frontmatter')
    .map(({ message, fix }) => `${message} ${fix}`);
}
