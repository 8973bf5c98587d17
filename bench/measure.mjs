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

/** Empty for a process that has just ended, as hooks do. */
function ifAlive(read, path) {
  try {
    return read(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

function sumOverFamily(pid, file, pick) {
  const tasks = ifAlive(readdirSync, `${pid}/task`) || [];
  const children = tasks
    .flatMap((task) => ifAlive(readFileSync, `${pid}/task/${task}/children`).split(' '))
    .filter(Boolean);
  const own = pick(ifAlive(readFileSync, `${pid}/${file}`)) || 0;
  return children.reduce((sum, child) => sum + sumOverFamily(child, file, pick), own);
}

/** Resident megabytes of a process and all below it. */
export function megabytes(pid) {
  return sumOverFamily(pid, 'status', (text) => Number(/VmRSS:\s*(\d+)/.exec(text)?.[1]) / 1024);
}

export function cpuSeconds(pid) {
  return sumOverFamily(pid, 'stat', (text) => {
    const [user, system] = text.split(') ').at(-1).split(' ').slice(11);
    return (Number(user) + Number(system)) / TICKS_PER_SECOND;
  });
}
