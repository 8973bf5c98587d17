import { join } from 'node:path';
import type { Disk, FileStats } from '@flint/files/disk';
import { type FolderEntry, joinPath, splitPath } from '@flint/files/walk';
import type { Write } from '@flint/store/journal/model';

/** A disk as it would be after some writes, none of which is made. */
export class DraftDisk implements Disk {
  readonly root: string;
  /** `gone` for a path that its note has left. */
  private readonly drafts = new Map<string, Buffer | 'folder' | 'gone'>();

  constructor(private readonly real: Disk) {
    this.root = real.root;
  }

  write({ kind, path, oldPath, after }: Pick<Write, 'kind' | 'path' | 'oldPath' | 'after'>): void {
    if (kind === 'move' && oldPath !== undefined) this.drafts.set(oldPath, 'gone');
    this.drafts.set(path, kind === 'delete' ? 'gone' : after);
    for (let [folder] = splitPath(path); folder !== '' && !this.lstat(folder); [folder] = splitPath(folder))
      this.drafts.set(folder, 'folder');
  }

  stat(path: string): FileStats | undefined {
    return this.drafts.has(path) ? this.lstat(path) : this.real.stat(path);
  }

  lstat(path: string): FileStats | undefined {
    const draft = this.drafts.get(path);
    if (draft === undefined || draft === 'gone') return draft ? undefined : this.real.lstat(path);
    const kind = { isFile: () => draft !== 'folder', isDirectory: () => draft === 'folder' };
    return { ...kind, size: draft.length, mtimeMs: 0, ctimeMs: 0, birthtimeMs: 0, ino: 0, dev: 0, mode: 0 };
  }

  list(folder: string): FolderEntry[] {
    const real = this.drafts.has(folder) ? [] : this.real.list(folder);
    const drafted = [...this.drafts.keys()].flatMap((path) => {
      const [[parent, name], stats] = [splitPath(path), this.lstat(path)];
      return parent === folder && stats ? { ...stats, name } : [];
    });
    return [...real.filter(({ name }) => !this.drafts.has(joinPath(folder, name))), ...drafted];
  }

  read(path: string): Buffer {
    const draft = this.drafts.get(path);
    return Buffer.isBuffer(draft) ? draft : this.real.read(path);
  }

  realPath(path: string): string {
    const [folder, name] = splitPath(path);
    return this.drafts.has(path) ? join(this.realPath(folder), name) : this.real.realPath(path);
  }

  wouldOverwrite(from: string, to: string): boolean {
    return this.drafts.has(to) ? this.lstat(to) !== undefined : this.real.wouldOverwrite(from, to);
  }
}
