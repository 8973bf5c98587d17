import { describeLeftovers, FlintError, type Result } from '@flint/api';
import type { Command } from 'commander';
import { addCommand, addGroup, addListing } from '../declare.ts';
import { counted, paint, print, printDone, printTable, type Span, warn } from '../output.ts';
import { type CommonFlags, perform } from '../perform.ts';

const NO_EXPORTS =
  'There are no exports. A note named "(Export) <Name>.md" defines an export: link from it what you want to share.';

export function addCommands(program: Command): void {
  const exports = addGroup(program, 'export', 'Compile linked notes into folders that can be shared');
  addListing(exports, 'list', 'List the exports that (Export) notes define').action(
    showExports('Exports', ({ name, status, files }) => {
      if (status === 'not built') return [paint('dim', '○ '), `${name} (not built)`];
      const isStale = status === 'stale';
      return [
        paint(isStale ? 'yellow' : 'green', '● '),
        `${name} (${counted(files, 'file')}${isStale ? ', stale' : ''})`,
      ];
    }),
  );
  addListing(exports, 'build [name]', 'Build one export, or all of them, into Exports/', 'Guide', '--all')
    .option('--all', 'build every export, as when no name is given')
    .option('--strict', 'fail on any warning, and keep the last build of that export')
    .action((name, { all, ...flags }) => {
      if (name !== undefined && all) throw new FlintError('Both a name and --all were given.', 'Give only one.');
      return perform('exports.build', { name, ...flags }, (report) => {
        for (const built of report.built) printBuilt('Built', built);
        if (report.built.length + report.failed.length === 0) print(NO_EXPORTS);
        for (const folder of report.removed) print(`Removed ${folder}`);
        printLeftovers(report);
      });
    });
  addListing(exports, 'status', 'Show which exports are built, stale or not built').action(
    showExports('Export Status', ({ name, status, files }) => {
      if (status === 'not built') return [paint('dim', '○ '), `${name} - not built`];
      if (status === 'stale') return [paint('yellow', '! '), `${name} - stale (${counted(files, 'file')})`];
      return [paint('green', '✓ '), `${name} - ${counted(files, 'file')}`];
    }),
  );

  const imports = addGroup(program, 'import', "Keep copies of other Flints' exports in Imports/");
  const aboutList = "List this Flint's imports, or the exports that a registered Flint offers";
  addListing(imports, 'list [flint]', aboutList, '', 'Team').action((flint, flags) =>
    perform('imports.list', { flint, ...flags }, (all) => printImports(all, flint)),
  );
  const aboutAdd = 'Copy an export from a registered Flint, and declare it';
  addCommand(imports, 'add <flint/export> [export]', aboutAdd, 'Team/Guide', '"Team Notes" "API Reference"')
    .option('--strict', 'fail on any warning, and copy nothing')
    .action(async (first, second, flags) => {
      const added = await perform('imports.add', { name: joined(first, second), ...flags });
      printBuilt('Imported', added);
      printLeftovers(added);
    });
  addCommand(imports, 'remove <flint/export> [export]', 'Take an import out of flint.toml', 'Team/Guide --delete-files')
    .option('--delete-files', 'delete the copy now; otherwise the next sync does')
    .action(async (first, second, flags) => {
      const name = joined(first, second);
      const { folder, ...leftovers } = await perform('imports.remove', { name, ...flags });
      printDone(`${name} is no longer imported.`);
      if (folder) print(flags.deleteFiles ? `Removed ${folder}` : `${folder} stays until the next \`flint sync\`.`);
      printLeftovers(leftovers);
    });
}

function joined(flint: string, name: string | undefined): string {
  return name === undefined ? flint : `${flint}/${name}`;
}

function showExports(title: string, lineOf: (entry: Result<'exports.status'>[number]) => Span[]) {
  return (flags: CommonFlags) =>
    perform('exports.status', flags, (statuses) => {
      print(statuses.length === 0 ? NO_EXPORTS : paint('bold', title));
      for (const entry of statuses) print('  ', ...lineOf(entry));
      for (const { error } of statuses) if (error) warn(error);
    });
}

function printImports(imports: Result<'imports.list'>, flint: string | undefined): void {
  const rows = imports.map(({ name, declared, folder, files }) => {
    return [
      name,
      !declared ? 'available' : folder ? `imported, ${counted(files, 'file')}` : 'not synced',
      folder ?? '-',
    ];
  });
  if (rows.length > 0) printTable(['IMPORT', 'STATE', 'FOLDER'], rows);
  else if (flint !== undefined) print(`${flint} has no exports.`);
  else print('There are no imports. `flint import list <flint>` shows what a Flint offers.');
  for (const { name, error } of imports) if (error) warn(`${name}: ${error}`);
}

function printBuilt(verb: string, built: Result<'exports.build'>['built'][number]): void {
  const { name, folder, files, unresolved, warnings } = built;
  printDone(`${verb} ${name}: ${counted(files.length, 'file')} in ${folder}`);
  if (unresolved.length > 0) print(paint('yellow', `  Unresolved links, left as they are: ${unresolved.length}`));
  for (const { note, link } of unresolved) print(`    ${link}`, paint('dim', `  in ${note}`));
  for (const warning of warnings) warn(warning);
}

function printLeftovers(leftovers: Parameters<typeof describeLeftovers>[0]): void {
  for (const { level, text } of describeLeftovers(leftovers)) (level === 'warning' ? warn : print)(text);
}
