import { spawn } from 'node:child_process';
import { dirname, isAbsolute } from 'node:path';
import { errorCode, FlintError } from '@flint/files/error';
import { OS } from '@flint/files/os';
import { resolveTypedPath } from '@flint/files/paths';
import { withSlashes } from '@flint/files/slashes';
import { system } from '@flint/platform/system';

export interface GitOptions {
  fix?: string;
  /** Gets each line that git prints under `--progress`. */
  onProgress?: (line: string) => void;
  /** Keeps git from asking for a password, as it must when several run at once. */
  unattended?: boolean;
  /** For output that is not text. */
  encoding?: 'base64' | undefined;
}

const REMOTE_FIX = 'Check the address, your network, and that `git ls-remote <address>` lets you in.';
/** Without it Git for Windows refuses a path of over 260 characters. */
const LONG_PATHS = ['-c', 'core.longpaths=true'];
const PROGRESS = /^(?:remote: )?(?:[A-Za-z ]+: +\d|Total \d|Cloning into)/;

/** A git hook that calls flint hands down the location of its own repository. */
const OWN_REPOSITORY_ONLY = Object.fromEntries(
  ['DIR', 'WORK_TREE', 'INDEX_FILE', 'OBJECT_DIRECTORY', 'COMMON_DIR', 'PREFIX'].map((name) => [
    `GIT_${name}`,
    undefined,
  ]),
);

/**
 * Gives a function that runs git in `cwd` and returns what it printed. `failure` starts its errors, as in "Could not
 * clone x". It is the system's git, so that the user's credentials and settings apply.
 */
export function gitIn(cwd: string, failure: string, options: GitOptions = {}): (...args: string[]) => Promise<string> {
  return (...args) => runGit(args, cwd, failure, options);
}

function runGit(args: string[], cwd: string, failure: string, options: GitOptions): Promise<string> {
  const env = {
    // Gives up on a server that has sent nothing for a minute.
    GIT_HTTP_LOW_SPEED_LIMIT: '1',
    GIT_HTTP_LOW_SPEED_TIME: '60',
    ...process.env,
    ...OWN_REPOSITORY_ONLY,
    ...((options.unattended || !process.stdin.isTTY) && { GIT_TERMINAL_PROMPT: '0' }),
  };
  const notFound = new FlintError(`${failure}: git was not found.`, 'Install git, then try again.');
  const program = system.findProgram('git');
  if (!program) return Promise.reject(notFound);
  // With a terminal, git must stay on it to ask for a password.
  const windowsHide = !process.stdin.isTTY;
  const words = [...(OS === 'windows' ? LONG_PATHS : []), ...args];
  const child = spawn(program, words, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], windowsHide });
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding(options.encoding ?? 'utf8').on('data', (text: string) => {
    stdout += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    stderr += text;
    const line = linesOf(text).at(-1);
    if (line) options.onProgress?.(line.startsWith('Cloning into') ? 'connecting' : line);
  });
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(errorCode(error) === 'ENOENT' ? notFound : error));
    child.on('close', (code) => {
      if (code === 0) return resolve(stdout.trim());
      const said = linesOf(stderr || stdout).filter((line) => !PROGRESS.test(line) && !line.startsWith('hint:'));
      const reason = said.slice(0, 6).join('\n  ');
      reject(new FlintError(`${failure}. Git said:\n  ${reason}`, options.fix ?? REMOTE_FIX));
    });
  });
}

/** With a relative `core.hooksPath` in the user's settings, git would run hooks that came with the repository. */
export const WITHOUT_HOOKS: readonly string[] = ['-c', 'core.hooksPath=/dev/null'];

/** Clones into `folder`, whose parent must exist. */
export async function gitClone(address: string, folder: string, flags: string[], options: GitOptions): Promise<void> {
  const git = gitIn(dirname(folder), `Could not clone ${address}`, options);
  await git(...WITHOUT_HOOKS, 'clone', '--progress', '--origin=origin', ...flags, '--', address, folder);
}

function linesOf(text: string): string[] {
  return text.split(/[\r\n]+/).filter((line) => line.trim() !== '');
}

/** Whether git takes this for a URL or `host:path`, and not for a folder. */
export function isRemoteAddress(address: string): boolean {
  return /^[^/\s]+:/.test(address) && !isAbsolute(address);
}

/** An address that git cannot mistake for an option. A folder's becomes absolute, counted from `base`. */
export function gitAddress(typed: string, base?: string): string {
  const address = typed.trim();
  if (address === '' || address.startsWith('-') || /\p{Cc}/u.test(address)) {
    throw new FlintError(
      `"${typed}" is not the address of a git repository.`,
      'Give a URL such as https://github.com/owner/repo, or the path of a repository.',
      { code: 'invalid_input' },
    );
  }
  return isRemoteAddress(address) ? address : withSlashes(resolveTypedPath(address, base));
}
