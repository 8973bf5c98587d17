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

/** One thing that Flint can do. Its result is the JSON of the command that calls it, if that has any. */
export interface Operation<Schema extends z.ZodMiniType = z.ZodMiniType, Result = unknown> {
  input: Schema;
  run(input: z.output<Schema>, context: Context): Result | Promise<Result>;
}

export function operation<Schema extends z.ZodMiniType, Result>(
  input: Schema,
  run: Operation<Schema, Result>['run'],
): Operation<Schema, Result> {
  return { input, run };
}
