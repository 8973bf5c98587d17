import { buildExports, type ExportStatus, exportStatuses } from '@flint/exports/build';
import { WarningsError } from '@flint/exports/bundle';
import { FlintError, messageOf } from '@flint/files/error';
import { findRoot } from '@flint/workspace/root';
import type { ListingOptions } from '../commands/declare.ts';
import { paint, print, printJson, type Span, warn } from '../output.ts';
import { withProgress } from '../progress.ts';
import { reportFailure } from '../report-failure.ts';
import { fileCount, printFindings, printLeftovers } from './bundle-report.ts';
import { recoverFirst } from './recover-first.ts';

const HOW_TO_DEFINE = 'A note named "(Export) <Name>.md" defines an export: link from it what you want to share.';

export async function build(
  name: string | undefined,
  options: ListingOptions & { all?: boolean; strict?: boolean },
): Promise<void> {
  if (name !== undefined && options.all) throw new FlintError('Both a name and --all were given.', 'Give only one.');
  const root = findRoot(options.path);
  await recoverFirst(root);
  const report = await withProgress((update) => buildExports(root, { only: name, strict: options.strict }, update));
  if (options.json) {
    printJson({
      built: report.built.map(({ folder, bundle: { name, files, unresolved, warnings } }) => {
        return { name, folder, files: files.map((file) => file.name), unresolved, warnings };
      }),
      failed: report.failed.map(({ name, error }) => ({
        name,
        error: messageOf(error),
        ...(error instanceof WarningsError && { warnings: error.warnings }),
      })),
      removed: report.removed,
      kept: report.kept,
      trashed: report.trashed,
    });
  } else {
    for (const { folder, bundle } of report.built) {
      print(paint('green', '✓ '), `Built ${bundle.name}: ${fileCount(bundle.files.length)} in ${folder}`);
      printFindings(bundle);
    }
    if (report.built.length + report.failed.length === 0) print(`There are no exports. ${HOW_TO_DEFINE}`);
    for (const folder of report.removed) print(`Removed ${folder}`);
    printLeftovers(report);
  }
  for (const warning of report.warnings) warn(warning);
  for (const { error } of report.failed) reportFailure(error);
  if (options.strict && report.warnings.length + report.trashed.length > 0) {
    throw new FlintError('The build gave a warning, and --strict allows none.', 'See to it, or leave out --strict.');
  }
}

export function list(options: ListingOptions): Promise<void> {
  return show(options, 'Exports', ({ name, status, files }) => {
    if (status === 'not built') return [paint('dim', '○ '), `${name} (not built)`];
    const isStale = status === 'stale';
    return [paint(isStale ? 'yellow' : 'green', '● '), `${name} (${fileCount(files)}${isStale ? ', stale' : ''})`];
  });
}

export function status(options: ListingOptions): Promise<void> {
  return show(options, 'Export Status', ({ name, status, files }) => {
    if (status === 'not built') return [paint('dim', '○ '), `${name} - not built`];
    if (status === 'stale') return [paint('yellow', '! '), `${name} - stale (${fileCount(files)})`];
    return [paint('green', '✓ '), `${name} - ${fileCount(files)}`];
  });
}

async function show(options: ListingOptions, title: string, lineOf: (entry: ExportStatus) => Span[]): Promise<void> {
  const root = findRoot(options.path);
  const statuses = await withProgress((update) => exportStatuses(root, update));
  if (options.json) return printJson(statuses);
  if (statuses.length === 0) return print(`There are no exports. ${HOW_TO_DEFINE}`);
  print(paint('bold', title));
  for (const entry of statuses) print('  ', ...lineOf(entry));
  for (const { error } of statuses) if (error) warn(error);
}
