import { execFileSync, spawn } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { OS } from '@flint/files/os';
import { isAlive, signalIfThere } from '@flint/platform/processes';
import { until } from '@flint/platform/until';
import { readRecord } from '@flint/store/state-folder';
import { expect, onTestFinished } from 'vitest';
import { canRunInProcess, runInProcess } from './run-in-process.ts';

export const REPO = fileURLToPath(new URL('../..', import.meta.url));
export const FLINT = join(REPO, 'dist', 'flint.cjs');

type Files = Record<string, string | Buffer>;
type RunOptions = { cwd?: string; env?: Record<string, string | undefined>; input?: string };

/** A real folder, and `flint` run inside it. */
export class Folder {
  constructor(
    readonly root: string,
    readonly env: Record<string, string | undefined>,
  ) {
    mkdirSync(root, { recursive: true });
  }

  path(relative: string) {
    return join(this.root, relative);
  }

  write(files: Files) {
    for (const [relative, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(relative)), { recursive: true });
      writeFileSync(this.path(relative), content);
    }
    return this;
  }

  read(relative: string) {
    return readFileSync(this.path(relative), 'utf8');
  }

  has(relative: string) {
    return existsSync(this.path(relative));
  }

  /** Runs any program; the result says how it ended. */
  exec(program: string, args: string[], options: RunOptions = {}) {
    const child = spawn(program, args, { cwd: options.cwd ?? this.root, env: { ...this.env, ...options.env } });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        output[stream] += text;
      });
    }
    child.stdin.on('error', () => {}).end(options.input);
    return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve, reject) => {
      child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
    });
  }

  /** The command runs in the test's own process if it can. With `options`, even empty ones, the built binary runs it. */
  run(args: string[], options?: RunOptions) {
    if (!options && canRunInProcess(args)) return runInProcess(args, this.root, this.env);
    return this.exec(process.execPath, [FLINT, ...args], options);
  }

  /** Runs flint, expects success and returns stdout. */
  async flint(...args: string[]) {
    const { code, stdout, stderr } = await this.run(args);
    expect(code, `flint ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  }

  async json(...args: string[]) {
    return JSON.parse(await this.flint(...args, '--json'));
  }

  /** Runs flint, expects a failure that was foreseen and returns stderr. */
  async fails(...args: string[]) {
    const { code, stdout, stderr } = await this.run(args);
    expect(code, `flint ${args.join(' ')}\n${stdout}${stderr}`).toBe(1);
    expect(stderr).not.toMatch(/\n\s+at .*:\d+|This was not expected/);
    return stderr;
  }

  git(...args: string[]) {
    return execFileSync('git', args, { cwd: this.root, env: this.env, encoding: 'utf8', stdio: 'pipe' }).trim();
  }
}

/** The same folder, with every command run by the built binary. */
export function viaBinary<Kind extends Folder>(folder: Kind): Kind {
  return Object.assign(Object.create(folder), { run: (args, options = {}) => folder.run(args, options) });
}

/** Saves a command for the usual case, a running daemon that is on record. Says whether it ended one. */
async function endDaemon(stateFolder: string) {
  const record = readRecord(stateFolder);
  if (!record?.pid || !isAlive(record)) return false;
  for (const signal of ['SIGTERM', 'SIGCONT']) signalIfThere(record.pid, signal);
  return until(() => !isAlive(record), 2000);
}

/** A scratch machine for one test: its own home, FLINT_HOME and git settings, all removed afterwards. */
export class Sandbox extends Folder {
  constructor() {
    const root = realpathSync.native(mkdtempSync(join(tmpdir(), 'flint-test-')));
    super(root, {
      PATH: process.env.PATH,
      LANG: 'C.UTF-8',
      HOME: root,
      USERPROFILE: root,
      FLINT_HOME: join(root, '.flint-home'),
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_ALLOW_PROTOCOL: 'file',
    });
    this.write({ '.gitconfig': '[user]\nname = Test\nemail = test@example.invalid\n[init]\ndefaultBranch = main\n' });
    onTestFinished(async () => {
      if (this.has('.flint-home/server/server.json')) await this.run(['server', 'stop']);
      const ended = await Promise.all(this.daemonFolders().map(endDaemon));
      if (ended.includes(false)) await this.run(['runtime', 'stop', '--all']);
      try {
        rmSync(root, { recursive: true, force: true, maxRetries: OS === 'windows' ? 0 : 3 });
      } catch (error) {
        // This process keeps its databases open, and Windows removes no open file.
        if (OS !== 'windows') throw error;
      }
    });
  }

  /** A state folder may hold no more than the journal of edits. */
  private daemonFolders() {
    const runtimes = '.flint-home/runtimes';
    const isOfDaemon = (id: string) => ['lock', 'runtime.json'].some((name) => this.has(`${runtimes}/${id}/${name}`));
    const ids = this.has(runtimes) ? readdirSync(this.path(runtimes)) : [];
    return ids.filter(isOfDaemon).map((id) => this.path(`${runtimes}/${id}`));
  }

  folder(relative: string, files: Files = {}) {
    return new Folder(this.path(relative), this.env).write(files);
  }

  /** The least that is a Flint, unregistered. Its folder's name has a space and parentheses, as real ones do. */
  flintFolder(name = 'Test', files: Files = {}) {
    const flint = this.folder(`(Flint) ${name}`, {
      'flint.toml': `[flint]\nname = "${name}"\ntype = "flint"\n`,
      ...files,
    });
    mkdirSync(flint.path('Mesh'), { recursive: true });
    return flint;
  }
}
