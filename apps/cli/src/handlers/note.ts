// Prints what the note operations give. Their inputs are named as the flags are.
import { type Caller, call, type Input, type OperationName, type Result, toFlintError } from '@flint/api';
import { decodeText, encodingNotice, textOf, valueOfKey } from '@flint/api/text';
import type { ListingOptions } from '../commands/declare.ts';
import { notice, paint, print, printJson, printTable, printText, warn } from '../output.ts';
import { EXIT } from '../report-failure.ts';

type Flags<Name extends OperationName> = Input<Name> & ListingOptions;
type Change = Result<'notes.set'>;
type ChangeName = { [Name in OperationName]: Result<Name> extends Change ? Name : never }[OperationName];

const VERBS: Record<Change['operation'], string> = {
  create: 'Created',
  update: 'Updated',
  move: 'Moved',
  duplicate: 'Copied',
  archive: 'Archived',
  'soft-delete': 'Moved',
  delete: 'Deleted',
  restore: 'Restored',
};

export function changeNote(name: ChangeName, flags: Flags<ChangeName>): Promise<void> {
  return callAndPrint(name, flags, ({ operation, oldPath, path, changed, relinked, mentions }) => {
    const paths = [...new Set([oldPath, path])].filter(Boolean).join(' → ');
    if (changed) print(paint('green', '✓ '), `${VERBS[operation]} ${paths}`);
    else print(`${paths} is unchanged.`);
    for (const path of relinked) print(`  Updated links in ${path}`);
    for (const path of mentions) print(`  ${path} still mentions the old name`);
  });
}

export function listNotes({ columns, ...flags }: Flags<'notes.list'> & { columns?: string }): Promise<void> {
  const keys = columns?.split(',').map((key) => key.trim()) ?? [];
  const cell = (value: Parameters<typeof textOf>[0]): string => [value].flat().map(textOf).join(', ');
  return callAndPrint('notes.list', flags, (notes) => {
    if (notes.length === 0) return notice('No notes were found.');
    printTable(
      ['TITLE', 'STATUS', 'TAGS', ...keys.map((key) => key.toUpperCase()), 'PATH'],
      notes.map(({ path, title, status, tags, frontmatter }) => [
        title,
        cell(status),
        tags.join(' '),
        ...keys.map((key) => cell(valueOfKey(frontmatter, key))),
        paint('dim', path),
      ]),
    );
  });
}

export function showNote(flags: Flags<'notes.show'>): Promise<void> {
  if (flags.json) return callAndPrint('notes.show', flags, printJson);
  return callAndPrint('notes.showText', flags, ({ path, title, text }) => {
    print(paint('bold', title), paint('dim', `  ${path}`));
    printText(`\n${text.replace(/\r(?!\n)/g, '\n')}`);
  });
}

export function deleteAndUnlink(flags: Flags<'notes.deleteAndUnlink'>): Promise<void> {
  return callAndPrint('notes.deleteAndUnlink', flags, ({ operation, oldPath, path, unlinked }) => {
    print(paint('green', '✓ '), `${VERBS[operation]} ${oldPath} → ${path}`);
    for (const each of unlinked) print(`  Removed links from the properties of ${each}`);
  });
}

export function giveIds(flags: Flags<'notes.giveIds'>): Promise<void> {
  return callAndPrint('notes.giveIds', flags, (paths) => {
    if (paths.length === 0 && !process.exitCode) print('Every note has an id.');
    for (const path of paths) print(`${flags.dryRun ? 'Would give' : 'Gave'} an id to ${path}`);
  });
}

export async function textOrStdin(text: string): Promise<string> {
  if (text !== '-') return text;
  const decoded = decodeText(Buffer.concat(await process.stdin.toArray()));
  const guessed = encodingNotice(decoded, 'The text on stdin');
  if (guessed) warn(guessed);
  return decoded.text;
}

async function callAndPrint<Name extends OperationName>(
  name: Name,
  { path, json, ...input }: ListingOptions,
  describe: (result: Result<Name>) => void,
): Promise<void> {
  const reportProblem = (text: string): void => {
    warn(text);
    process.exitCode = EXIT.failed;
  };
  const caller: Caller = {
    path,
    args: process.argv.slice(2),
    tell({ level, from, text }) {
      const said = from === undefined ? text : `${from}: ${text}`;
      if (level === 'warn') warn(said);
      else if (level === 'error') notice(paint('red', 'Error: '), said);
      else if (level === 'log' || json) notice(said);
      else printText(said);
    },
    reporter: { say() {}, progress() {}, fail: (error) => reportProblem(toFlintError(error).message) },
    onResult(result: Result<Name> & Pick<Change, 'problems'>) {
      if (json) printJson(result);
      else describe(result);
      for (const problem of result.problems ?? []) reportProblem(problem);
    },
  };
  await call(name, input as Input<Name>, caller);
}
