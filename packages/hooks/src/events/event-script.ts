import { withSlashes } from '@flint/files/slashes';
import { statusOf, textOf, valueOfKey } from '@flint/notes/fields';
import { noteTitle, noteType } from '@flint/notes/names';
import type { JsonValue } from '@flint/notes/values';
import type { Variables } from '@flint/platform/scripts/environment';
import type { ScriptRequest } from '@flint/platform/scripts/run-script';
import type { EventHook } from '../config/model.ts';
import type { MatchFacts } from '../match/matcher.ts';
import type { EventSource, FlintEvent, HookInput } from '../public-types.ts';
import { declarationOf, namedValues } from './all.ts';
import { sourceOf } from './event.ts';

/** How a hook is run for `events`, the last of which is `event`. */
export function eventScript(
  root: string,
  hook: EventHook,
  event: FlintEvent,
  events: FlintEvent[],
  attempt: number,
  note: HookInput['note'] = noteOf(event),
): ScriptRequest {
  const input = hookInput(root, hook, event, events, note);
  const { command, timeout } = hook;
  const env = hookVariables(event, attempt, note?.path);
  return { command, root, timeout, env, input: `${JSON.stringify(input)}\n` };
}

export function hookInput(
  root: string,
  hook: EventHook,
  event: FlintEvent,
  events: FlintEvent[],
  note: HookInput['note'],
): HookInput {
  return {
    event,
    ...((hook.batch || hook.debounce > 0 || events.length > 1) && { events }),
    note,
    flint: { path: withSlashes(root) },
  };
}

/** The path that an event gives for its note, and whether the note existed after the event. */
export function noteOf({ type, payload }: FlintEvent): HookInput['note'] {
  return 'frontmatter' in payload
    ? { path: payload.path, exists: !declarationOf(type as string)?.isNoteGone }
    : undefined;
}

/** Far below what a system accepts for one variable or for all together. */
const LONGEST_VALUE = 4096;

/** A hook's FLINT_ variables. Those that do not apply are undefined, so that none is inherited from an outer hook. */
export function hookVariables(
  event: { id: string; type: string; source?: EventSource; payload: object },
  attempt: number,
  notePath?: string,
): Variables {
  const { frontmatter, status, ...facts }: MatchFacts = event.payload;
  const path = notePath ?? facts.path;
  // A value with a plain name, such as `from`, gets no second variable for `task.from`.
  const named = namedValues(event).filter(([name], _, all) => !all.some(([plain]) => name.endsWith(`.${plain}`)));
  const note = path !== undefined && frontmatter !== undefined ? { path, frontmatter } : undefined;
  return {
    FLINT_EVENT: event.type,
    FLINT_EVENT_ID: event.id,
    FLINT_SOURCE: sourceOf(event),
    FLINT_ATTEMPT: String(attempt),
    FLINT_NOTE_PATH: safe(path),
    FLINT_NOTE_TITLE: safe(note && noteTitle(note.path)),
    FLINT_NOTE_TYPE: safe(note && noteType(note.path)),
    FLINT_NOTE_ID: safe((note && valueOfKey(note.frontmatter, 'id')) ?? undefined),
    FLINT_STATUS: safe(note ? statusOf(note.frontmatter) : status),
    FLINT_PRIORITY: safe((note && valueOfKey(note.frontmatter, 'priority')) ?? undefined),
    ...Object.fromEntries(named.map(([name, value]) => [`FLINT_${name.replace('.', '_').toUpperCase()}`, safe(value)])),
  };
}

function safe(value: JsonValue | undefined): string | undefined {
  return value === undefined ? undefined : textOf(value).slice(0, LONGEST_VALUE).replaceAll('\0', '');
}
