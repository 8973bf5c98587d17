import { call, FlintError, type Result } from '@flint/api';
import { printable } from '@flint/api/text';
import type { ListingOptions } from '../commands/declare.ts';
import { notice, paint, print, printJson, printTable, warn } from '../output.ts';
import { printDiff } from '../print-diff.ts';
import { EXIT } from '../report-failure.ts';
import { localTime } from '../time.ts';

type PastOperation = Result<'undo.list'>[number];

interface UndoOptions extends ListingOptions {
  run?: string;
  dryRun?: boolean;
  list?: boolean;
}

export async function undoCommand(typedId: string | undefined, options: UndoOptions): Promise<void> {
  if (typedId !== undefined && (options.run !== undefined || options.list))
    throw new FlintError(`Both an id and ${options.list ? '--list' : '--run'} were given.`, 'Give only one.');
  const id = numberOf(typedId, 'an operation', 'flint undo --list');
  const run = numberOf(options.run, 'a run', 'flint hooks runs');
  const caller = { path: options.path, tell: ({ text }: { text: string }) => warn(text) };
  if (options.list) return list(await call('undo.list', { run }, caller), options);
  const result = await call('undo', { id, run, dryRun: options.dryRun }, caller);
  if (options.json) printJson(result);
  else describe(result, options);
  for (const { path, reason } of result.leftAlone) warn(printable(`${path} ${reason}, so it is left alone.`));
  if (result.previous !== null) notice(`\`flint undo ${result.previous}\` takes back the operation before this one.`);
  if (result.leftAlone.length > 0) process.exitCode = EXIT.failed;
}

function describe({ undone, changes }: Result<'undo'>, { dryRun }: UndoOptions): void {
  for (const each of undone) {
    const what = `operation ${each.id}: ${each.operation} ${pathsOf(each)}`;
    if (dryRun) print(`Would undo ${what}`);
    else print(paint('green', '✓ '), `Undid ${what}`);
  }
  for (const change of changes) {
    const verb = change.path === null ? 'Deleted' : change.oldPath === null ? 'Brought back' : 'Changed';
    if (dryRun) printDiff(change.diff);
    else print(`  ${verb === 'Changed' && change.path !== change.oldPath ? 'Moved' : verb} ${pathsOf(change)}`);
  }
  if (undone.length === 0) print('Nothing was undone.');
  else if (dryRun) print('This was a dry run: nothing was changed.');
}

function list(operations: PastOperation[], { json }: UndoOptions): void {
  if (json) printJson(operations);
  else if (operations.length === 0) notice('The journal holds no operations.');
  else printTable(['ID', 'TIME', 'OPERATION', 'BY', 'UNDONE BY', 'NOTE'], operations.map(rowOf));
}

function rowOf(past: PastOperation): string[] {
  const { id, time, operation, origin, paths, undoneBy } = past;
  const by = [origin.hook ?? origin.source, origin.run === undefined ? '' : `, run ${origin.run}`].join('');
  const more = paths.length > 1 ? ` and ${paths.length - 1} more` : '';
  return [String(id), localTime(time), operation, by, String(undoneBy ?? ''), pathsOf(past) + more];
}

function pathsOf({ oldPath, path }: Pick<PastOperation, 'oldPath' | 'path'>): string {
  return [...new Set([oldPath, path])].filter(Boolean).join(' → ');
}

function numberOf(typed: string | undefined, what: string, listing: string): number | undefined {
  if (typed === undefined) return undefined;
  if (/^#?\d{1,15}$/.test(typed)) return Number(typed.replace('#', ''));
  throw new FlintError(`"${typed}" is not the id of ${what}.`, `Give a number that \`${listing}\` shows.`);
}
