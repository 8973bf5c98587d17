// What `import type … from 'flint'` gives hook authors. The build ships this file's text, so it imports nothing.

export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };

/** Text as written; several when the note lists several; null when absent. */
export type Status = string | string[] | null;

interface AboutNote {
  /** Relative to the Flint's root, with `/`, spelled as on disk. */
  path: string;
  /** The last good block when the note's own is broken, or the note is deleted. */
  frontmatter: { [key: string]: JsonValue };
  /** The `#tags` in its body. Only with `[runtime] body_tags`. */
  bodyTags?: string[];
}

interface NoteSummary extends AboutNote {
  tags: string[];
  status: Status;
}

interface AgentSession {
  sessionId: string;
  status: string;
  model: string | null;
  goal: string | null;
}

interface Timed {
  /** The hook whose time it is. No other gets the event. */
  hook: string;
  /** When it was due, which is earlier than the event's timestamp after a sleep. */
  scheduledFor: string;
}

interface FailedRun {
  hook: string;
  run: number;
  summary: string;
  stderr: string;
}

/** The payload of each type of event. Later releases may add types and keys. */
export interface EventPayloads {
  /** `secondLook`: the note was made empty, and this event is for the hooks that only its first content matches. */
  FileCreated: NoteSummary & { secondLook?: true };
  FileChanged: NoteSummary & {
    /** The keys of the frontmatter whose values differ; for a new note, all that have a value. */
    fields: string[];
    /** Whether the text below the frontmatter differs; true for a new note. */
    bodyChanged: boolean;
    frontmatterError?: string;
  };
  FileDeleted: NoteSummary;
  FileRenamed: AboutNote & { oldPath: string };
  StatusChanged: AboutNote & { field: 'status'; from: Status; to: Status };
  FieldChanged: AboutNote & { field: string; from: JsonValue; to: JsonValue };
  TagAdded: AboutNote & { tag: string };
  TagRemoved: AboutNote & { tag: string };
  TaskChanged: AboutNote & {
    /** What follows the checkbox on its line. */
    text: string;
    /** `todo`, `done`, or any other mark as itself; null for a task that was added. */
    from: string | null;
    /** Null for a task that was removed. */
    to: string | null;
    /** Counted from 1 at the top of the file. */
    line: number;
    /** The nearest heading above it. */
    heading: string | null;
    /** How many of the note's tasks are now neither done nor cancelled. */
    open: number;
  };
  /** It is about a note if the hook has a matcher. */
  Schedule: (Timed & { cron: string }) | (Timed & { cron: string } & NoteSummary);
  /** `date` is as the note has it in `field`. */
  DateReached: Timed & NoteSummary & { field: string; date: string };
  AgentStart: AgentSession;
  AgentComplete: AgentSession;
  ConnectionReceived: { from: string; subject: string; path: string };
  RuntimeStart: { flintPath: string };
  RuntimeStop: { flintPath: string };
  /** With `path` and `frontmatter` if the run was about a note. */
  HookFailed: FailedRun | (FailedRun & AboutNote);
}

export type EventType = keyof EventPayloads;

/** Who made a change. `editor` is any other program, and whenever Flint cannot tell. */
export type EventSource = 'editor' | 'command' | 'agent' | 'hook' | 'git' | 'restore' | 'copy' | 'runtime';

/** The run that made a change. */
export interface EventCause {
  hook: string;
  run: number;
}

export type FlintEvent<Type extends EventType = EventType> = {
  [Each in Type]: {
    /** The same on every attempt to deliver this event. */
    id: string;
    type: Each;
    timestamp: string;
    /** True for a change that was made, or a time that came, while the runtime was stopped. */
    catchUp?: true;
    /** Flint always gives it. */
    source?: EventSource;
    cause?: EventCause;
    payload: EventPayloads[Each];
  };
}[Type];

/** The line of JSON on a hook's stdin. */
export interface HookInput<Type extends EventType = EventType> {
  event: FlintEvent<Type>;
  /** For a hook with `batch` or `debounce`: all the events that this run stands for, oldest first. `event` is the last. */
  events?: FlintEvent<Type>[];
  /** For an event about a note: where that note is as this attempt starts, or where it last was. */
  note?: {
    path: string;
    exists: boolean;
    /** With `body = true`: the text below its frontmatter, as this attempt starts. */
    body?: string;
  };
  flint: { path: string };
}

/** A note as operation hooks see it. */
export interface NoteContent {
  frontmatter: { [key: string]: JsonValue };
  body: string;
}

export interface OperationPayload {
  phase: 'pre' | 'post';
  /** The `(Type)` of the file's name in lower case, else `note`; `cli` around a command. */
  itemType: string;
  operation:
    | 'create'
    | 'update'
    | 'move'
    | 'duplicate'
    | 'archive'
    | 'soft-delete'
    | 'delete'
    | 'restore'
    | 'launch'
    | 'exit';
  /** The words after `flint`. */
  arguments: string[];
  /** Where the note is as the hook runs; for one that is not yet made or was deleted, where it will be or was. */
  path: string | null;
  /** The note's file name without `.md`; for a move or copy, the new one. Flint always gives it. */
  title?: string | null;
  /** Where the note was before the operation; null for a new one. */
  oldPath: string | null;
  /** Where it is afterwards; null after a permanent deletion. */
  newPath: string | null;
  original: NoteContent | null;
  note: NoteContent | null;
  /** For post hooks and exit hooks. */
  success?: boolean;
  /** Why not, when `success` is false. */
  error?: string;
}

/** The line of JSON on an operation hook's stdin. `type` is phase:type:operation. */
export interface OperationInput {
  event: { id: string; type: string; timestamp: string; source?: EventSource; payload: OperationPayload };
  flint: { path: string };
}

/** What an operation hook may print. */
export interface OperationReply {
  message?: string;
  warning?: string;
  error?: string;
  /** From a pre hook, or a post hook of an update. A part that is given replaces that part whole. */
  note?: Partial<NoteContent>;
  notesToAdd?: ({ title: string; type?: string; folder?: string } & Partial<NoteContent>)[];
}
