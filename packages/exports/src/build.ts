import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { FlintError, messageOf } from '@flint/files/error';
import { flintHome } from '@flint/files/locations';
import { sameName } from '@flint/workspace/names';
import type { Reporter } from '@flint/workspace/plan';
import { BuiltFolder, changeBuilds, foldersIn } from './built-folder.ts';
import { type Built, type OnProgress, summaryOf, WarningsError } from './bundle.ts';
import { compile } from './compile.ts';
import { findDefinition, listDefinitions } from './definitions.ts';
import type { Leftovers } from './leftovers.ts';
import { Source } from './source.ts';

export interface BuildReport extends Leftovers {
  built: Built[];
  /** `warnings` is there for an export that a strict build refused. */
  failed: { name: string; error: string; warnings?: string[] }[];
  /** Folders of exports that no note defines any more. */
  removed: string[];
}

export interface ExportStatus {
  name: string;
  /** The `(Export)` note. */
  source: string;
  status: 'built' | 'stale' | 'not built';
  /** How many files the last build has. */
  files: number;
  builtAt: string | null;
  /** Why it could not be built now. */
  error: string | null;
}

/** Builds one export or all, then clears away the builds of exports that are gone. One failure stops no other. */
export async function buildExports(
  root: string,
  { name: only, strict }: { name?: string | undefined; strict?: boolean | undefined },
  reporter: Reporter,
  warn: (text: string) => void,
): Promise<BuildReport> {
  // Earlier releases kept a cache of each export here.
  await rm(join(flintHome(), 'cache', 'exports'), { recursive: true, force: true }).catch(() => {});
  const report: Omit<BuildReport, keyof Leftovers> = { built: [], failed: [], removed: [] };
  const errors: unknown[] = [];
  const warnings: string[] = [];
  const leftovers = await changeBuilds(root, 'Exports', async (leftovers) => {
    const present = foldersIn(root, 'Exports');
    const source = new Source(root);
    for (const folder of source.unreadable) warnings.push(`${folder} cannot be read, so its notes were not seen.`);
    const defined = listDefinitions(source).map(({ name }) => name);
    for (const name of only === undefined ? new Set(defined) : [findDefinition(source, only).name]) {
      try {
        const show: OnProgress = (text) => reporter.progress(`${name}: ${text}`);
        const bundle = await compile(source, name, 'Export', show);
        if (strict && bundle.warnings.length > 0) throw new WarningsError(bundle);
        const folder = new BuiltFolder(root, `Exports/${bundle.name}`);
        await folder.replace(bundle, leftovers, show);
        report.built.push(summaryOf(bundle, folder.path));
      } catch (error) {
        errors.push(error);
        const refusal = error instanceof WarningsError && { warnings: error.warnings };
        report.failed.push({ name, error: messageOf(error), ...refusal });
      }
    }
    const added = foldersIn(root, 'Exports').filter(({ name }) => !present.some((old) => old.name === name));
    // An empty folder is also what a drive that is not mounted looks like.
    const whyKept =
      source.notes.length === 0
        ? 'the watched folders hold no notes at all'
        : source.unreadable.length > 0 && 'its (Export) note may be in a folder that cannot be read';
    for (const folder of present) {
      // Where letter case counts, the build under an export's former spelling is a second folder.
      const isSuperseded = added.some((other) => sameName(other.name, folder.name));
      if (!isSuperseded && defined.some((name) => sameName(name, folder.name))) continue;
      if (!folder.isOurs()) leftovers.kept.push(folder.path);
      else if (whyKept) warnings.push(`${folder.path} was not removed, since ${whyKept}.`);
      else {
        await folder.remove(leftovers);
        report.removed.push(folder.path);
      }
    }
  });
  if (strict && warnings.length + leftovers.trashed.length > 0) {
    errors.push(
      new FlintError('The build gave a warning, and --strict allows none.', 'See to it, or leave out --strict.'),
    );
  }
  for (const warning of warnings) warn(warning);
  for (const error of errors) reporter.fail(error);
  return { ...report, ...leftovers };
}

/** An export is stale when building it now would give other files than those on disk. */
export async function exportStatuses(root: string, onProgress: OnProgress): Promise<ExportStatus[]> {
  const source = new Source(root);
  const statuses: ExportStatus[] = [];
  for (const { name, path } of listDefinitions(source)) {
    const entry: ExportStatus = { name, source: path, status: 'not built', files: 0, builtAt: null, error: null };
    try {
      const folder = new BuiltFolder(root, `Exports/${name}`);
      const manifest = folder.manifest();
      if (manifest) Object.assign(entry, { status: 'stale', files: manifest.files.size, builtAt: manifest.builtAt });
      const show: OnProgress = (text) => onProgress(`${name}: ${text}`);
      if (await folder.holds(await compile(source, name, 'Export', show), show)) entry.status = 'built';
    } catch (error) {
      entry.error = messageOf(error);
    }
    statuses.push(entry);
  }
  return statuses;
}
