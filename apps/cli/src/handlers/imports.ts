import { addImport, removeImport } from '@flint/exports/imports';
import { listImports, listOffers } from '@flint/exports/list-imports';
import { readConfig } from '@flint/workspace/config';
import { findRoot } from '@flint/workspace/root';
import { typosIn } from '@flint/workspace/typos';
import type { FlintOptions, ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson, printTable, warn } from '../output.ts';
import { withProgress } from '../progress.ts';
import { fileCount, printFindings, printLeftovers } from './bundle-report.ts';

export async function list(flint: string | undefined, options: ListingOptions): Promise<void> {
  const root = findRoot(options.path);
  const imports = await (flint === undefined ? listImports(root) : listOffers(root, flint));
  for (const typo of typosIn(readConfig(root), 'imports')) warn(typo);
  if (options.json) return printJson(imports);
  if (imports.length === 0) {
    if (flint !== undefined) return print(`${flint} has no exports.`);
    return print('There are no imports. `flint import list <flint>` shows what a Flint offers.');
  }
  printTable(
    ['IMPORT', 'STATE', 'FOLDER'],
    imports.map(({ name, declared, folder, files }) => {
      const state = !declared ? 'available' : folder ? `imported, ${fileCount(files)}` : 'not synced';
      return [name, state, folder ?? '-'];
    }),
  );
  for (const { name, error } of imports) if (error) warn(`${name}: ${error}`);
}

export async function add(entry: string, options: FlintOptions & { strict?: boolean }): Promise<void> {
  const root = findRoot(options.path);
  const added = await withProgress((update) => addImport(root, entry, options.strict ?? false, update));
  print(paint('green', '✓ '), `Imported ${added.name}: ${fileCount(added.bundle.files.length)} in ${added.folder}`);
  printFindings(added.bundle);
  printLeftovers(added);
}

export async function remove(entry: string, options: FlintOptions & { deleteFiles?: boolean }): Promise<void> {
  const { deleteFiles = false } = options;
  const { folder, ...leftovers } = await removeImport(findRoot(options.path), entry, deleteFiles);
  print(paint('green', '✓ '), `${entry} is no longer imported.`);
  if (folder) print(deleteFiles ? `Removed ${folder}` : `${folder} stays until the next \`flint sync\`.`);
  printLeftovers(leftovers);
}
