// How a command calls an operation, and shows its steps, its result or its failure.
import { type Caller, call, type Input, type OperationName, type Result, toFlintError } from '@flint/api';
import { MARKS, notice, paint, print, printJson, warn } from './output.ts';
import { startProgress } from './progress.ts';

/** Every exit code but 0. They are public interface. */
export const EXIT = { failed: 1, stopped: 3 } as const;

/** The flags that are no input of an operation. All others have the names of its inputs. */
export interface CommonFlags {
  path?: string;
  json?: boolean;
}

/** The type of an empty input is left out, as it refuses every key, and so would refuse the common flags too. */
export type Flags<Name extends OperationName> = CommonFlags &
  (string extends keyof Input<Name> ? unknown : Input<Name>);

/**
 * Calls an operation, and prints its result: as it is with `--json`, and else through `describe`. Notices of the level
 * `needlessInJson` only repeat what the JSON holds.
 */
export async function perform<Name extends OperationName>(
  name: Name,
  flags: Flags<NoInfer<Name>>,
  describe?: (result: Result<NoInfer<Name>>) => unknown,
  needlessInJson?: 'info' | 'warn',
): Promise<Result<Name>> {
  const { path, json, ...input }: CommonFlags = flags;
  const result = await callAndReport(name, input as Input<Name>, path, json ? needlessInJson : undefined);
  if (json) printJson(result);
  else await describe?.(result);
  return result;
}

/** Calls an operation, and shows its steps, progress, notices and failures as they come. */
export async function callAndReport<Name extends OperationName>(
  name: Name,
  input: Input<Name>,
  path?: string,
  hiddenLevel?: string,
): Promise<Result<Name>> {
  let progress = startProgress();
  let indent = '';
  /** A section's title is printed only if something comes under it. */
  let title: string | undefined;
  const beforeLine = (): void => {
    progress.done();
    if (title) print(paint('bold', `${title}:`));
    title = undefined;
  };
  const reporter: Caller['reporter'] = {
    section(next) {
      progress.done();
      [progress, indent, title] = [startProgress(), '  ', next];
    },
    say(level, text) {
      beforeLine();
      print(indent, MARKS[level], ' ', text);
    },
    progress: (text) => progress.update(text),
    fail(error) {
      beforeLine();
      reportFailure(error);
    },
  };
  const tell: Caller['tell'] = ({ level, text }) => {
    if (level === hiddenLevel) return;
    progress.done();
    if (level === 'warn') warn(text);
    else notice(paint('dim', text));
  };
  return call(name, input, { path, reporter, tell }).finally(() => progress.done());
}

/** For a command that also works outside a Flint: gives undefined if the current folder is in none. */
export function unlessOutside<Result>({ path }: CommonFlags, result: Promise<Result>): Promise<Result | undefined> {
  return result.catch((error: unknown) => {
    if (path !== undefined || toFlintError(error).code !== 'not_found') throw error;
    return undefined;
  });
}

export function failIf(hasFailed: boolean): void {
  if (hasFailed) process.exitCode = EXIT.failed;
}

/** Shows cause and fix, and makes the process exit with a failure. */
export function reportFailure(thrown: unknown): void {
  const error = toFlintError(thrown);
  notice(paint('red', 'Error: '), error.message);
  notice(error.fix);
  if (process.env.FLINT_DEBUG) console.error(error);
  process.exitCode ||= EXIT.failed;
}
