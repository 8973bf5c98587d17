import { type Dirent, lstatSync } from 'node:fs';
import { attempt } from '@flint/files/attempt';
import { listFolder } from '@flint/files/real-disk';

/** What a source of hints is given. Paths are relative to the watched folder, which is the empty path. */
export interface HintRequest {
  /** The Flint, in which `folder` lies unless a symlink leads out. */
  root: string;
  folder: string;
  wantsFolder(path: string): boolean;
  wantsFile(path: string): boolean;
  /** Something may have happened here. Extra hints are harmless, and a rescan makes up for missing ones. */
  onHint(path: string, isFolder: boolean): void;
  /** The system will watch no more. */
  onLimit(): void;
}

export interface HintSource {
  /** Settles once every folder is watched. */
  ready: Promise<void>;
  /** Whether every write that has ended is hinted by the next turn of the event loop, short of an overflow. */
  isExact?(): boolean;
  close(): void | Promise<void>;
}

export function isWatchLimit(code: string | undefined): boolean {
  return code === 'ENOSPC' || code === 'EMFILE' || code === 'ENFILE';
}

/** A folder that is gone or unreadable is for the scan to report. */
export function entriesIfReadable(folder: string): Dirent[] | undefined {
  return attempt(() => listFolder(folder));
}

export function isDirectory(path: string): boolean {
  return attempt(() => lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) ?? false;
}
