import { damageListener } from '@flint/workspace/state-file';
import * as z from 'zod/mini';
import type { Context, Operation } from '../operation.ts';

export const nothing = z.strictObject({});
export const named = z.strictObject({ name: z.string() });
export const maybeText = z.optional(z.string());
export const flag = z._default(z.boolean(), false);
export const flagOn = z._default(z.boolean(), true);

export function warnerOf({ tell }: Pick<Context, 'tell'>): (text: string) => void {
  return (text) => tell({ level: 'warn', text });
}

/** An operation that also tells its caller when it has to set a damaged state file aside. */
export function operation<Schema extends z.ZodMiniType, Result>(
  input: Schema,
  run: Operation<Schema, Result>['run'],
): Operation<Schema, Result> {
  return { input, run: (given, context) => damageListener.run(warnerOf(context), run, given, context) };
}
