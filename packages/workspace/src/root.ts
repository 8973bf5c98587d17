import { realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, FlintError } from '@flint/files/error';
import { resolveTypedPath } from '@flint/files/paths';

/** The real path of the Flint that holds `start`, which is a path as typed and defaults to the current folder. */
export function findRoot(start = '.'): string {
  const from = resolveTypedPath(start);
  if (!exists(from))
    throw new FlintError(`${from} does not exist.`, 'Give the path of a Flint.', { code: 'not_found' });
  for (let folder = from; ; folder = dirname(folder)) {
    if (exists(join(folder, 'flint.toml'))) return realpathSync.native(folder);
    if (folder === dirname(folder)) break;
  }
  throw new FlintError(
    `Not a flint directory: there is no flint.toml in ${from} or above it.`,
    'Go to a Flint or pass --path. To make one, run `flint init <name>`, or `flint init --here` in a folder of notes.',
    { code: 'not_found' },
  );
}

/** What the system forbids a look at, as macOS's privacy protection does, is not missing. */
function exists(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    if (errorCode(error) === 'EPERM') throw error;
    return false;
  }
}
