import { askForIndex } from '@flint/daemon/client/index-state';
import { runCommand } from '@flint/edits/command';
import { inheritedOrigin, type Notice, type Session } from '@flint/edits/session';
import { findRoot } from '@flint/workspace/root';
import type { ListingOptions } from '../commands/declare.ts';
import { notice, paint, printText, warn } from '../output.ts';
import { recoverFirst } from './recover-first.ts';

export interface NoteOptions extends ListingOptions {
  hooks: boolean;
}

export async function noteCommand<Result>(
  options: NoteOptions,
  command: { isListing: boolean; work(session: Session): Promise<Result>; print(result: Result): void },
): Promise<void> {
  const tell = ({ level, from, text }: Notice): void => {
    const said = from === undefined ? text : `${from}: ${text}`;
    if (level === 'warn') warn(said);
    else if (level === 'error') notice(paint('red', 'Error: '), said);
    else if (level === 'log' || options.json) notice(said);
    else printText(said);
  };
  const root = findRoot(options.path);
  await recoverFirst(root);
  return runCommand({
    ...command,
    root,
    args: process.argv.slice(2),
    origin: inheritedOrigin(root),
    tell,
    askRuntime: askForIndex(root),
    runsHooks: options.hooks,
  });
}
