// All that the writing side knows of the outside. Commands and the daemon give it the real thing, and the simulation a fake.
import type { Disk, FileStats } from '@flint/files/disk';
import type { Journal } from '@flint/store/journal/journal';
import type { Write } from '@flint/store/journal/model';
import type { JournalReader } from '@flint/store/journal/reader';

export interface Clock {
  /** Milliseconds that only ever rise. Every wait is measured in them. */
  monotonic(): number;
  /** Milliseconds since 1970. */
  wall(): number;
  /** When the machine was started, by `wall`. */
  bootedAt(): number;
  /** With 0, it only lets other work in. */
  sleep(ms: number): Promise<void>;
  /** From 0 up to 1. */
  random(): number;
}

/** A file that stays the same file, whatever happens to its name. */
export interface OpenFile {
  stat(): FileStats;
  /** Fewer bytes if the file ends sooner. */
  read(position: number, length: number): Buffer;
  write(bytes: Buffer, position: number): void;
  /** The system puts these bytes after whatever other programs have appended. */
  append(bytes: Buffer): void;
  truncate(length: number): void;
  setModified(mtimeMs: number): void;
  flush(): Promise<void>;
  close(): void;
}

export interface WritableDisk extends Disk {
  open(path: string, purpose: 'read' | 'edit'): OpenFile;
  /** A new, empty file, to read and append to. Undefined when something is there already. */
  create(path: string, mode?: number): OpenFile | undefined;
  /** It replaces a file that is at `to`. */
  rename(from: string, to: string): void;
  /** For a system that has a rename which never replaces. False when `to` is taken. */
  moveIfFree?(from: string, to: string): boolean;
  remove(path: string): void;
  /** It makes the folders above too, and does nothing if the folder exists. */
  makeFolder(path: string): void;
  /** Throws unless the folder is empty. */
  removeFolder(path: string): void;
  /** Makes the names in a folder durable. */
  flushFolder(path: string): Promise<void>;
  /** False for a file that is missing. Throws for one that may not be written. */
  checkWritable(path: string): boolean;
  /** By path, a name for the program that has each of these files open to overwrite it. Undefined if we cannot tell. */
  writersOf(paths: string[]): Promise<Map<string, string> | undefined>;
  /** The same for one file, by a slow way that some other systems have. */
  askWriterOf(path: string): Promise<{ writer?: string } | undefined>;
}

export interface World {
  disk: WritableDisk;
  clock: Clock;
  /** Undefined when there is no journal. It needs no lock. */
  readJournal(): JournalReader | undefined;
  /** Runs `work` with the notes lock held. Undefined, at once, when another process or thread has the lock. */
  withJournal<T>(warn: (text: string) => void, work: (journal: Journal) => Promise<T>): Promise<T> | undefined;
}

/** The world as the holder of the notes lock has it. */
export interface Writing extends Pick<World, 'disk' | 'clock'> {
  journal: Journal;
  /** Where the note of a write is, after another program has moved it. */
  findMoved(write: Write): string | undefined;
}
