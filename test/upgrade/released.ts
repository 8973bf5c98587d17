import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMMITS = ['5b11077', '29f60e9'];
const folderOf = (commit: string) => join(tmpdir(), `flint-released-${commit}`);

/** The `flint` of each release. */
export const [FIRST_RELEASE, SECOND_RELEASE] = COMMITS.map((commit) => join(folderOf(commit), 'dist', 'flint.cjs'));

/** Gives a function that runs a release's command in a folder, and expects success. */
export function runnerOf(release: string) {
  return async (folder, ...args: string[]) => {
    const { code, stdout, stderr } = await folder.exec(process.execPath, [release, ...args]);
    assert.equal(code, 0, `released flint ${args.join(' ')}\n${stderr}`);
    return args.includes('--json') ? JSON.parse(stdout) : stdout;
  };
}

/** Builds each release from this repository's history, once. */
export default function setup() {
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  for (const commit of COMMITS) {
    const folder = folderOf(commit);
    if (existsSync(join(folder, 'dist', 'THIRD-PARTY-LICENSES.txt'))) continue;
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    execFileSync('tar', ['-x', '-C', folder], {
      input: execFileSync('git', ['archive', commit], { cwd, maxBuffer: 1 << 28 }),
    });
    execFileSync(process.execPath, ['scripts/install.mjs'], { cwd: folder });
    execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: folder });
  }
}
