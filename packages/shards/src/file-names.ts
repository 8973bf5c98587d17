import type { Locked } from './lock-file.ts';

const PREFIXED = /(?<=^|\/)dev-(?=[^./][^/]*$)/;
/** What the names of a shard's prompts start with, before its shorthand. */
export const PROMPT_KINDS = 'h?init|setup|sk|h?wkfl|tmp|knw|mig';

/** The path that a file of a shard's repository has in an installed copy: without `dev-`, except under install/. */
export function installedPath(path: string): string {
  return path.startsWith('install/') || path === 'dev-shard.yaml' ? path : path.replace(PREFIXED, '');
}

/** Files by their installed paths. Where a shard has both dev-x and x, the first is the source, and wins. */
export function byInstalledPath<File>(files: Iterable<[string, File]>): Map<string, File> {
  const renamed = new Map<string, File>();
  for (const [path, file] of files) {
    const installed = installedPath(path);
    if (installed !== path || !renamed.has(installed)) renamed.set(installed, file);
  }
  return renamed;
}

/** Whether a shard was installed with the names of its repository. */
export function hasOldNames(record: Locked | undefined): boolean {
  const paths = Object.keys(record?.contents ?? {});
  const prefixed = paths.filter((path) => installedPath(path) !== path);
  // Beside a plain init file, scripts/dev-server.js is what dev-dev-server.js was installed as.
  if (!paths.some((path) => path.startsWith('init-'))) return prefixed.length > 0;
  return prefixed.some((path) => new RegExp(`(?:^|/)dev-(?:${PROMPT_KINDS})-`).test(path));
}
