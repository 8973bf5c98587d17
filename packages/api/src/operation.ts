import type { Notice } from '@flint/edits/session';
import type { Reporter } from '@flint/workspace/plan';
import type * as z from 'zod/mini';

/** What an operation knows of its caller. An operation prints nothing: it speaks through `tell` and `reporter`. */
export interface Context {
  /** The real path of the Flint. Reading it throws if the caller is in none. */
  readonly root: string;
  /** The words after `flint`, which operation hooks are shown. */
  args: string[];
  /** Ends an operation that waits or streams. */
  signal?: AbortSignal;
  /** Takes warnings, and what hooks and plug-ins say. */
  tell(notice: Notice): void;
  /** Takes the steps of long work, such as a sync or an install. */
  reporter: Reporter;
  /** Takes the result of a note operation before its `post:cli:exit` hooks run, which is when a command prints it. */
  onResult?(result: unknown): void;
}

/** What `run` receives for an input with these keys. */
export type Checked<Keys extends z.core.$ZodShape> = z.output<z.ZodMiniObject<Keys, z.core.$strict>>;

/** One thing that Flint can do. Its result is the JSON of the command that calls it, if that has any. */
export interface Operation<Keys extends z.core.$ZodShape = z.core.$ZodShape, Result = unknown> {
  /** The schema of each key of the input. Any other key is refused. */
  input: Keys;
  run(input: Checked<Keys>, context: Context): Result | Promise<Result>;
}

export function operation<Keys extends z.core.$ZodShape, Result>(
  input: Keys,
  run: Operation<Keys, Result>['run'],
): Operation<Keys, Result> {
  return { input, run };
}
