import { call, type Input, type OperationName, type Result } from '@flint/api';
import type { Level, Reporter } from '@flint/api/workspace';
import type { FlintOptions } from './commands/declare.ts';
import { paint, print, type Span, warn } from './output.ts';
import { startProgress } from './progress.ts';
import { reportFailure } from './report-failure.ts';

export const MARKS: Record<Level, Span> = {
  done: paint('green', '✓'),
  note: ' ',
  todo: paint('yellow', '○'),
  warning: paint('red', '!'),
};

/** Calls an operation, and shows its steps, progress, warnings and failures as they come. */
export async function perform<Name extends OperationName>(
  name: Name,
  input: Input<Name>,
  { path }: FlintOptions = {},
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
  const reporter: Reporter = {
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
  const tell = ({ text }: { text: string }): void => {
    progress.done();
    warn(text);
  };
  return call(name, input, { path, reporter, tell }).finally(() => progress.done());
}
