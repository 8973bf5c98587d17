import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { closeSync, ftruncateSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { signalIfThere } from '../processes.ts';
import { quoteForSh } from './command.ts';
import { scriptEnvironment } from './environment.ts';
import { openInputFile, writeFromStart } from './input-file.ts';
import { type Launch, type Launched, statusOfSignal } from './launch.ts';

// This shell prints its pid and waits for a line. Then it runs the code that `setUp` has written to a file.
const WAITING_SHELL = 'echo "ready $$"; read -r _go || { kill $PPID; exit; }; . "$1"; eval "shift; $1"';
// Each turn starts that shell in a process group of its own. `-p` keeps bash from running anything that the environment
// names. Job control is on for the fork alone, or `wait` would also return for a script that is merely stopped.
const LOOP = `
((BASH_VERSINFO[0] >= 5)) && [[ -r $1 ]] || exit
while :; do
  set -m
  /bin/sh -c "$2" sh "$1" &
  set +m
  wait $!
  echo "exit $?"
done`;

/**
 * A small resident bash that starts scripts for us, one at a time. A fork takes longer the more memory its parent
 * has: several milliseconds for the daemon. Here the fork is cheap, and it and the start of sh come before the event.
 */
export class Launcher {
  /** `starting` until it has shown that it works on this system. */
  state: 'starting' | 'idle' | 'busy' | 'gone' = 'starting';
  usedAt: number = performance.now();
  private readonly setUpFile = openInputFile('');
  private readonly shell: ChildProcessByStdio<Writable, Readable, null>;
  private next = deferred<number>();
  private exit = deferred<number>();
  private runningPid: number | undefined;

  constructor(root: string, onGone: (hasWorked: boolean) => void) {
    // With a socket as stdin and no shell above it, as at login, bash takes itself for ssh's and would read ~/.bashrc.
    this.shell = spawn('bash', ['--norc', '-p', '-c', LOOP, 'flint-launcher', pathOf(this.setUpFile), WAITING_SHELL], {
      cwd: '/',
      env: scriptEnvironment(root),
      stdio: ['pipe', 'pipe', 'ignore'],
      detached: true,
    });
    this.shell.stdin.on('error', () => {});
    createInterface({ input: this.shell.stdout }).on('line', (line) => this.onLine(line));
    const onEnd = (): void => {
      if (this.state === 'gone') return;
      onGone(this.state !== 'starting');
      this.onGone();
    };
    this.shell.on('error', onEnd).on('exit', onEnd);
  }

  launch(launch: Launch): Launched {
    ftruncateSync(this.setUpFile, writeFromStart(this.setUpFile, setUp(launch)));
    this.shell.stdin.write('\n');
    this.state = 'busy';
    return { pid: this.next.promise, exit: this.exit.promise };
  }

  /** The launcher ends once its current script has. */
  close(): void {
    this.shell.stdin.end();
  }

  private onLine(line: string): void {
    const [word, number] = line.split(' ');
    if (this.state === 'gone') return;
    if (word === 'ready') {
      if (this.state === 'starting') this.state = 'idle';
      this.runningPid = Number(number);
      this.next.resolve(this.runningPid);
      return;
    }
    const { exit } = this;
    [this.next, this.exit] = [deferred(), deferred()];
    this.runningPid = undefined;
    this.state = 'idle';
    this.usedAt = performance.now();
    exit.resolve(Number(number));
  }

  /** Without its launcher nobody could tell how a script ends, so the script is killed. */
  private onGone(): void {
    if (this.runningPid !== undefined) signalIfThere(-this.runningPid, 'SIGKILL');
    if (this.state === 'busy') this.next.reject(new Error('its launcher was killed'));
    this.state = 'gone';
    this.exit.resolve(statusOfSignal('SIGKILL'));
    this.shell.stdin.destroy();
    closeSync(this.setUpFile);
  }
}

/** Shell code that takes our streams, and leaves a command as $1 or becomes another program. All values are quoted. */
function setUp({ argv, cwd, env, stdio }: Launch): string {
  const [input, output, errors] = stdio.map((fd) => (typeof fd === 'number' ? pathOf(fd) : '/dev/null'));
  const variables = Object.entries({ PWD: cwd, ...env }).flatMap(([name, value]) =>
    value === undefined ? [] : quoteForSh(`${name}=${value}`),
  );
  const [, , command = '', , ...args] = argv;
  const isOfShell = isShellCommand(argv);
  const code = `exec <${input} >${output} 2>${errors}
cd -- ${quoteForSh(cwd)} && export ${variables.join(' ')} || exit 126
${isOfShell ? 'set --' : 'exec'} ${(isOfShell ? [command, ...args] : argv).map(quoteForSh).join(' ')}
`;
  if (code.includes('\0')) throw new Error('the command holds a NUL character');
  return code;
}

export function isShellCommand([program, flag, , name]: string[]): boolean {
  return program === '/bin/sh' && flag === '-c' && name === 'sh';
}

function pathOf(fd: number): string {
  return `/proc/${process.pid}/fd/${fd}`;
}

function deferred<T>(): { promise: Promise<T>; resolve(value: T): void; reject(error: Error): void } {
  let resolve: (value: T) => void = () => {};
  let reject: (error: Error) => void = () => {};
  const promise = new Promise<T>((...settlers) => {
    [resolve, reject] = settlers;
  });
  return { promise, resolve, reject };
}
