import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { brief } from './notes.ts';
import { Folder, Sandbox } from './sandbox.ts';

/** Writes every event about a file to events.jsonl. It is batched, so that thousands of events cost a few runs. */
export const RECORDER = '[[hooks."*"]]\nname = "recorder"\nbatch = true\ncommand = "cat >> events.jsonl"\n';

/** With more entries than chokidar is given, the runtime uses its other source of hints, and relies on them without scans. */
export const MANY_ENTRIES = Object.fromEntries(Array.from({ length: 2001 }, (_, at) => [`Mesh/Filler/.${at}`, '']));

/** A Flint with a real runtime. */
export class Watched extends Folder {
  private taken = 0;

  /** `hooks` is added to the recorder. */
  static make(files = {}, hooks = '', name = 'Test') {
    const flint = new Sandbox().flintFolder(name, { 'flint-hooks.toml': `${RECORDER}\n${hooks}`, ...files });
    return new Watched(flint.root, flint.env);
  }

  static start(files = {}, hooks = '') {
    return Watched.make(files, hooks).start();
  }

  async start() {
    await this.flint('runtime', 'start');
    return this;
  }

  async stop() {
    await this.flint('runtime', 'stop');
  }

  async wait() {
    await this.flint('runtime', 'wait');
  }

  async status() {
    return JSON.parse((await this.run(['runtime', 'status', '--json'])).stdout);
  }

  async problems() {
    return (await this.status()).problems.map(({ kind }) => kind);
  }

  log() {
    return this.flint('runtime', 'logs');
  }

  stateFile(name: string) {
    const runtimes = `${this.env.FLINT_HOME}/runtimes`;
    return `${runtimes}/${readdirSync(runtimes)[0]}/${name}`;
  }

  /** The finished lines of a file that hooks append to. */
  lines(file: string) {
    return this.has(file) ? this.read(file).split('\n').slice(0, -1) : [];
  }

  recorded() {
    const events = this.lines('events.jsonl').flatMap((line) => JSON.parse(line).events);
    return events.filter(({ type }) => !type.startsWith('Runtime'));
  }

  /**
   * The events since the last call. First `count` of them must arrive by themselves, because `runtime wait`
   * scans and would hide a deaf watcher; the wait then brings out any that should not be there.
   */
  async events(count = 0) {
    await expect.poll(() => this.recorded().length - this.taken).toBeGreaterThanOrEqual(count);
    await this.wait();
    const events = this.recorded().slice(this.taken);
    this.taken += events.length;
    return events;
  }

  /** Exactly these events have happened since the last look, in any order. */
  async expectEvents(expected: string[]) {
    expect((await this.events(expected.length)).map(brief).sort()).toEqual(expected.toSorted());
  }

  async signal(signal: NodeJS.Signals) {
    const { pid } = await this.status();
    process.kill(pid, signal);
    if (signal === 'SIGKILL') await expect.poll(() => isAlive(pid)).toBe(false);
    return pid;
  }
}

export function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** A shell loop that holds a hook until the test makes the file. */
export const untilExists = (file: string) => `until [ -e ${file} ] || [ ! -e flint.toml ]; do sleep 0.02; done`;

export const hook = (on: string, command: string, more = '') =>
  `[[hooks.${on}]]\ncommand = '''${command}'''\n${more}\n`;
