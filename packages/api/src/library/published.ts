// The types of the library. The build ships this file after the hooks' public types, and drops the import of those.
// They are public interface, and same-types.ts holds them equal to the operations' own.
import type {
  EventCause,
  EventPayloads,
  EventSource,
  EventType,
  FlintEvent,
  HookInput,
  JsonValue,
  OperationInput,
  OperationPayload,
  Status,
} from '@flint/hooks/public-types';

/** Opens the Flint that holds `root`. Without one it opens the running hook's Flint, or else the current folder's. */
export declare function openFlint(root?: string, options?: OpenOptions): Promise<Flint>;

/** The input of the hook that this script is, from stdin. Name the event, or `OperationInput`, to narrow its type. */
export declare function readHookInput<Type extends EventType = EventType>(): HookInput<Type>;
export declare function readHookInput<Input extends OperationInput>(): Input;

/** Every failure of the library. `message` is the cause, and `fix` is what to do about it. */
export declare class FlintError extends Error {
  constructor(message: string, fix: string);
  readonly name: 'FlintError';
  readonly code: ErrorCode;
  readonly fix: string;
}

export type ErrorCode = 'invalid_input' | 'not_found' | 'ambiguous' | 'conflict' | 'blocked' | 'busy' | 'failed';

export interface OpenOptions {
  /** Takes each notice as it comes, in place of `Flint.notices`. */
  onNotice?(notice: Notice): void;
}

/** What a command would print beside its result: a warning, or what an operation hook or plug-in said. */
export interface Notice {
  /** `log` is what a script wrote to stderr. */
  level: 'info' | 'warn' | 'error' | 'log';
  /** The hook or plug-in that it is from or about. */
  from?: string;
  text: string;
}

export interface Flint {
  /** The real path of the Flint's folder. */
  readonly root: string;
  /** The latest 1,000 notices, oldest first, unless `onNotice` takes them. */
  readonly notices: readonly Notice[];
  readonly notes: {
    list(input?: ListInput): Promise<ListedNote[]>;
    show(input: ShowInput): Promise<ShownNote>;
    create(input: CreateInput): Promise<NoteChange>;
    set(input: SetInput): Promise<NoteChange>;
    append(input: AppendInput): Promise<NoteChange>;
    move(input: MoveInput): Promise<NoteChange>;
  };
  readonly hooks: {
    /** Which hooks an edit would fire, or a recorded event did, and why. Nothing is written or run. */
    explain(input: ExplainInput): Promise<Explanation>;
  };
  undo(input?: UndoInput): Promise<UndoResult>;
  /** The events that the runtime records from this call on. The runtime may start later. */
  events<Type extends EventType>(
    input: EventsInput & { type: Type | Type[] },
  ): AsyncIterableIterator<Extract<RecordedEvent, { type: Type }>>;
  events(input?: EventsInput): AsyncIterableIterator<RecordedEvent>;
  /** Ends the loops over `events()`, and waits for the calls that are under way. Later calls fail. */
  close(): Promise<void>;
}

type Properties = { [key: string]: JsonValue };
type OneOrMore = string | string[];

interface NoteCommand {
  /** False runs no operation hooks. */
  hooks?: boolean;
}

interface OnNote extends NoteCommand {
  /** A path from the Flint's root, a title that only one note has, or an id. */
  note: string;
}

interface Tags {
  tags?: OneOrMore;
  /** The same as `tags`, by the name of the flag. */
  tag?: OneOrMore;
}

/** A note needs any one of the statuses and types, and all of the tags and fields. */
export interface ListInput extends NoteCommand, Tags {
  status?: OneOrMore;
  type?: OneOrMore;
  /** Conditions such as `priority=1`, `status!=done` or `due<=today`. */
  field?: OneOrMore;
  /** True gives only archived notes, and false none. */
  archived?: boolean;
  /** True lists the trash. */
  trashed?: boolean;
  /** False runs no display plug-ins. */
  plugins?: boolean;
}

export interface ShowInput extends OnNote {
  /** False runs no display plug-ins. */
  plugins?: boolean;
}

export interface CreateInput extends NoteCommand, Tags {
  title: string;
  /** Names the note "(Type) NNN Title", with the next number. */
  type?: string;
  template?: string;
  folder?: string;
  body?: string;
  values?: Properties;
}

export interface SetInput extends OnNote {
  /** Null leaves a property empty. */
  values?: Properties;
  /** Items to add to lists. */
  add?: Properties;
  /** Items to take out of lists. */
  remove?: Properties;
  /** Properties to remove. */
  unset?: OneOrMore;
}

export interface AppendInput extends OnNote {
  text: string;
  /** The section to add to, which is made if it is missing. */
  heading?: string;
}

/** Give either `to` or `into`. */
export interface MoveInput extends OnNote {
  /** A path, a new name, or a folder that exists or ends in `/`. */
  to?: string;
  /** A folder, which is made if it is missing. */
  into?: string;
}

export interface ListedNote {
  path: string;
  title: string;
  /** The `(Type)` of the file's name in lower case, else `note`. */
  type: string;
  status: Status;
  tags: string[];
  frontmatter: Properties;
}

export interface ShownNote extends ListedNote {
  body: string;
}

export interface NoteChange {
  operation: Exclude<OperationPayload['operation'], 'launch' | 'exit'>;
  /** Where the note is now. */
  path: string | null;
  /** Null for a new note. */
  oldPath: string | null;
  /** False when the note already was as asked. */
  changed: boolean;
  frontmatter: Properties;
  /** The files whose links were updated. */
  relinked: string[];
  /** The files that still have the old name. */
  mentions: string[];
  /** Only if the note was moved but some links to it could not be updated. The command exits 1 then. */
  problems?: string[];
}

/** With neither `id` nor `run`, the latest operation is taken back. */
export interface UndoInput {
  id?: number;
  /** Takes back all that one run of a hook did. */
  run?: number;
  dryRun?: boolean;
}

export interface UndoResult {
  /** The undo's own number in the journal; null for a dry run, or when nothing could be taken back. */
  id: number | null;
  undone: PastOperation[];
  changes: NoteDiff[];
  /** The notes that could not be taken back. The command exits 1 if there are any. */
  leftAlone: { path: string; reason: string }[];
  /** When nothing could be taken back: the operation before, which can be named instead. */
  previous: number | null;
}

interface PastOperation {
  id: number;
  time: string;
  operation: string;
  path: string | null;
  oldPath: string | null;
  /** Every file that it wrote. */
  paths: string[];
  origin: {
    source: 'command' | 'agent' | 'hook';
    session?: string;
    hook?: string;
    run?: number;
    event?: string;
    step?: number;
  };
  undoneBy: number | null;
}

interface NoteDiff {
  /** Null for a note that is deleted. */
  path: string | null;
  /** Null for a new note. */
  oldPath: string | null;
  /** A unified diff. */
  diff: string;
}

export interface EventsInput {
  /** Types of event, which may hold `*`. */
  type?: OneOrMore;
  note?: string;
  /** Gives the recorded events from this time first: a duration such as `2h`, or a date. */
  since?: string;
  /** Gives the recorded events that follow this `seq` first. */
  after?: number;
}

export type RecordedEvent = FlintEvent & {
  /** Rises with each event. */
  seq: number;
  /** Shared by the events of one save; null for an event that is about no note. */
  change: number | null;
  /** The hooks that it fired, as they stood when the event was read. */
  runs: Pick<RecordedRun, 'id' | 'hook' | 'outcome'>[];
};

interface RecordedRun {
  id: number;
  hook: string;
  outcome:
    | 'waiting'
    | 'queued'
    | 'running'
    | 'batched'
    | 'interrupted'
    | 'ok'
    | 'blocked'
    | 'failed'
    | 'timeout'
    | 'cancelled'
    | 'superseded'
    | 'looped';
  attempt: number;
  event: { id: string; type: string; timestamp: string; path: string | null };
  startedAt: string | null;
  durationMs: number | null;
  exitCode: number | null;
  summary: string | null;
  stdout: string;
  stderr: string;
  truncated: boolean;
  deliveredBy: number | null;
  retriedAs: number | null;
  actions?: {
    step: number;
    action: string;
    event: string;
    outcome: 'ok' | 'unchanged' | 'earlier' | 'failed';
    summary: string;
    durationMs: number;
  }[];
}

/** Give either a `note`, with the edit to imagine, or the id of an `event`. */
export interface ExplainInput {
  note?: string;
  event?: string;
  values?: Properties;
  add?: Properties;
  remove?: Properties;
  unset?: OneOrMore;
  tag?: OneOrMore;
  untag?: OneOrMore;
  /** Some words of each task whose box is ticked. */
  tick?: OneOrMore;
  untick?: OneOrMore;
}

export interface Explanation {
  path: string | null;
  diff: { field: string; from: JsonValue; to: JsonValue }[];
  events: ExplainedEvent[];
  /** What else keeps a hook from running. */
  notices: string[];
  /** In a Flint with hooks on time: what is next for the note. */
  upcoming?: { at: string; hook: string; type: EventType; path: string | null; detail: string; run: number | null }[];
}

type ExplainedEvent = { [Type in EventType]: { type: Type; payload: EventPayloads[Type] } }[EventType] & {
  /** Null for an event that was only imagined. */
  id: string | null;
  timestamp: string | null;
  catchUp?: true;
  source?: EventSource;
  cause?: EventCause;
  /** What each hook makes of the event. */
  hooks: (Verdict & { hook: string; reason: string; actions?: ActionPreview[] })[];
  runs: RecordedRun[];
};

type Verdict = { fires: true } | { fires: false; key: string; expected: JsonValue; actual: JsonValue };

interface ActionPreview {
  step: number;
  action: string;
  outcome: 'ok' | 'unchanged' | 'failed';
  summary: string;
  changes: NoteDiff[];
  warnings: string[];
}
