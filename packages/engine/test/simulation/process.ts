import { Journal } from '@flint/store/journal/journal';
import { JournalReader } from '@flint/store/journal/reader';
import { failure, statsOf } from './fake-disk.ts';

const FLUSH_MS = 1;
const JOURNAL_WRITES = ['begin', 'replan', 'redirect', 'logOverwrite', 'markMade', 'dropWrite', 'finish', 'drop'];

/** Each call of a process that has been killed throws this, so none of its code can touch anything again. */
class Killed extends Error {}

/**
 * One of Flint's processes, with the world that it gives the real writing side. Each call to the disk or the journal is
 * a step, before which the machine may kill the process or let another program write.
 */
export class Process {
  isAlive = true;
  readonly world;
  private readonly openFiles = new Set<{ close(): void }>();

  constructor(
    private readonly machine,
    private readonly onKill = () => {},
  ) {
    const clock = { ...machine.clock, sleep: (ms: number) => this.sleep(ms) };
    const journal = new Journal(machine.journalDb);
    for (const name of JOURNAL_WRITES) journal[name] = this.step('change', journal[name].bind(journal));
    this.world = {
      clock,
      disk: this.disk(),
      readJournal: () => new JournalReader(machine.journalDb),
      withJournal: (_, work) => {
        if (!this.isAlive || machine.lockHolder?.isAlive) return undefined;
        machine.lockHolder = this;
        return work(journal).finally(() => {
          if (machine.lockHolder === this) machine.lockHolder = undefined;
        });
      },
    };
  }

  kill() {
    if (!this.isAlive) return;
    this.isAlive = false;
    for (const file of this.openFiles) file.close();
    this.onKill();
  }

  /** A process that is killed meanwhile never wakes. */
  sleep(ms: number) {
    return new Promise<void>((resolve) => this.machine.after(ms, () => this.isAlive && this.machine.wake(resolve)));
  }

  /**
   * `guarded` is a change that directly follows a look at the same bytes. Look and change count as one step for other
   * programs, since no system can keep a write out of the microseconds between them: docs/undo.md has that limit.
   */
  private step(kind: 'look' | 'change' | 'guarded', call) {
    return (...args) => {
      if (this.isAlive) this.machine.beforeStep(this, kind);
      if (!this.isAlive) throw new Killed();
      return call(...args);
    };
  }

  private disk() {
    const { disk } = this.machine;
    const existing = (path: string) => {
      if (!disk.has(path)) throw failure('ENOENT', path);
      return disk.inodeAt(path);
    };
    const folderOf = (path: string) => path.slice(0, Math.max(path.lastIndexOf('/'), 0));
    const looks = {
      stat: (path) => disk.stat(path),
      lstat: (path) => disk.stat(path),
      list: (folder) => disk.list(folder),
      read: (path) => disk.read(path),
      realPath: (path) => existing(path) && (path === '' ? '/flint' : `/flint/${path}`),
      wouldOverwrite: (from, to) => disk.has(to) && disk.inodeAt(to) !== disk.inodeAt(from),
      open: (path) => this.open(existing(path)),
      checkWritable: (path) => disk.has(path),
      writersOf: async (paths) => (this.machine.namesWriters ? disk.writersOf(paths) : undefined),
      askWriterOf: async () => undefined,
    };
    const changes = {
      create: (path) => {
        if (disk.has(path) || !existing(folderOf(path))) return undefined;
        disk.write(path, '');
        return this.open(disk.inodeAt(path));
      },
      rename: (from, to) => existing(folderOf(to)) && disk.rename(from, to),
      makeFolder: (path) => void disk.makeFolder(path),
      removeFolder(path) {
        if (existing(path).entries.size > 0) throw failure('ENOTEMPTY', path);
        disk.remove(path);
      },
      flushFolder: () => this.sleep(FLUSH_MS),
    };
    const steps = (kind, calls) => Object.entries(calls).map(([name, call]) => [name, this.step(kind, call)]);
    return Object.fromEntries([
      ['root', '/flint'],
      ...steps('look', looks),
      ...steps('change', changes),
      ...steps('guarded', { remove: (path) => existing(path) && disk.remove(path) }),
    ]);
  }

  private open(inode) {
    const { disk } = this.machine;
    // A kill can fall into the middle of a write, and nothing else can.
    const writeAt = (bytes: Buffer, position: number, kind = 'overwrite') => {
      const put = (part: Buffer) => {
        const all = Buffer.concat([inode.bytes], Math.max(inode.bytes.length, position + part.length));
        part.copy(all, position);
        disk.change(inode, all);
      };
      this.machine.beforeStep(this, kind);
      put(this.isAlive ? bytes : bytes.subarray(0, bytes.length >> 1));
      inode.hasHalfAWrite = !this.isAlive;
      if (!this.isAlive) throw new Killed();
    };
    const file = {
      stat: this.step('look', () => statsOf(inode)),
      read: this.step('look', (position, length) => inode.bytes.subarray(position, position + length)),
      write: this.step('guarded', writeAt),
      append: this.step('change', (bytes) => writeAt(bytes, inode.bytes.length, 'guarded')),
      truncate: this.step('guarded', (length) => disk.change(inode, inode.bytes.subarray(0, length))),
      flush: this.step('change', () => this.sleep(FLUSH_MS)),
      close: () => {
        if (this.openFiles.delete(file)) inode.timesOpen--;
      },
    };
    inode.timesOpen++;
    this.openFiles.add(file);
    return file;
  }
}
