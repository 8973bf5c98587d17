import { joinPath } from '@flint/files/walk';

export const failure = (code: string, path: string) => Object.assign(new Error(`${code}: ${path}`), { code });
const parentOf = (path: string) => path.slice(0, Math.max(path.lastIndexOf('/'), 0));
const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);

class Inode {
  bytes = Buffer.alloc(0);
  /** An inode's number is not used again while Flint has it open. */
  timesOpen = 0;
  /** Whether another program has it open to overwrite it. */
  isBeingSaved = false;
  /** Whether Flint's last write to it was cut off in the middle. */
  hasHalfAWrite = false;
  mtimeMs: number;
  ctimeMs: number;

  constructor(
    readonly ino: number,
    readonly birthtimeMs: number,
    /** By name; undefined for a file. */
    readonly entries?: Map<string, Inode>,
  ) {
    this.mtimeMs = this.ctimeMs = birthtimeMs;
  }
}

export function statsOf({ ino, birthtimeMs, mtimeMs, ctimeMs, entries, bytes }: Inode) {
  const kind = { isFile: () => !entries, isDirectory: () => !!entries };
  return { size: bytes.length, ino, dev: 1, mode: 0o644, birthtimeMs, mtimeMs, ctimeMs, ...kind };
}

/** A file system in memory, with a clock of its own. It reuses inode numbers, as ext4 does. */
export class FakeDisk {
  ignoresCase = false;
  /** Paths that fail with `brokenCode`. */
  readonly broken = new Set<string>();
  brokenCode = 'EIO';
  private readonly root: Inode;
  private readonly freeNumbers: number[] = [];
  private lastNumber = 1;

  constructor(
    private readonly now: () => number,
    private readonly notify: (path: string, isFolder: boolean) => void,
    /** Called for each look by the runtime, which takes time. */
    private readonly onLook: () => void,
  ) {
    this.root = new Inode(1, now(), new Map());
  }

  // What the runtime sees.

  stat(path: string) {
    this.onLook();
    const inode = this.find(path);
    return inode && statsOf(inode);
  }

  lstat(path: string) {
    return this.stat(path);
  }

  list(folder: string) {
    const entries = [...(this.existing(folder).entries ?? [])];
    return entries.map(([name, inode]) => ({ name, isFile: () => !inode.entries, isDirectory: () => !!inode.entries }));
  }

  read(path: string, size = Infinity) {
    return this.existing(path).bytes.subarray(0, size + 1);
  }

  readText(path: string) {
    return this.find(path)?.bytes.toString();
  }

  gitFolderOf() {
    return this.find('.git') ? '.git' : undefined;
  }

  // What other programs do.

  has(path: string) {
    return this.find(path) !== undefined;
  }

  /** In place, if the file is there. */
  write(path: string, text: string) {
    this.change(this.find(path) ?? this.create(path, false), Buffer.from(text), path);
  }

  /** Writes to an open file, wherever that is now. */
  change(inode: Inode, bytes: Buffer, path = this.pathOf(inode)) {
    inode.bytes = bytes;
    inode.mtimeMs = inode.ctimeMs = this.now();
    if (path !== undefined) this.notify(path, false);
  }

  inodeAt(path: string) {
    return this.find(path);
  }

  writersOf(paths: string[]) {
    return new Map(paths.flatMap((path) => (this.find(path)?.isBeingSaved ? [[path, 'an editor']] : [])));
  }

  append(path: string, text: string) {
    this.write(path, (this.readText(path) ?? '') + text);
  }

  makeFolder(path: string): Inode {
    return this.find(path) ?? this.create(path, true);
  }

  rename(from: string, to: string) {
    const inode = this.unlink(from);
    if (this.has(to)) this.free(this.unlink(to));
    this.link(to, inode);
    inode.ctimeMs = this.now();
  }

  remove(path: string) {
    for (const name of [...(this.find(path)?.entries?.keys() ?? [])]) this.remove(`${path}/${name}`);
    if (this.has(path)) this.free(this.unlink(path));
  }

  /** Every file below a folder. */
  files(folder: string): string[] {
    return [...(this.find(folder)?.entries ?? [])].flatMap(([name, inode]) =>
      inode.entries ? this.files(joinPath(folder, name)) : joinPath(folder, name),
    );
  }

  private pathOf(inode: Inode) {
    return this.files('').find((path) => this.find(path) === inode);
  }

  private free(inode: Inode) {
    if (inode.timesOpen === 0) this.freeNumbers.push(inode.ino);
  }

  private create(path: string, isFolder: boolean) {
    this.makeFolder(parentOf(path));
    const inode = new Inode(this.freeNumbers.pop() ?? ++this.lastNumber, this.now(), isFolder ? new Map() : undefined);
    this.link(path, inode);
    return inode;
  }

  private link(path: string, inode: Inode) {
    const folder = this.makeFolder(parentOf(path));
    folder.entries?.set(nameOf(path), inode);
    folder.mtimeMs = folder.ctimeMs = this.now();
    this.notify(path, !!inode.entries);
  }

  private unlink(path: string) {
    const [folder, inode] = [this.find(parentOf(path)), this.find(path)];
    if (!folder || !inode) throw failure('ENOENT', path);
    folder.entries?.delete(this.spelling(folder, nameOf(path)));
    folder.mtimeMs = folder.ctimeMs = this.now();
    this.notify(path, !!inode.entries);
    return inode;
  }

  private existing(path: string) {
    this.onLook();
    const inode = this.find(path);
    if (!inode || this.broken.has(path)) throw failure(inode ? this.brokenCode : 'ENOENT', path);
    return inode;
  }

  private find(path: string) {
    let inode: Inode | undefined = this.root;
    for (const name of path === '' ? [] : path.split('/')) inode = inode?.entries?.get(this.spelling(inode, name));
    return inode;
  }

  private spelling(folder: Inode, name: string) {
    if (!this.ignoresCase) return name;
    return [...(folder.entries?.keys() ?? [])].find((each) => each.toLowerCase() === name.toLowerCase()) ?? name;
  }
}
