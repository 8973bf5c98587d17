import { FlintError, printable, type Result } from '@flint/api';
import { type Command, Option, type OptionValues } from 'commander';
import { addListing } from '../declare.ts';
import { localTime, notice, pathsOf, print, printDiff, printDone, printTable, warn } from '../output.ts';
import { failIf, perform } from '../perform.ts';

export function addCommands(program: Command): void {
  const about = 'Take back the latest operation that Flint made on notes, or the one named';
  addListing(program, 'undo [id]', about, '--dry-run', '--list', '--run 42')
    .option('--run <id>', 'take back all that one run of a hook did; with --list, show only that')
    .option('--dry-run', 'print the diffs, and change nothing')
    .addOption(new Option('--list', 'list the operations in the journal, newest first').conflicts('dryRun'))
    .action(undo);
}

async function undo(typedId: string | undefined, { list, ...flags }: OptionValues): Promise<unknown> {
  if (typedId !== undefined && (flags.run !== undefined || list))
    throw new FlintError(`Both an id and ${list ? '--list' : '--run'} were given.`, 'Give only one.');
  const id = numberOf(typedId, 'an operation', 'flint undo --list');
  const run = numberOf(flags.run, 'a run', 'flint hooks runs');
  if (list) return perform('undo.list', { ...flags, run }, printOperations);
  const result = await perform('undo', { ...flags, id, run }, (undone) => printUndone(undone, flags.dryRun));
  for (const { path, reason } of result.leftAlone) warn(printable(`${path} ${reason}, so it is left alone.`));
  if (result.previous !== null) notice(`\`flint undo ${result.previous}\` takes back the operation before this one.`);
  failIf(result.leftAlone.length > 0);
}

function printUndone({ undone, changes }: Result<'undo'>, dryRun: boolean): void {
  for (const each of undone) {
    const what = `operation ${each.id}: ${each.operation} ${pathsOf(each)}`;
    if (dryRun) print(`Would undo ${what}`);
    else printDone(`Undid ${what}`);
  }
  for (const change of changes) {
    const verb = change.path === null ? 'Deleted' : change.oldPath === null ? 'Brought back' : 'Changed';
    if (dryRun) printDiff(change.diff);
    else print(`  ${verb === 'Changed' && change.path !== change.oldPath ? 'Moved' : verb} ${pathsOf(change)}`);
  }
  if (undone.length === 0) print('Nothing was undone.');
  else if (dryRun) print('This was a dry run: nothing was changed.');
}

function printOperations(operations: Result<'undo.list'>): void {
  const rows = operations.map((past) => {
    const { id, time, operation, origin, paths, undoneBy } = past;
    const by = [origin.hook ?? origin.source, origin.run === undefined ? '' : `, run ${origin.run}`].join('');
    const more = paths.length > 1 ? ` and ${paths.length - 1} more` : '';
    return [String(id), localTime(time), operation, by, String(undoneBy ?? ''), pathsOf(past) + more];
  });
  if (rows.length === 0) notice('The journal holds no operations.');
  else printTable(['ID', 'TIME', 'OPERATION', 'BY', 'UNDONE BY', 'NOTE'], rows);
}

function numberOf(typed: string | undefined, what: string, listing: string): number | undefined {
  if (typed === undefined) return undefined;
  if (/^#?\d{1,15}$/.test(typed)) return Number(typed.replace('#', ''));
  throw new FlintError(`"${typed}" is not the id of ${what}.`, `Give a number that \`${listing}\` shows.`);
}
