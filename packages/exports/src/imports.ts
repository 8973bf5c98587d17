import { readdirSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { containedPath, didYouMean, entryAt, FlintError, withLock } from '@flint/files';
import { findFlint } from '@flint/workspace';
import { BuiltFolder, type Leftovers, settledNames } from './built-folder.ts';
import type { Bundle, OnProgress } from './bundle.ts';
import { compile } from './compile.ts';
import { declaredImports, editDeclared, parseImport, sameImport } from './declared-imports.ts';
import { Source } from './source.ts';

export interface PulledImport {
  /** `<Flint>/<Export>`, as the source spells it. */
  name: string;
  folder: string;
  bundle: Bundle;
  change: 'added' | 'updated' | 'unchanged';
}

export interface ImportsReport extends Leftovers {
  pulled: PulledImport[];
  failed: { name: string; error: unknown; hasCopy: boolean }[];
  /** Folders. */
  removed: string[];
}

/** Copies the export, and declares it only once that has worked. */
export function addImport(root: string, entry: string, onProgress?: OnProgress): Promise<ImportsReport> {
  declaredImports(root);
  return changeImports(root, async (report, copies) => {
    const pulled = await pull(root, entry, copies, report, onProgress);
    await editDeclared(root, (entries) =>
      entries.some((other) => sameImport(other, pulled.name)) ? entries : [...entries, pulled.name],
    );
    report.pulled.push(pulled);
  });
}

/** Without `deleteFiles` the copy stays until the next sync, and is reported as kept. */
export function removeImport(root: string, entry: string, deleteFiles: boolean): Promise<ImportsReport> {
  const declared = declaredImports(root);
  return changeImports(root, async (report, copies) => {
    const copy = copyOf(entry, copies);
    if (declared.some((other) => sameImport(other, entry))) {
      await editDeclared(root, (entries) => entries.filter((other) => !sameImport(other, entry)));
    } else if (!(copy && deleteFiles)) {
      const fix = `${didYouMean(entry, declared)} \`flint import list\` shows the imports.`.trim();
      throw new FlintError(`"${entry}" is not an import of this Flint.`, fix);
    }
    if (copy && deleteFiles) await removeCopy(root, copy, report);
    else if (copy) report.kept.push(copy.path);
  });
}

/** Makes Imports/ match flint.toml. An import that cannot be built keeps its last copy. */
export async function syncImports(root: string, onProgress?: OnProgress): Promise<ImportsReport> {
  const declared = declaredImports(root);
  if (declared.length === 0 && !entryAt(join(root, 'Imports'))) return emptyReport();
  return changeImports(root, async (report, copies) => {
    for (const [index, entry] of declared.entries()) {
      if (declared.slice(0, index).some((earlier) => sameImport(earlier, entry))) continue;
      try {
        report.pulled.push(await pull(root, entry, copies, report, onProgress));
      } catch (error) {
        report.failed.push({ name: entry, error, hasCopy: copyOf(entry, copies) !== undefined });
      }
    }
    for (const copy of copies) {
      if (!declared.some((entry) => copyOf(entry, [copy]))) await removeCopy(root, copy, report);
    }
  });
}

async function pull(
  root: string,
  entry: string,
  copies: BuiltFolder[],
  leftovers: Leftovers,
  onProgress?: OnProgress,
): Promise<PulledImport> {
  const wanted = parseImport(entry);
  const flint = await findFlint(wanted.flint);
  if (flint.path === root) {
    throw new FlintError(`"${entry}" is an export of this very Flint.`, 'Run `flint export build` to build it.');
  }
  const show: OnProgress = (text) => onProgress?.(`${entry}: ${text}`);
  const bundle = await compile(new Source(flint.path), wanted.export, 'Import', show);
  const name = `${flint.name}/${bundle.name}`;
  containedPath(join(root, 'Imports'), name, 'The import');
  const copy = copyOf(name, copies);
  const folder = copy ?? new BuiltFolder(root, `Imports/${name}`);
  const isCurrent = await folder.holds(bundle);
  if (!isCurrent) await folder.replace(bundle, leftovers, show);
  return { name, folder: folder.path, bundle, change: isCurrent ? 'unchanged' : copy ? 'updated' : 'added' };
}

/** Runs `change` under the lock, and gives it the folders that imports have made. */
function changeImports(
  root: string,
  change: (report: ImportsReport, copies: BuiltFolder[]) => Promise<void>,
): Promise<ImportsReport> {
  return withLock(join(root, 'Imports', '.build'), async () => {
    const report = emptyReport();
    for (const flint of sourceFolders(root)) await settledNames(root, flint, report);
    await change(report, listCopies(root));
    return report;
  });
}

export function listCopies(root: string): BuiltFolder[] {
  return sourceFolders(root)
    .flatMap((flint) => foldersIn(root, flint))
    .map((path) => new BuiltFolder(root, path))
    .filter((folder) => folder.isOurs());
}

export function copyOf(entry: string, copies: BuiltFolder[]): BuiltFolder | undefined {
  return copies.find(({ path }) => sameImport(path.slice('Imports/'.length), entry));
}

async function removeCopy(root: string, copy: BuiltFolder, report: ImportsReport): Promise<void> {
  await copy.remove(report);
  report.removed.push(copy.path);
  const parent = join(root, copy.path, '..');
  if (readdirSync(parent).length === 0) rmdirSync(parent);
}

function sourceFolders(root: string): string[] {
  return entryAt(join(root, 'Imports')) ? foldersIn(root, 'Imports') : [];
}

function foldersIn(root: string, parent: string): string[] {
  return readdirSync(join(root, parent), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .map(({ name }) => `${parent}/${name}`);
}

function emptyReport(): ImportsReport {
  return { pulled: [], failed: [], removed: [], kept: [], trashed: [] };
}
