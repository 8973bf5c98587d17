import { contentHash } from '@flint/files/hash';

/** Flint's own writer in miniature: it journals a write, makes it in place in two steps, and marks it finished. */
export class FakeJournal {
  private readonly writes = [];

  constructor(private readonly machine) {}

  // What the runtime asks.

  writesAt(path: string, afterWrite = 0) {
    const writes = this.writes.slice(afterWrite).filter((write) => write.path === path || write.oldPath === path);
    return writes.map((write) => ({ ...write, afterHash: write.path === path ? write.afterHash : undefined }));
  }

  lastWritesAt(paths: string[]) {
    return new Map(paths.flatMap((path) => this.writesAt(path).map(({ id }) => [path, id])));
  }

  contentsOf(id: number) {
    return this.writes[id - 1];
  }

  lastFinishedWrite() {
    const first = this.writes.findIndex(({ isFinished }) => !isFinished);
    return first < 0 ? this.writes.length : first;
  }

  recover() {
    for (const write of this.writes.filter(({ isFinished }) => !isFinished)) this.finish(write);
  }

  // What `flint note` does.

  write(path: string, text: string, origin = { source: 'command' }) {
    this.finish(this.tear(path, text, origin));
  }

  /** The first half of a write, as a kill would leave it. */
  tear(path: string, text: string, origin = { source: 'command' }) {
    const { disk } = this.machine;
    const write = this.begin({ kind: disk.has(path) ? 'edit' : 'create', path, origin }, disk.readText(path), text);
    if (disk.has(path)) disk.append(path, 'reserved\n');
    return write;
  }

  move(oldPath: string, path: string, origin = { source: 'command' }) {
    const text = this.machine.disk.readText(oldPath);
    const write = this.begin({ kind: 'move', path, oldPath, origin }, text, text);
    this.machine.disk.rename(oldPath, path);
    write.isFinished = true;
  }

  private begin(facts, before: string | undefined, after: string) {
    const hashes = { beforeHash: before && contentHash(before), afterHash: contentHash(after) };
    const contents = { before: Buffer.from(before ?? ''), after: Buffer.from(after) };
    const write = {
      id: this.writes.length + 1,
      isFinished: false,
      at: this.machine.clock.wall(),
      ...facts,
      ...hashes,
      ...contents,
    };
    this.writes.push(write);
    return write;
  }

  private finish(write) {
    this.machine.disk.write(write.path, write.after.toString());
    write.isFinished = true;
  }
}
