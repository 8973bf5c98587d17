import { FlintError } from '@flint/files/error';
import { matchesHash } from '@flint/files/hash';
import { git } from '@flint/workspace/git';
import { LOCK_FILE, type Locked } from '../lock-file.ts';
import type { Content, Original } from './originals.ts';

const SYMLINK_MODE = '120000';

/** What a package displaced on another machine: the files as git has them just before the lock gained it. */
export async function originalsInGit(root: string, { folder, installed }: Locked): Promise<Original[]> {
  const paths = Object.keys(installed).filter((path) => installed[path]?.hash);
  if (paths.length === 0) return [];
  const ask = (args: string[], encoding?: 'base64'): Promise<string> =>
    git(['--literal-pathspecs', ...args], { cwd: root, failure: 'Could not read the history', encoding });
  const line = `"folder": ${JSON.stringify(folder)}`;
  try {
    const commit = await ask(['log', '-1', '--no-show-signature', '--format=%H', `-S${line}`, '--', LOCK_FILE]);
    if (!commit || !(await ask(['cat-file', 'blob', `${commit}:./${LOCK_FILE}`])).includes(line)) return [];
    const listing = await ask(['ls-tree', '-z', `${commit}^`, '--', ...paths]);
    const found: Original[] = [];
    for (const [, mode = '', blob = '', path = ''] of listing.matchAll(/(\d+) blob (\w+)\t([^\0]+)/g)) {
      const replacedWith = installed[path]?.hash ?? '';
      const content: Content =
        mode === SYMLINK_MODE
          ? { link: await ask(['cat-file', 'blob', blob]) }
          : {
              base64: await ask(['cat-file', '--filters', `${commit}^:./${path}`], 'base64'),
              mode: Number.parseInt(mode, 8) & 0o777,
            };
      const isOurs = 'base64' in content && matchesHash(Buffer.from(content.base64, 'base64'), replacedWith);
      if (!isOurs) found.push({ path, owner: folder, content, replacedWith });
    }
    return found;
  } catch (error) {
    // The Flint is not in git, or its history does not go back that far.
    if (error instanceof FlintError) return [];
    throw error;
  }
}
