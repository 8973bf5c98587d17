// What `import type … from 'flint'` gives hook authors. The build ships this file as it is, so it imports nothing.

export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };

/** Text as written; several when the note lists several; null when absent. */
export type Status = string | string[] | null;

interface AboutNote {
  /** Relative to the Flint's root, with `/`, spelled as on disk. */
  path: string;
  /** The last good block when the note's own is broken, or the note is deleted. */
  frontmatter: { [key: string]: JsonValue };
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

/** The payload of each type of event. Later releases may add types and keys. */
export interface EventPayloads {
  FileCreated: NoteSummary;
  FileChanged: NoteSummary & { frontmatterError?: string };
  FileDeleted: NoteSummary;
  FileRenamed: AboutNote & { oldPath: string };
  StatusChanged: AboutNote & { field: 'status'; from: Status; to: Status };
  FieldChanged: AboutNote & { field: string; from: JsonValue; to: JsonValue };
  TagAdded: AboutNote & { tag: string };
  TagRemoved: AboutNote & { tag: string };
  AgentStart: AgentSession;
  AgentComplete: AgentSession;
  ConnectionReceived: { from: string; subject: string; path: string };
  RuntimeStart: { flintPath: string };
  RuntimeStop: { flintPath: string };
}

export type EventType = keyof EventPayloads;

export type FlintEvent<Type extends EventType = EventType> = {
  [Each in Type]: {
    /** The same on every attempt to deliver this event. */
    id: string;
    type: Each;
    timestamp: string;
    /** True for a change that was made while the runtime was stopped. */
    catchUp?: true;
    payload: EventPayloads[Each];
  };
}[Type];

/** The line of JSON on a hook's stdin. */
export interface HookInput<Type extends EventType = EventType> {
  event: FlintEvent<Type>;
  /** For a hook with `batch = true`: all of its events, oldest first. `event` is the last. */
  events?: FlintEvent<Type>[];
  flint: { path: string };
}
