// Runs one of our bundles through V8's code cache, which saves `flint note list` about 80 of 325 ms of CPU.
// The build ships caches for its own Node, and any other Node keeps its own in FLINT_HOME. A bundle runs without one too.

import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { attempt } from '@flint/files/attempt';
import { flintHome } from '@flint/files/locations';
import { OS } from '@flint/files/os';

/** On disk: a CRC-32 of the rest, `commands` as one line, then `code`. */
interface Cache {
  /** V8 stores only the functions that have run, so each new command adds its own. */
  commands: string[];
  code: Buffer;
}

const FORMAT = 1;
const MOST_COMMANDS = 100;
const KEEP_MS = 30 * 24 * 60 * 60_000;

/** A bundle is ASCII, and holds one function expression, which takes `require`, `__filename` and `module`. */
export function loadBundle(name: string, savesCache = true): unknown {
  const file = join(__dirname, 'bundles', `${name}.js`);
  const source = readFileSync(file);
  const cacheName = attempt(() => `${name}-${keyOf(source)}.bin`);
  const shipped = cacheName && attempt(() => readCache(join(file, '..', cacheName)));
  const ownFile = shipped || !cacheName ? undefined : attempt(() => join(flintHome(), 'cache', cacheName));
  const cache = shipped || (ownFile ? attempt(() => readCache(ownFile)) : undefined);
  const script = new Script(source.toString('latin1'), { filename: file, cachedData: cache?.code });
  if (ownFile && savesCache) saveAtExit(ownFile, script, cache && !script.cachedDataRejected ? cache.commands : []);
  const loaded = { exports: {} };
  script.runInThisContext()(createRequire(file), file, loaded);
  return loaded.exports;
}

/** V8 checks only the length of the source, and does not tell two builds of one version apart. */
function keyOf(source: Buffer): string {
  // The start of any cache names V8's version and the flags in force.
  const flags = new Script('').createCachedData().toString('hex', 0, 16);
  const engine = [FORMAT, process.version, process.versions.v8, OS, process.arch, flags].join();
  return [engine, source].map((part) => crc32(part).toString(16)).join('-');
}

/** V8 has no checksum of its own, and damaged code would crash it. */
function readCache(file: string): Cache | undefined {
  if (!existsSync(file)) return undefined;
  const bytes = readFileSync(file);
  if (bytes.readUInt32LE() !== crc32(bytes.subarray(4))) return undefined;
  const lineEnd = bytes.indexOf('\n', 4);
  return { commands: bytes.toString('latin1', 4, lineEnd).split(','), code: bytes.subarray(lineEnd + 1) };
}

function saveAtExit(file: string, script: Script, commands: string[]): void {
  const words = process.argv.slice(2, 4).filter((word) => /^[a-z]{1,12}$/.test(word));
  const command = words.join(' ');
  if (commands.includes(command)) return;
  process.once('exit', (code) => {
    if (code === 0) attempt(() => writeCache(file, script, [...commands.slice(-MOST_COMMANDS), command]));
  });
}

function writeCache(file: string, script: Script, commands: string[]): void {
  const folder = join(file, '..');
  // The parents are not made, since a cache is no reason to make FLINT_HOME.
  if (!existsSync(folder)) mkdirSync(folder, { mode: 0o700 });
  const temporary = `${file}.${process.pid}`;
  // The empty file is written first, so that no cache is computed for a folder that cannot be written to.
  writeFileSync(temporary, '', { mode: 0o600 });
  try {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(`${commands.join()}\n`), script.createCachedData()]);
    bytes.writeUInt32LE(crc32(bytes.subarray(4)));
    writeFileSync(temporary, bytes);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
  for (const name of readdirSync(folder).filter((each) => /\.bin(?:\.\d+)?$/.test(each))) {
    if (Date.now() - statSync(join(folder, name)).mtimeMs > KEEP_MS) rmSync(join(folder, name));
  }
}
