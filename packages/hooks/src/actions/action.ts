// What an action declares, and what its plan may say. An action touches nothing: packages/edits carries out its plan.
import type { JsonValue } from '@flint/notes/values';
import * as z from 'zod/mini';
import { key, text } from '../config/schema.ts';
import type { HookInput } from '../public-types.ts';
import type { Renderer } from '../templates/render.ts';

/** What an action can read while it plans. */
export interface ActionContext {
  render: Renderer;
  /** What a script would get on stdin. */
  input: HookInput;
  /** Seconds that are left of the hook's `timeout`. */
  secondsLeft?: number;
  /** The properties whose type in Obsidian is a list. */
  listKeys(): string[];
  /** The text of a template note, filled in for a note with this title. */
  templateText(name: string, title: string): Promise<string>;
}

/** A change to each note that the action's `note` names, or else to the event's note. */
export type NoteEdit =
  | {
      do: 'rewrite';
      /** Gives the new text. It is called again if the note changes before the write. */
      text(text: string, path: string): string | Promise<string>;
      /** A missing note fails the action, unless it is to be made, or a link that leads nowhere is to be skipped. */
      ifMissing?: 'create' | 'skip';
    }
  | { do: 'move'; folder: string }
  | { do: 'rename'; title: string }
  | { do: 'archive' }
  /** Makes the note at `path`, unless it exists. */
  | { do: 'create'; path: string; text: string };

/** A webhook's request. `server` is what messages call the server. */
export interface Post {
  url: string;
  server: string;
  headers: Record<string, string>;
  body: string;
  seconds: number;
}

/** Something that the daemon does outside the notes. `would` completes "This action would …" in a preview. */
export type Effect = { would: string } & (({ do: 'post' } & Post) | { do: 'notify'; text: string } | { do: 'run' });

export interface ActionDeclaration<Schema extends z.ZodMiniObject = z.ZodMiniObject> {
  /** Its name in the dashboard's form. */
  label: string;
  /** Its keys, with their descriptions. Each `error` in it completes the sentence "<key> must be …". */
  schema: Schema;
  /** What it does to notes. One that changes none is done once for a whole batch. */
  changes: 'text' | 'place' | 'new note' | 'nothing';
  /** Whether planning it may read much of the vault. Such an action is kept off the daemon's own thread. */
  isSlow?: boolean;
  /** Mistakes that the schema cannot express. */
  faults?(keys: z.output<Schema>): Iterable<[key: string, why: string]>;
  /** The properties that it writes. */
  properties?(keys: z.output<Schema>): string[];
  /** The template note that it reads. */
  template?(keys: z.output<Schema>): string | undefined;
  /** The command that it starts. The keys of such an action are no templates. */
  command?(keys: z.output<Schema>): string;
  /** Undefined when there is nothing to do. */
  plan(keys: z.output<Schema>, context: ActionContext): Promise<NoteEdit | Effect | undefined>;
}

export function declareAction<Schema extends z.ZodMiniObject>(
  declaration: ActionDeclaration<Schema>,
): ActionDeclaration<Schema> {
  return declaration;
}

export function described<Schema extends z.ZodMiniType>(schema: Schema, description: string): Schema {
  return schema.check(z.describe(description));
}

export function texts(error: string): z.ZodMiniType<string | string[]> {
  return z.union([text(error), z.array(text(error)).check(z.minLength(1, { error }))], { error });
}

export function table(example: string): z.ZodMiniType<Record<string, JsonValue>> {
  const error = `a table such as ${example}`;
  return z
    .record(z.string(), z.any() as z.ZodMiniType<JsonValue>, { error })
    .check(z.refine((entries) => Object.keys(entries).length > 0, { error }));
}

/** The key of every action that can work on another note than the event's. */
export const note = key(
  texts('a path, a title, a link or a list of links'),
  "The note to work on, if not the event's: a path, a title, a link or a list of links.",
);
