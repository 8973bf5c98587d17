// Clocks, statistics and what /proc says about processes.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, openSync, readdirSync, readFileSync } from 'node:fs';
import { Socket } from 'node:net';

const TICKS_PER_SECOND = 100;

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export const median = (values) => percentile(values, 0.5);

export async function repeat(count, measure) {
  const values = [];
  for (let round = 0; round < count; round++) values.push(await measure(round));
  return values;
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs a program to its end, which must be a success. */
export async function run(program, args, options = {}) {
  const [code] = await once(spawn(program, args, { stdio: 'ignore', ...options }), 'exit');
  if (code !== 0) throw new Error(`${program} ${args.join(' ')} exited with ${code}`);
}

/** A FIFO to which a hook writes one byte as its first act. All hooks are timed by its arrival. */
export class Bell {
  rings = [];

  constructor(path) {
    this.path = path;
    this.command = `echo > ${path}`;
    execFileSync('mkfifo', [path]);
    this.socket = new Socket({ fd: openSync(path, constants.O_RDWR | constants.O_NONBLOCK), writable: false });
    this.socket.on('data', (bytes) => this.rings.push(...Array(bytes.length).fill(performance.now())));
  }

  /** Milliseconds from the start of `act` to the next ring. */
  async after(act, timeoutMs = 30_000) {
    const rang = once(this.socket, 'data', { signal: AbortSignal.timeout(timeoutMs) });
    const start = performance.now();
    act();
    await rang;
    return this.rings.at(-1) - start;
  }

  async untilRings(count) {
    while (this.rings.length < count) await once(this.socket, 'data', { signal: AbortSignal.timeout(30_000) });
  }

  close() {
    this.socket.destroy();
  }
}

function family(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
    readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' '),
  );
  return [pid, ...children.filter(Boolean).flatMap(family)];
}

/** Resident megabytes of a process and all below it. */
export function megabytes(pid) {
  const kilobytes = (each) => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${each}/status`, 'utf8'))?.[1] ?? 0);
  return family(pid).reduce((sum, each) => sum + kilobytes(each), 0) / 1024;
}

export function cpuSeconds(pid) {
  const ticks = (each) =>
    readFileSync(`/proc/${each}/stat`, 'utf8').split(') ').at(-1).split(' ').slice(11, 13).map(Number);
  return (
    family(pid)
      .flatMap(ticks)
      .reduce((sum, each) => sum + each) / TICKS_PER_SECOND
  );
}
