import { spawn } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { FLINT, type Folder } from './sandbox.ts';

const IN_A_TERMINAL = `
import pty, sys
pty.spawn(['sh', '-c', 'stty cols 200 rows 50; exec "$@"', 'sh', *sys.argv[1:]])
`;

/** Runs flint on a pseudo-terminal, typing each answer once its question has appeared. Returns what was shown. */
export async function inTerminal(folder: Folder, args: string[], answers: [string, string][] = [], env = {}) {
  const child = spawn('python3', ['-c', IN_A_TERMINAL, process.execPath, FLINT, ...args], {
    cwd: folder.root,
    env: { ...folder.env, TERM: 'xterm', ...env },
  });
  onTestFinished(() => void child.kill());
  let shown = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    shown += text;
  });
  const closed = new Promise((resolve) => child.on('close', resolve));
  for (const [question, answer] of answers) {
    await expect.poll(() => shown).toContain(question);
    child.stdin.write(answer);
  }
  await closed;
  return shown;
}
