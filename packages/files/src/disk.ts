import type { FolderEntry } from './walk.ts';

/** Its times are by the disk's clock, which need not be ours. */
export interface FileStats {
  size: number;
  mtimeMs: number;
  ctimeMs: number;
  birthtimeMs: number;
  ino: number;
  dev: number;
  mode: number;
  isFile(): boolean;
  isDirectory(): boolean;
}

/**
 * The files below a root, as far as Flint reads them. The simulation has a fake one. Paths start at the root, which
 * is the empty path. Each method throws what `node:fs` would, unless it says otherwise.
 */
export interface Disk {
  root: string;
  /** Follows symlinks. Undefined when the file is missing or cannot be looked at. */
  stat(path: string): FileStats | undefined;
  /** Undefined when the file is missing. */
  lstat(path: string): FileStats | undefined;
  list(folder: string): FolderEntry[];
  read(path: string): Buffer;
  /** The absolute path with symlinks followed, and in the letter case that the disk has where the system can tell. */
  realPath(path: string): string;
  /** Whether moving `from` to `to` would overwrite something. On a Mac's disk, a change of letter case does not. */
  wouldOverwrite(from: string, to: string): boolean;
}
