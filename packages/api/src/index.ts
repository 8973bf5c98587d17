// The one way into Flint for the command line, the server and the library.
import { findRoot } from '@flint/workspace/root';
import { validateInput } from '@flint/workspace/validate';
import type * as z from 'zod/mini';
import { toFlintError } from './errors.ts';
import { HOOK_OPERATIONS } from './hooks/table.ts';
import { NOTE_OPERATIONS } from './notes/table.ts';
import type { Context, Operation } from './operation.ts';
import { WORKSPACE_OPERATIONS } from './workspace/table.ts';

export { FlintError } from '@flint/files/error';
export { useShellFolder } from '@flint/files/paths';
export { toFlintError };

/** Each row loads its operation when it is first called, so that a command pays only for what it uses. */
const OPERATIONS = { ...NOTE_OPERATIONS, ...HOOK_OPERATIONS, ...WORKSPACE_OPERATIONS };

export type OperationName = keyof typeof OPERATIONS;
type Named<Name extends OperationName> = Awaited<ReturnType<(typeof OPERATIONS)[Name]>>;
export type Input<Name extends OperationName> = z.input<Named<Name>['input']>;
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
  return (input, caller = {}) =>
    operation.run(validateInput(operation.input, input, name), contextOf(caller)) as Result<Name>;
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
