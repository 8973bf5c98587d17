import { textOf } from '@flint/notes/fields';
import type { JsonValue } from '@flint/notes/values';
import type { EventHook } from '../config/model.ts';
import type { HookKeys } from '../config/schema.ts';
import type { MatcherKeyName } from '../match/all-keys.ts';
import type { MatcherSpec } from '../match/matcher.ts';
import type { EventPayloads, EventType } from '../public-types.ts';
import type { EventDraft } from './event.ts';
import type { NoteVersion, SampleNote } from './version.ts';

/** A file before and after a change. A version is undefined where the file does not exist. */
export type Versions = [before: NoteVersion | undefined, after: NoteVersion | undefined];

/** A mistake in a hook's table, and the key on whose line it is reported. */
export type Mistake = [key: string | undefined, why: string];

/**
 * All that Flint knows of one type of event. The payload is also what a matcher looks at. To add an event, give it a
 * payload in public-types.ts, a declaration in types/, and a line in all.ts.
 */
export interface EventDeclaration<Type extends EventType, Payload = EventPayloads[Type]> {
  /** It completes the sentence "The hook runs when …". */
  description: string;
  /** A change to one of three kinds of file, which needs `derive`; or a timer, or the runtime's own code. */
  trigger: 'note' | 'session' | 'connection' | 'timer' | 'runtime';
  /** The payloads that one change gives. */
  derive?(...versions: Versions): Payload[];
  /** The matcher keys that it takes, besides those that take it by their own `scope`. */
  matcherKeys?: MatcherKeyName[];
  /** The keys of a hook's table that are for this event alone. */
  hookKeys?: (keyof HookKeys)[];
  /**
   * The keys of the payload that templates and scripts get by name. `tag` gives {{ tag }} and FLINT_TAG, and
   * `task.line` gives the payload's `line` as {{ task.line }} and FLINT_TASK_LINE.
   */
  names?: string[];
  /** The payload in a few words, for the log and the history. The default is its path. */
  detail?(payload: Payload): string;
  /** For `flint hooks test`: a payload that the hook waits for, or two versions from which one is derived. */
  sample(given: { hook: EventHook; note: SampleNote; root: string; now: number }): Payload | Versions;
  /** When a hook has several events, `hooks test` and `hooks run` try the lowest rank first, and unranked ones last. */
  rank?: number;
  /** For `flint hooks run`, which applies a hook to a note that exists, as if the note had just got all that it has. */
  ofState?: {
    payloads(note: NoteVersion, hook: EventHook, now: number): Payload[];
    /** What a note lacks if it gives no payload. */
    needs?: string;
    /** Whether the hook runs for each payload that fits, and not only for the first. */
    isForEach?(matcher: MatcherSpec): boolean;
  };
  /** What is wrong with a hook that waits for `events`, this one among them. Its `keys` are undefined if invalid. */
  mistakes?(matcher: MatcherSpec, events: readonly EventType[], keys?: HookKeys): Iterable<Mistake>;
  /** For a hook with `for`: how a later event of the note has ended this change, if it has. */
  endedBy?(payload: Payload, later: EventDraft): string | undefined;
  /** The properties that changed, if nothing else did. A hook that sets all of them ignores the event. */
  changedProperties?(payload: Payload, matcher: MatcherSpec): string[] | undefined;
  /** The runtime reads checkboxes only while a hook waits for an event that has this. */
  readsTasks?: true;
  /** The note that the payload describes no longer exists. */
  isNoteGone?: true;
}

/** A value of a payload, cut to fit into a line of the log. */
export function short(value: JsonValue): string {
  return textOf(value).slice(0, 80) || '(none)';
}
