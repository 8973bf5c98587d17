import type { Command } from 'commander';
import { addCommand, addListing } from './declare.ts';

export function addExportCommands(program: Command): void {
  const group = program.command('export').description('Compile linked notes into folders that can be shared');
  const actions = () => import('../handlers/exports.ts');

  addListing(group, 'list', 'List the exports that (Export) notes define', ['flint export list']).action(
    async (options) => (await actions()).list(options),
  );
  addListing(group, 'build [name]', 'Build one export, or all of them, into Exports/', [
    'flint export build Guide',
    'flint export build --all',
  ])
    .option('--all', 'build every export, as when no name is given')
    .option('--strict', 'fail on any warning, and keep the last build of that export')
    .action(async (name, options) => (await actions()).build(name, options));
  addListing(group, 'status', 'Show which exports are built, stale or not built', ['flint export status']).action(
    async (options) => (await actions()).status(options),
  );
}

export function addImportCommands(program: Command): void {
  const group = program.command('import').description("Keep copies of other Flints' exports in Imports/");
  const actions = () => import('../handlers/imports.ts');

  addListing(group, 'list [flint]', "List this Flint's imports, or the exports that a registered Flint offers", [
    'flint import list',
    'flint import list Team',
  ]).action(async (flint, options) => (await actions()).list(flint, options));
  addCommand(group, 'add <flint/export> [export]', 'Copy an export from a registered Flint, and declare it', [
    'flint import add Team/Guide',
    'flint import add "Team Notes" "API Reference"',
  ])
    .option('--strict', 'fail on any warning, and copy nothing')
    .action(async (first, second, options) => (await actions()).add(joined(first, second), options));
  addCommand(group, 'remove <flint/export> [export]', 'Take an import out of flint.toml', [
    'flint import remove Team/Guide --delete-files',
  ])
    .option('--delete-files', 'delete the copy now; otherwise the next sync does')
    .action(async (first, second, options) => (await actions()).remove(joined(first, second), options));
}

function joined(flint: string, name: string | undefined): string {
  return name === undefined ? flint : `${flint}/${name}`;
}
