import { write } from '@flint/edits/commit/queue';
import { writesBetween } from '@flint/edits/plan/writes';
import { parseNoteScope } from '@flint/hooks/config/parse';
import { EventHistory } from '@flint/store/event-history';
import { brief } from '../../../../test/support/notes.ts';
import type { FakeDisk } from './fake-disk.ts';
import { Machine } from './machine.ts';
import { Process } from './process.ts';

/** Empties a file, and has it open until `pieces` are written. Each piece follows a pause. */
function* overwrite(disk: FakeDisk, path: string, pauseMs: number, pieces: string[]) {
  disk.write(path, '');
  const inode = disk.inodeAt(path);
  inode.isBeingSaved = true;
  let written = '';
  for (const piece of pieces) {
    yield pauseMs;
    written += piece;
    disk.change(inode, Buffer.concat([Buffer.from(written), inode.bytes.subarray(Buffer.byteLength(written))]));
  }
  inode.isBeingSaved = false;
}

/** How programs write a file. Each yields the milliseconds of its pauses. */
export const WAYS_TO_SAVE = {
  obsidian: (disk: FakeDisk, path: string, text: string) => overwrite(disk, path, 0.5, [text]),
  'slow disk': (disk: FakeDisk, path: string, text: string) => overwrite(disk, path, 500, [text]),
  chunks: (disk: FakeDisk, path: string, text: string) => overwrite(disk, path, 30, text.match(/[\s\S]{1,23}/g) ?? []),
  *vim(disk: FakeDisk, path: string, text: string) {
    if (disk.has(path)) disk.rename(path, `${path}~`);
    yield 20;
    yield* overwrite(disk, path, 0.5, [text]);
    disk.remove(`${path}~`);
  },
  *sync(disk: FakeDisk, path: string, text: string) {
    const temporary = path.replace(/[^/]+$/, '.syncthing.$&.tmp');
    disk.write(temporary, text);
    yield 30;
    disk.rename(temporary, path);
  },
};
export const SAVERS = Object.keys(WAYS_TO_SAVE);

/** The work of a command that gives a note this text, or this path. */
export const writing =
  (path: string, text?: string, to = path) =>
  (session) =>
    write(session, async (places) => {
      const source = places.disk.lstat(path) && places.read(path);
      return {
        name: 'update',
        writes: writesBetween(source, to, text === undefined ? source.bytes : Buffer.from(text)),
      };
    });

export const hook = (on: string, program: string, more = '') =>
  `[[hooks.${on}]]\nname = "${program}"\ncommand = "${program}"\n${more}\n`;

/** A Flint on the simulated machine, and the programs that people use on it. */
export class Simulation extends Machine {
  private taken = 0;
  private counter = 0;

  constructor(files: Record<string, string> = {}, config = '', programs = {}) {
    super();
    const { disk } = this;
    const edit = ({ event }, change: (text: string) => string) => {
      const text = disk.readText(event.payload.path);
      if (text) disk.write(event.payload.path, change(text));
    };
    const fresh = () => ++this.counter;
    Object.assign(this.programs, {
      *quick() {},
      *slow() {
        yield 3000;
      },
      *flaky({ run }) {
        yield 40;
        return run.attempt === 1 ? 1 : 0;
      },
      /** Triggers itself. */
      *append(job) {
        edit(job, (text) => `${text}Line ${fresh()}.\n`);
        yield 1;
      },
      ...programs,
    });
    disk.makeFolder('Mesh');
    for (const [path, text] of Object.entries({ 'flint.toml': '', 'flint-hooks.toml': config, ...files }))
      disk.write(path, text);
    this.time += 100;
  }

  async save(path: string, text: string, saver = 'obsidian') {
    for (const pauseMs of WAYS_TO_SAVE[saver](this.disk, path, text)) await this.wait(pauseMs);
    return this;
  }

  /** Starts a `flint` command in a process of its own. `ended` settles with its result or its error, unless it is killed. */
  launch(work: (session) => Promise<unknown>, origin = { source: 'command' }) {
    const process = new Process(this);
    const scope = parseNoteScope(this.disk.readText('flint-hooks.toml') ?? '');
    const session = { root: '/flint', world: process.world, scope, origin, hooks: [], tell: () => {} };
    const command = { process, isOver: () => !process.isAlive, result: undefined, error: undefined, ended: undefined };
    const end = (how: object) => {
      if (process.isAlive) Object.assign(command, how);
      process.kill();
    };
    command.ended = this.wake(() => work(session)).then(
      (result) => end({ result }),
      (error) => end({ error }),
    );
    return command;
  }

  /** The same, and waits for its end. */
  async command(work: (session) => Promise<unknown>, origin?) {
    const command = this.launch(work, origin);
    await this.until(command.isOver);
    if (command.error) throw command.error;
    return command.result;
  }

  /** Flint puts this text at a path. */
  flintWrites(path: string, text: string, origin?) {
    return this.command(writing(path, text), origin);
  }

  /** The same, but the command is killed in the middle of overwriting the note. */
  async flintIsKilledWriting(path: string, text: string, origin?) {
    this.beforeStep = (process, kind) => kind === 'overwrite' && process.kill();
    await this.flintWrites(path, text, origin);
    this.beforeStep = () => {};
  }

  /** Flint moves a note, and updates no links. */
  flintMoves(from: string, to: string, origin?) {
    return this.command(writing(from, undefined, to), origin);
  }

  /** As a checkout: under the index's lock, each file is unlinked and made anew. `null` removes one. */
  async gitWrites(files: Record<string, string | null>) {
    const { disk } = this;
    disk.write('.git/index.lock', '');
    for (const [path, text] of Object.entries(files)) {
      await this.wait(1);
      this.disk.remove(path);
      if (text !== null) {
        await this.wait(0.2);
        this.disk.write(path, text);
      }
    }
    await this.wait(1);
    this.disk.write('.git/index.lock', String(this.time));
    disk.rename('.git/index.lock', '.git/index');
    return this;
  }

  /** Every event about a file, from the store. */
  history() {
    return new EventHistory(this.db).page({}, 1e6).events.filter(({ type }) => !type.startsWith('Runtime'));
  }

  /** Those since the last call, after giving every wait its time. */
  async events(waitMs = 12_000) {
    await this.wait(waitMs);
    const events = this.history().slice(this.taken);
    this.taken += events.length;
    return events;
  }

  async briefs(waitMs?: number) {
    return (await this.events(waitMs)).map(brief);
  }

  runsOf(name: string) {
    return this.runs.filter((run) => run.hook === name);
  }
}
