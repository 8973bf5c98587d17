import { resolveTypedPath } from '@flint/files/paths';
import { knownRuntimes, runtimeId } from '@flint/store/state-folder';
import { findRoot } from '@flint/workspace/root';
import type { FlintOptions } from '../../commands/declare.ts';

/** The root that an `[id-or-path]` argument means. A runtime can be named even after its Flint has gone. */
export function targetRoot(target: string | undefined, options: FlintOptions): string {
  const named = target ?? options.path;
  if (named === undefined) return findRoot();
  const known = knownRuntimes().find(({ path }) => runtimeId(path) === named || path === resolveTypedPath(named));
  return known?.path ?? findRoot(named);
}
