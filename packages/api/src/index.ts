// The one way into Flint for the command line, the server and the library.
import { findRoot } from '@flint/workspace/root';
import { damageListener } from '@flint/workspace/state-file';
import { validateInput } from '@flint/workspace/validate';
import * as z from 'zod/mini';
import { toFlintError } from './errors.ts';
import type { Context, Operation } from './operation.ts';
import { OPERATIONS } from './table.ts';

// Beside `call`, a front end gets helpers that read or show text, and touch no Flint.
export { describeLeftovers } from '@flint/exports/leftovers';
export { DURATION, parseDuration } from '@flint/files/duration';
export { FlintError } from '@flint/files/error';
export { didYouMean } from '@flint/files/nearest-word';
export { useShellFolder } from '@flint/files/paths';
export { printable, printableLines } from '@flint/files/printable';
export { listenToProgress } from '@flint/files/progress';
export { decodeText, encodingNotice } from '@flint/files/text';
export { textOf, valueOfKey } from '@flint/notes/fields';
export { toFlintError };

export type OperationName = keyof typeof OPERATIONS;
type Named<Name extends OperationName> = Awaited<ReturnType<(typeof OPERATIONS)[Name]>>;
export type Input<Name extends OperationName> = z.input<z.ZodMiniObject<Named<Name>['input'], z.core.$strict>>;
export type Result<Name extends OperationName> = Awaited<ReturnType<Named<Name>['run']>>;

export interface Caller extends Partial<Context> {
  /** The Flint, or a folder inside it. The current folder by default. A caller that knows the `root` gives that. */
  path?: string;
}

const ignore = (): void => {};

/** Checks the input against the operation's schema, and runs the operation. Every failure is a `FlintError`. */
export async function call<Name extends OperationName>(
  name: Name,
  input: Input<Name>,
  caller?: Caller,
): Promise<Result<Name>> {
  try {
    return await (await load(name))(input, caller);
  } catch (error) {
    throw toFlintError(error);
  }
}

/** The first half of `call`, for a caller that must later start the operation without a pause. */
export async function load<Name extends OperationName>(
  name: Name,
): Promise<(input: Input<Name>, caller?: Caller) => Result<Name> | Promise<Result<Name>>> {
  const operation: Operation = await OPERATIONS[name]();
  return (input, caller = {}) => {
    const [checked, context] = [validateInput(z.strictObject(operation.input), input, name), contextOf(caller)];
    // Any operation may have to set a damaged state file aside, which its caller is told.
    const warn = (text: string): void => context.tell({ level: 'warn', text });
    return damageListener.run(warn, operation.run, checked, context) as Result<Name>;
  };
}

function contextOf({ path, root, args = [], tell = ignore, reporter = silentReporter(), ...rest }: Caller): Context {
  return {
    ...rest,
    get root() {
      root ??= findRoot(path);
      return root;
    },
    args,
    tell,
    reporter,
  };
}

function silentReporter(): Context['reporter'] {
  return {
    say: ignore,
    progress: ignore,
    fail(error) {
      throw error;
    },
  };
}
