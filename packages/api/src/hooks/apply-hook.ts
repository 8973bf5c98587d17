// Applies a hook to notes that exist: plan, then preview or queue.

import { type ActionPreview, previewHook } from '@flint/edits/actions/preview';
import { findNotePath } from '@flint/edits/find-note';
import { interpret } from '@flint/engine/changes/content';
import { versionOf } from '@flint/engine/changes/file-change';
import { subjectOf } from '@flint/engine/queue/dispatch';
import { FlintError, messageOf } from '@flint/files/error';
import { withCount } from '@flint/files/progress';
import { diskAt } from '@flint/files/real-disk';
import type { EventHook, OperationHook, RuntimeSettings } from '@flint/hooks/config/model';
import { type EventDraft, stampEvent } from '@flint/hooks/events/event';
import { noteOf } from '@flint/hooks/events/event-script';
import { eventsOfState, fitsAState } from '@flint/hooks/events/imagined';
import { scheduleEvent } from '@flint/hooks/events/types/time';
import { runsHere } from '@flint/hooks/match/judge';
import { selectsNotes } from '@flint/hooks/match/matcher';
import type { FlintEvent } from '@flint/hooks/public-types';
import { withHistory } from '@flint/store/history';
import { Store } from '@flint/store/store';
import { loadConfig } from '@flint/vault/config-file';
import { findHook } from '@flint/vault/list-hooks';
import { readNoteFile } from '@flint/vault/note-files';
import { listVault } from '@flint/vault/vault';
import * as z from 'zod/mini';
import { invalidInput } from '../errors.ts';
import { wholeNumber } from '../history/filters.ts';
import { startQueuedRuns } from '../history/retry.ts';
import { flag, optionalText } from '../notes/inputs.ts';
import { type Context, operation } from '../operation.ts';
import { draftHook, hookKeys, requireRevision } from './edit-config.ts';

interface Application {
  hook: EventHook;
  events: FlintEvent[];
  /** The named notes that do not fit, and any that cannot be read. */
  skipped: { path: string; reason: string }[];
}

/** `notes` are paths, titles or ids. With a `revision`, a hook that has changed since then is not run. */
export const run = operation(
  {
    hook: z.string(),
    notes: z.optional(z.array(z.string())),
    all: flag,
    dryRun: flag,
    revision: optionalText,
  },
  async ({ hook, notes = [], all, dryRun, revision }, context) => {
    if (all && notes.length > 0) throw invalidInput('Both notes and --all are given.', 'Leave one out.');
    const { root } = context;
    requireRevision(root, hook, revision);
    const application = planApplication(root, findHook(loadConfig(root), hook), all ? 'all' : notes);
    return dryRun ? previewApplication(root, application) : queueApplication(context, application);
  },
);

/** A dry run on all notes, of a hook that is not saved yet. It shows `limit` runs, and counts all of them. */
export const preview = operation(
  { on: z.string(), keys: hookKeys, limit: wholeNumber(1) },
  async ({ on, keys, limit }, { root }) => {
    const application = planApplication(root, draftHook(on, { name: 'draft', ...keys }), 'all');
    return { ...(await previewApplication(root, application, limit)), total: application.events.length };
  },
);

function planApplication(root: string, hook: EventHook | OperationHook, notes: string[] | 'all'): Application {
  const config = loadConfig(root);
  const { name } = hook;
  if (!('events' in hook) || !fitsAState(hook)) {
    throw invalidInput(
      `${name} waits for ${hook.on}, which no existing note can stand for.`,
      `To run it once, use \`flint hooks test ${name}\`.`,
    );
  }
  if (hook.schedule && !selectsNotes(hook.matcher)) {
    if (notes !== 'all' && notes.length > 0) throw invalidInput(`${name} is about no note.`, 'Name none.');
    return { hook, events: [stamped(scheduleEvent(hook, Date.now()))], skipped: [] };
  }
  if (notes.length === 0) throw invalidInput('Say which notes.', 'Name some, or give --all for each note that fits.');
  const among = listVault(root).notes;
  const paths = notes === 'all' ? among : new Set(notes.map((note) => findNotePath(note, { root, among })));
  const application: Application = { hook, events: [], skipped: [] };
  for (const path of withCount('Reading notes:', [...paths])) {
    try {
      const found = eventsOf(root, hook, path, config.runtime);
      if (Array.isArray(found)) application.events.push(...found.map(stamped));
      else if (notes !== 'all') application.skipped.push({ path, ...found });
    } catch (error) {
      application.skipped.push({ path, reason: messageOf(error) });
    }
  }
  return application;
}

/** Each run is shown as if it were the only one. A hook with a command has no `actions`. */
async function previewApplication(root: string, { hook, events, skipped }: Application, most = events.length) {
  const runs: { path: string | null; event: FlintEvent; actions: ActionPreview[] }[] = [];
  for (const event of withCount('Previewing runs:', events.slice(0, most))) {
    runs.push({ path: noteOf(event)?.path ?? null, event, actions: await previewHook(root, hook, event) });
  }
  return { hook: hook.name, runs, skipped };
}

/** The events go to this hook alone, and its `debounce` and `for` do not delay them. */
async function queueApplication(context: Context, { hook, events, skipped }: Application) {
  const { root } = context;
  if (!runsHere(hook)) {
    const [why, fix] = hook.enabled
      ? ['is not meant for this machine', `Run this on ${hook.hosts?.join(' or ')}, or change its "hosts".`]
      : ['is disabled', `Run \`flint hooks enable ${hook.name}\`; --dry-run works without.`];
    throw new FlintError(`${hook.name} ${why}.`, fix, { code: 'blocked' });
  }
  const ids = Store.use(root, (store) => store.transaction(() => events.map((event) => queue(store, hook, event))));
  const runtime = await startQueuedRuns(context, ids.length);
  const runs = withHistory(root, (history) => history.runs.withIds(ids));
  return { hook: hook.name, runs, skipped, runtime };
}

function eventsOf(root: string, hook: EventHook, path: string, settings: RuntimeSettings) {
  const { content } = interpret('note', readNoteFile(diskAt(root), path).bytes, settings);
  if (content.error) throw new Error(`its frontmatter is broken: ${content.error}`);
  return eventsOfState(hook, versionOf({ path, hash: 'present', content }), Date.now());
}

function stamped(draft: EventDraft): FlintEvent {
  return stampEvent(draft, crypto.randomUUID(), Date.now());
}

function queue(store: Store, { name }: EventHook, event: FlintEvent): number {
  if (store.version < 2) {
    throw new FlintError('The runtime has not run since Flint was upgraded.', 'Run `flint runtime restart` first.');
  }
  const path = noteOf(event)?.path;
  const [seq = 0] = store.events.append([event], path && store.snapshot.identify(path));
  return store.queue.add(name, subjectOf(event), seq);
}
