// All that the deciding code knows of the outside. The daemon gives it the real thing, and the simulation a fake.

import type { Disk as AnyDisk } from '@flint/files/disk';
import type { Failure } from '@flint/files/error';
import type { EventHook } from '@flint/hooks/config/model';
import type { FlintEvent, HookInput } from '@flint/hooks/public-types';
import type { ScriptResult } from '@flint/platform/scripts/run-script';
import type { System } from '@flint/platform/systems/system';
import type { JournalReader } from '@flint/store/journal/reader';
import type { Run } from '@flint/store/queue';
import type { Store } from '@flint/store/store';
import type { Problems } from './problems.ts';

export interface Clock {
  /** Milliseconds that only ever rise. Every wait is measured in them. */
  monotonic(): number;
  /** Milliseconds since 1970, as the system's date has it just now. */
  wall(): number;
  /** The name of the local time zone. Local dates follow a change of it from this call on. */
  zone(): string;
}

export type { FileStats } from '@flint/files/disk';

/** The disk as the engine reads it. A path may also be absolute. */
export interface Disk extends Pick<AnyDisk, 'stat' | 'lstat' | 'list'> {
  /** Reads one byte more than `size` if there is one, and follows no symlink. */
  read(path: string, size: number): Buffer;
  /** Undefined when it is missing. */
  readText(path: string): string | undefined;
  /** The real path, in the letter case that the disk has, where the system can tell. */
  trueCase?(path: string): string;
  /** The `.git` folder of the repository that a folder is in. */
  gitFolderOf(folder: string): string | undefined;
}

/** What the daemon tells the engine. */
export type Input =
  /** Something may have happened at this path. Extra hints are harmless, and a scan makes up for lost ones. */
  | { is: 'hint'; path: string; isFolder: boolean }
  /** The same for an entry of the root or of .flint/. */
  | { is: 'root-hint'; name: string | undefined }
  | { is: 'watching'; folder: string; isExact?: boolean }
  | { is: 'watch-limit'; folder: string }
  | { is: 'run-ended'; id: number; result: ScriptResult }
  | { is: 'store-fault'; error: unknown };

/** What the engine asks of the daemon. */
export type Command =
  | ({ do: 'run' } & Job)
  /** Watch it afresh, then answer with `watching`. */
  | { do: 'watch'; folder: string; scope: { hasFolder(path: string): boolean; kindOf(path: string): unknown } }
  | { do: 'watch-root' }
  | { do: 'unwatch-all' }
  | { do: 'log'; level: 'info' | 'warn' | 'error'; message: string; fields?: object }
  | { do: 'notice'; title: string; text: string }
  /** Make whole the notes that a killed writer left. */
  | { do: 'recover-notes' }
  | { do: 'rebuild-store' };

export interface Job {
  hook: EventHook;
  run: Run;
  event: FlintEvent;
  note: HookInput['note'];
}

export interface World {
  /** The real path of the Flint. */
  root: string;
  host: string;
  system: Pick<System, 'watchDelayMs' | 'watchGapMs' | 'explainCode' | 'watchLimitRemedy'>;
  clock: Clock;
  disk: Disk;
  /** Asks the journal of Flint's own edits. Undefined when there is none. */
  journal<T>(ask: (journal: Pick<JournalReader, 'writesAt' | 'contentsOf' | 'lastFinishedWrite'>) => T): T | undefined;
  /** Undefined unless the hooks are locked. `failure` says what has changed since they were approved. */
  approval(): { configText: string; failure?: Failure } | undefined;
  newId(): string;
  /** Commands are carried out after the step that sent them. */
  send(command: Command): void;
}

/** Between these two monotonic times. */
export interface Period {
  from: number;
  to: number;
}

export const NEVER: number = Number.POSITIVE_INFINITY;
export const LONG_AGO: number = Number.NEGATIVE_INFINITY;

/** What every part of the engine is handed. */
export interface Context extends World {
  store: Store;
  problems: Problems;
}
