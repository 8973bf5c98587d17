import type { Context } from '../context.ts';
import { type ScanResult, scan } from './scan.ts';
import type { WatchScope } from './watch-scope.ts';

/** The longest that a scan keeps a live edit waiting. */
const SLICE_MS = 4;

/** One scan of some folders, which several callers may share. */
export interface Scan {
  folders: Set<string>;
  catchUp: boolean;
  /** Any change that the scan finds was made after this time. */
  since: number;
  startedAt?: number;
  /** Set when it has ended. */
  result?: ScanResult;
}

/** Runs one scan at a time, in slices. */
export class ScanQueue {
  /** The watched folders that also hold files other than notes. It may list a few that no longer do. */
  readonly mixedFolders: Set<string> = new Set();
  private next: Scan | undefined;
  private current: { scan: Scan; steps: Generator<void, ScanResult> } | undefined;

  constructor(
    private readonly context: Context,
    private readonly scope: WatchScope,
    private readonly isDirty: (path: string) => boolean,
  ) {}

  get isBusy(): boolean {
    return (this.next ?? this.current) !== undefined;
  }

  /** The scan begins after this call, together with any others that are asked for until then. */
  add(folders: Iterable<string>, since: number, catchUp = false): Scan {
    this.next ??= { folders: new Set(), catchUp, since };
    for (const folder of folders) this.next.folders.add(folder);
    this.next.catchUp ||= catchUp;
    this.next.since = Math.min(this.next.since, since);
    return this.next;
  }

  /** Scans for one slice, and returns the scan if it has ended. A scan that throws starts again. */
  step(): Required<Scan> | undefined {
    const { clock } = this.context;
    if (!this.current && this.next) this.current = this.begin(this.next);
    if (!this.current) return undefined;
    const { scan, steps } = this.current;
    try {
      for (const end = clock.monotonic() + SLICE_MS; clock.monotonic() < end; ) {
        const { done, value } = steps.next();
        if (!done) continue;
        this.current = undefined;
        return Object.assign(scan, { result: value }) as Required<Scan>;
      }
    } catch (error) {
      this.current = this.begin(scan);
      throw error;
    }
    return undefined;
  }

  private begin(request: Scan): NonNullable<ScanQueue['current']> {
    if (this.next === request) this.next = undefined;
    request.startedAt = this.context.clock.monotonic();
    return {
      scan: request,
      steps: scan(this.context, this.scope, [...request.folders], this.mixedFolders, this.isDirty),
    };
  }
}
