import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { containedPath } from '@flint/files/paths';
import { entriesOf, removeIfEmpty } from '@flint/workspace/disk';
import { findFlint } from '@flint/workspace/registry';
import { BuiltFolder, interruptedIn, settledNames, withBuildsLocked } from './built-folder.ts';
import type { Bundle, OnProgress } from './bundle.ts';
import { compile } from './compile.ts';
import { parseImport, sameImport } from './declared-imports.ts';
import { findDefinition } from './definitions.ts';
import type { Leftovers } from './leftovers.ts';
import { Source } from './source.ts';

/** An export that was found in a registered Flint. */
export interface ImportSource {
  /** `<Flint>/<Export>`, as the source spells it. */
  name: string;
  /** Where its copy is, or would go. */
  folder: BuiltFolder;
  compile(onProgress?: OnProgress): Promise<Bundle>;
}

export async function findSource(root: string, entry: string): Promise<ImportSource> {
  const wanted = parseImport(entry);
  const flint = await findFlint(wanted.flint);
  if (flint.path === root) {
    throw new FlintError(`"${entry}" is an export of this very Flint.`, 'Run `flint export build` to build it.');
  }
  const source = new Source(flint.path);
  const definition = findDefinition(source, wanted.export);
  const name = `${flint.name}/${definition.name}`;
  containedPath(join(root, 'Imports'), name, 'The import');
  const folder = copyOf(name, listCopies(root)) ?? new BuiltFolder(root, `Imports/${name}`);
  return {
    name,
    folder,
    compile: (onProgress) => compile(source, definition.name, 'Import', onProgress, folder.path),
  };
}

/** The folders that imports have made. */
export function listCopies(root: string): BuiltFolder[] {
  return foldersIn(root, 'Imports')
    .flatMap((flint) => foldersIn(root, flint))
    .map((path) => new BuiltFolder(root, path))
    .filter((folder) => folder.isOurs());
}

export function interruptedCopies(root: string): BuiltFolder[] {
  return foldersIn(root, 'Imports').flatMap((flint) => interruptedIn(root, flint));
}

export function copyOf(entry: string, copies: BuiltFolder[]): BuiltFolder | undefined {
  return copies.find(({ path }) => sameImport(path.slice('Imports/'.length), entry));
}

/** Runs `change` under the lock of Imports/, once every import that was cut off is settled. */
export function changeCopies(root: string, change: (leftovers: Leftovers) => Promise<void>): Promise<Leftovers> {
  return withBuildsLocked(root, 'Imports', async (leftovers) => {
    for (const flint of foldersIn(root, 'Imports')) await settledNames(root, flint, leftovers);
    await change(leftovers);
  });
}

export function removeCopy(root: string, copy: BuiltFolder): Promise<Leftovers> {
  return changeCopies(root, async (leftovers) => {
    if (copy.isOurs()) await copy.remove(leftovers);
    removeIfEmpty(join(root, copy.path, '..'));
  });
}

function foldersIn(root: string, parent: string): string[] {
  return entriesOf(join(root, parent))
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .map(({ name }) => `${parent}/${name}`);
}
