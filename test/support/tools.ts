import { spawnSync } from 'node:child_process';

/** For `test.skipIf`: whether a program is missing, which is said aloud. In CI nothing is skipped. */
export function lacks(program: string) {
  if (process.env.CI || spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0) return false;
  process.stderr.write(`Skipping the tests that need ${program}, which is not installed.\n`);
  return true;
}
