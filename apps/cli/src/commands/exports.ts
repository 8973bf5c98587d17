import type { Result } from '@flint/api';
import { FlintError } from '@flint/api';
import { describeLeftovers } from '@flint/api/workspace';
import type { Command } from 'commander';
import { paint, print, printJson, printTable, type Span, warn } from '../output.ts';
import { perform } from '../reporter.ts';
import { addCommand, addListing, type ListingOptions } from './declare.ts';

const NO_EXPORTS =
  'There are no exports. A note named "(Export) <Name>.md" defines an export: link from it what you want to share.';

export function addExportCommands(program: Command): void {
  const group = program.command('export').description('Compile linked notes into folders that can be shared');

  addListing(group, 'list', 'List the exports that (Export) notes define', ['flint export list']).action(
    showExports('Exports', ({ name, status, files }) => {
      if (status === 'not built') return [paint('dim', '○ '), `${name} (not built)`];
      const isStale = status === 'stale';
      return [paint(isStale ? 'yellow' : 'green', '● '), `${name} (${fileCount(files)}${isStale ? ', stale' : ''})`];
    }),
  );
  addListing(group, 'build [name]', 'Build one export, or all of them, into Exports/', [
    'flint export build Guide',
    'flint export build --all',
  ])
    .option('--all', 'build every export, as when no name is given')
    .option('--strict', 'fail on any warning, and keep the last build of that export')
    .action(build);
  addListing(group, 'status', 'Show which exports are built, stale or not built', ['flint export status']).action(
    showExports('Export Status', ({ name, status, files }) => {
      if (status === 'not built') return [paint('dim', '○ '), `${name} - not built`];
      if (status === 'stale') return [paint('yellow', '! '), `${name} - stale (${fileCount(files)})`];
      return [paint('green', '✓ '), `${name} - ${fileCount(files)}`];
    }),
  );
}

export function addImportCommands(program: Command): void {
  const group = program.command('import').description("Keep copies of other Flints' exports in Imports/");

  addListing(group, 'list [flint]', "List this Flint's imports, or the exports that a registered Flint offers", [
    'flint import list',
    'flint import list Team',
  ]).action(listImports);
  addCommand(group, 'add <flint/export> [export]', 'Copy an export from a registered Flint, and declare it', [
    'flint import add Team/Guide',
    'flint import add "Team Notes" "API Reference"',
  ])
    .option('--strict', 'fail on any warning, and copy nothing')
    .action(async (first, second, { strict, path }) => {
      const added = await perform('imports.add', { name: joined(first, second), strict }, { path });
      printBuilt('Imported', added);
      printLeftovers(added);
    });
  addCommand(group, 'remove <flint/export> [export]', 'Take an import out of flint.toml', [
    'flint import remove Team/Guide --delete-files',
  ])
    .option('--delete-files', 'delete the copy now; otherwise the next sync does')
    .action(async (first, second, { deleteFiles, path }) => {
      const name = joined(first, second);
      const { folder, ...leftovers } = await perform('imports.remove', { name, deleteFiles }, { path });
      print(paint('green', '✓ '), `${name} is no longer imported.`);
      if (folder) print(deleteFiles ? `Removed ${folder}` : `${folder} stays until the next \`flint sync\`.`);
      printLeftovers(leftovers);
    });
}

function joined(flint: string, name: string | undefined): string {
  return name === undefined ? flint : `${flint}/${name}`;
}

async function build(name: string | undefined, options: ListingOptions & { all?: boolean; strict?: boolean }) {
  if (name !== undefined && options.all) throw new FlintError('Both a name and --all were given.', 'Give only one.');
  const report = await perform('exports.build', { name, strict: options.strict }, options);
  if (options.json) return printJson(report);
  for (const built of report.built) printBuilt('Built', built);
  if (report.built.length + report.failed.length === 0) print(NO_EXPORTS);
  for (const folder of report.removed) print(`Removed ${folder}`);
  printLeftovers(report);
}

function showExports(title: string, lineOf: (entry: Result<'exports.status'>[number]) => Span[]) {
  return async (options: ListingOptions): Promise<void> => {
    const statuses = await perform('exports.status', {}, options);
    if (options.json) return printJson(statuses);
    print(statuses.length === 0 ? NO_EXPORTS : paint('bold', title));
    for (const entry of statuses) print('  ', ...lineOf(entry));
    for (const { error } of statuses) if (error) warn(error);
  };
}

async function listImports(flint: string | undefined, options: ListingOptions): Promise<void> {
  const imports = await perform('imports.list', { flint }, options);
  if (options.json) return printJson(imports);
  if (imports.length === 0) {
    if (flint !== undefined) return print(`${flint} has no exports.`);
    return print('There are no imports. `flint import list <flint>` shows what a Flint offers.');
  }
  const rows = imports.map(({ name, declared, folder, files }) => {
    return [name, !declared ? 'available' : folder ? `imported, ${fileCount(files)}` : 'not synced', folder ?? '-'];
  });
  printTable(['IMPORT', 'STATE', 'FOLDER'], rows);
  for (const { name, error } of imports) if (error) warn(`${name}: ${error}`);
}

function printBuilt(verb: string, built: Result<'exports.build'>['built'][number]): void {
  const { name, folder, files, unresolved, warnings } = built;
  print(paint('green', '✓ '), `${verb} ${name}: ${fileCount(files.length)} in ${folder}`);
  if (unresolved.length > 0) print(paint('yellow', `  Unresolved links, left as they are: ${unresolved.length}`));
  for (const { note, link } of unresolved) print(`    ${link}`, paint('dim', `  in ${note}`));
  for (const warning of warnings) warn(warning);
}

function printLeftovers(leftovers: Parameters<typeof describeLeftovers>[0]): void {
  for (const { level, text } of describeLeftovers(leftovers)) (level === 'warning' ? warn : print)(text);
}

function fileCount(count: number): string {
  return count === 1 ? '1 file' : `${count} files`;
}
