// Which programs are in the middle of writing a file. Those that only append are left out: they harm no edit.
// A process may end or close a file while it is looked at, so each look at /proc may fail.

import { execFile } from 'node:child_process';
import { constants, existsSync, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { attempt } from '@flint/files/attempt';
import { isMissing } from '@flint/files/error';
import { OS } from '@flint/files/os';
import { system } from './system.ts';

/** From each file that is being written to the name of its writer, such as `vim (process 412)`. */
type Writers = Map<string, string>;

/** What every process had open at one time, by the file's name. */
interface Scan {
  startedAt: number;
  open: Map<string, { pid: string; fd: string }[]>;
}

const LONGEST_BLOCK_MS = 5;
const LSOF_TIMEOUT_MS = 3000;
const SCAN_LIFE_MS = 250;
/** How far a file's time may lag the clock: where it has fractions of a second, and where it has none. */
const FILE_CLOCK_LAG_MS = { fine: 20, coarse: 2000 };

let lastScan: Scan | undefined;
let seesKernel: boolean | undefined;

/** Asks /proc, and is undefined where there is none. The processes of other users and other machines are not seen. */
export async function writersFromProc(root: string, paths: string[]): Promise<Writers | undefined> {
  const open = (await scanFor(paths.map((path) => join(root, path))))?.open;
  if (!open) return undefined;
  const writers: Writers = new Map();
  for (const path of paths) {
    const file = join(root, path);
    for (const { pid, fd } of open.get(basename(file)) ?? []) {
      attempt(() => {
        if (!isOverwriting(`/proc/${pid}/fdinfo/${fd}`) || !isSameFile(file, `/proc/${pid}/fd/${fd}`)) return;
        writers.set(path, `${readFileSync(`/proc/${pid}/comm`, 'utf8').trim()} (process ${pid})`);
      });
    }
  }
  return writers;
}

/** The names, without their folders, of the files that were open a moment ago. None where there is no /proc. */
export async function namesOfOpenFiles(): Promise<string[]> {
  return [...((await scanFor([]))?.open.keys() ?? [])];
}

/** Undefined where there is no /proc. */
function scanFor(files: string[]): Scan | Promise<Scan> | undefined {
  if (lastScan && covers(lastScan, files)) return lastScan;
  return OS === 'linux' && attempt(() => readdirSync('/proc/self/task')) ? scanProc() : undefined;
}

/** A program in the middle of a save has changed the file, so any scan begun since the last change has seen it. */
function covers({ startedAt }: Scan, files: string[]): boolean {
  const age = Date.now() - startedAt;
  if (age < 0 || age > SCAN_LIFE_MS) return false;
  return files.every((file) => {
    const changedAt = attempt(() => statSync(file).ctimeMs) ?? startedAt;
    return changedAt + FILE_CLOCK_LAG_MS[changedAt % 1000 === 0 ? 'coarse' : 'fine'] < startedAt;
  });
}

async function scanProc(): Promise<Scan> {
  const scan: Scan = { startedAt: Date.now(), open: new Map() };
  let pausedAt = performance.now();
  const ofKernel = kernelThreads();
  for (const pid of readdirSync('/proc')) {
    // `existsSync` skips another user's process without making an error object, which is slow.
    if (!/^\d+$/.test(pid) || ofKernel.has(pid) || !existsSync(`/proc/${pid}/fd/.`)) continue;
    for (const [fd, target] of openFilesOf(pid)) {
      const name = target.slice(target.lastIndexOf('/') + 1);
      const holders = scan.open.get(name) ?? [];
      holders.push({ pid, fd });
      scan.open.set(name, holders);
    }
    if (performance.now() - pausedAt < LONGEST_BLOCK_MS) continue;
    await setImmediate();
    pausedAt = performance.now();
  }
  lastScan = scan;
  // The scan is dropped after a while, so that an idle daemon does not keep its memory.
  setTimeout(() => {
    if (lastScan === scan) lastScan = undefined;
  }, SCAN_LIFE_MS).unref();
  return scan;
}

function openFilesOf(pid: string): [fd: string, path: string][] {
  const files: [string, string][] = [];
  for (const fd of attempt(() => readdirSync(`/proc/${pid}/fd`)) ?? []) {
    try {
      const target = readlinkSync(`/proc/${pid}/fd/${fd}`);
      // The others are sockets and pipes.
      if (target.startsWith('/')) files.push([fd, target]);
    } catch (error) {
      // A process that hides one of its files from us hides them all.
      if (!isMissing(error)) break;
    }
  }
  return files;
}

/**
 * The kernel's threads have no files open, and skipping 70 of them saves a scan about 1 ms. They are the children of
 * process 2, except in a container.
 */
function kernelThreads(): Set<string> {
  seesKernel ??= attempt(() => /^2 \(kthreadd\) \S 0 /.test(readFileSync('/proc/2/stat', 'utf8'))) ?? false;
  return new Set(seesKernel ? attempt(() => readFileSync('/proc/2/task/2/children', 'utf8').split(' ')) : []);
}

/** Asks `lsof`, which macOS has, for a file's writer. It is slow. Undefined where it cannot be run. */
export function writerFromLsof(file: string): Promise<{ writer?: string } | undefined> {
  const lsof = system.findProgram('lsof');
  return new Promise((resolve) => {
    if (!lsof) return resolve(undefined);
    execFile(lsof, ['-w', '+fg', '-F', 'pcfaG', '--', file], { timeout: LSOF_TIMEOUT_MS }, (error, stdout, stderr) => {
      // It exits with 1 when nothing has the file open.
      if (error && (error.code !== 1 || stderr !== '')) return resolve(undefined);
      const overwrites = (open: string): boolean =>
        /^a[wu]$/m.test(open) && (Number(/^G(0x[\da-f]+)/m.exec(open)?.[1]) & constants.O_APPEND) === 0;
      const found = stdout.split(/^(?=p)/m).find((process) => process.split(/^(?=f)/m).some(overwrites));
      resolve({ writer: found && `${/^c(.*)/m.exec(found)?.[1]} (process ${/^p(\d+)/.exec(found)?.[1]})` });
    });
  });
}

function isOverwriting(fdinfo: string): boolean {
  const flags = Number.parseInt(/^flags:\s*(\d+)/m.exec(readFileSync(fdinfo, 'utf8'))?.[1] ?? '0', 8);
  return (flags & (constants.O_WRONLY | constants.O_RDWR)) !== 0 && (flags & constants.O_APPEND) === 0;
}

function isSameFile(a: string, b: string): boolean {
  const [first, second] = [statSync(a), statSync(b)];
  return first.ino === second.ino && first.dev === second.dev;
}
