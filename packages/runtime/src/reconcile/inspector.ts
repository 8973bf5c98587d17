import type { KnownFile, Snapshot } from '../store/snapshot.ts';
import { digest, interpret } from './content.ts';
import { doubtAfter, doubtFor, type Glimpse, LONGEST_WAIT_MS, MAYBE_CUT_MS, MID_SAVE_MS } from './mid-save.ts';
import { type ReadFile, type Reading, readFile } from './read-file.ts';
import type { Territory } from './territory.ts';
import { Vanished } from './vanished.ts';

const TORN_READ_MS = 2;

/** A difference between the snapshot and the disk that is to be believed. */
export interface Change {
  before?: KnownFile;
  after?: KnownFile;
  /** By the wall clock. */
  changedAt: number;
  catchUp: boolean;
}

/** A path that is to be looked at. */
export interface Lead {
  /** Rises with time, so that `wait` can tell what came before it. */
  ticket: number;
  catchUp: boolean;
}

/** A path whose state is not yet believed. Times are those of `performance.now`. */
export interface Hold extends Lead {
  /** `gone` may be half of a save or of a move; `new` may be the other half of a move. */
  state: 'gone' | 'new' | 'changed';
  since: number;
  due: number;
  glimpse?: Glimpse;
  /** Set on a `gone` hold once nothing else can explain it. */
  isDeletion?: true;
}

export interface InspectorHost {
  territory: Territory;
  /** `[runtime] settle`. */
  settleMs: number;
  /** Whether a file that is not in the snapshot is only being recorded, as on a first start. */
  isBaseline(path: string): boolean;
  /** False when the whole watched folder of this path is missing. */
  isReachable(path: string): boolean;
}

/** Looks at one path at a time, and decides whether what it sees is a change, no change, or too early to say. */
export class Inspector {
  readonly holds: Map<string, Hold> = new Map();
  private readonly vanished = new Vanished();
  /** Paths whose end has been decided but is not in the snapshot yet. */
  private readonly ended = new Set<string>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly host: InspectorHost,
    private readonly onReading: (path: string, reading: Reading) => void,
  ) {}

  /** Call when the changes given so far are in the snapshot, or have been dropped. */
  startBatch(): void {
    this.ended.clear();
  }

  look(path: string, lead: Lead): Change | undefined {
    const kind = this.host.territory.kindOf(path);
    const known = this.ended.has(path) ? undefined : this.snapshot.get(path);
    const reading: Reading = kind ? readFile(this.host.territory, path) : { is: 'absent' };
    this.onReading(path, reading);
    if (kind && reading.is === 'read') return this.lookAtFile({ path, kind }, reading, known, lead);
    if (kind && known && (reading.is === 'absent' || reading.is === 'folder')) return this.lookAtGap(known, lead);
    if (reading.is === 'being-written') {
      this.hold(path, lead, {
        state: known ? 'changed' : 'new',
        due: performance.now() + TORN_READ_MS,
        glimpse: this.holds.get(path)?.glimpse,
      });
    } else this.release(path);
    return undefined;
  }

  private lookAtGap(known: KnownFile, lead: Lead): Change | undefined {
    const hold = this.holds.get(known.path);
    if (hold?.state !== 'gone') {
      this.holds.delete(known.path);
      this.hold(known.path, lead, {
        state: 'gone',
        due: performance.now() + Math.max(MID_SAVE_MS, this.host.settleMs),
      });
      this.vanished.add(known);
    }
    if (!hold?.isDeletion) return undefined;
    this.end(known.path);
    if (!this.host.isReachable(known.path)) return undefined;
    return { before: known, changedAt: Date.now() - (performance.now() - hold.since), catchUp: lead.catchUp };
  }

  private lookAtFile(
    place: Pick<KnownFile, 'path' | 'kind'>,
    reading: ReadFile,
    known: KnownFile | undefined,
    lead: Lead,
  ): Change | undefined {
    const { path, kind } = place;
    const { bytes, stamp, inode, changedAt } = reading;
    const hash = digest(bytes);
    const change = { changedAt, catchUp: lead.catchUp };
    if (known?.hash === hash) {
      this.release(path);
      return known.stamp === stamp && known.inode === inode
        ? undefined
        : { ...change, before: known, after: { ...known, stamp, inode } };
    }
    const now = performance.now();
    const hold = this.holds.get(path);
    const isAsHeld = hold?.glimpse?.hash === hash;
    if (isAsHeld && hold.due > now) return undefined;

    const interpreted = interpret(kind, bytes);
    const file: KnownFile = {
      path,
      kind,
      stamp,
      hash,
      inode,
      noteId: interpreted.noteId,
      content: interpreted.content,
    };
    const twins = known || this.host.isBaseline(path) ? [] : this.snapshot.twinsOf(file);
    const before = known ?? this.formerSelf(file, twins, lead);
    if (!isAsHeld) {
      const doubt = Math.max(
        before?.hash === hash ? 0 : doubtFor(before?.content, interpreted),
        hold?.glimpse ? doubtAfter(hold.glimpse, bytes, now) : 0,
        // It may be an editor's backup, with the note about to return; or a copy whose original is about to go.
        !known && (before || twins.length > 0) ? MAYBE_CUT_MS : 0,
      );
      // What was found at start has already been still for a while.
      const stillSince = lead.catchUp ? now - Math.max(Date.now() - changedAt, 0) : now;
      const due = Math.max(
        Math.min(stillSince + doubt, (hold?.since ?? now) + LONGEST_WAIT_MS),
        stillSince + this.host.settleMs,
      );
      if (due > now) {
        this.hold(path, lead, {
          state: known ? 'changed' : 'new',
          due,
          glimpse: { size: bytes.length, hash, at: now },
        });
        return undefined;
      }
    }
    this.release(path);
    if (before && !known) this.end(before.path);
    return { ...change, before, after: file.content.error && before ? withLastGoodState(file, before) : file };
  }

  /** The note that a file at a new path was, if it has moved. Hints come late, so the disk has the last word. */
  private formerSelf(file: KnownFile, twins: string[], lead: Lead): KnownFile | undefined {
    const isAbsent = (path: string): boolean => readFile(this.host.territory, path).is === 'absent';
    for (const path of twins) {
      const twin = !this.holds.has(path) && !this.ended.has(path) && isAbsent(path) && this.snapshot.get(path);
      if (twin) this.lookAtGap(twin, lead);
    }
    for (let old = this.vanished.match(file); old; old = this.vanished.match(file)) {
      if (isAbsent(old.path)) return old;
      this.vanished.remove(old.path);
    }
    return undefined;
  }

  private hold(path: string, lead: Lead, why: Pick<Hold, 'state' | 'due' | 'glimpse'>): void {
    const earlier = this.holds.get(path);
    this.vanished.remove(path);
    const since = earlier && earlier.state !== 'gone' ? earlier.since : performance.now();
    this.holds.set(path, {
      ...why,
      since,
      ticket: Math.min(lead.ticket, earlier?.ticket ?? lead.ticket),
      catchUp: lead.catchUp,
    });
  }

  private release(path: string): void {
    this.holds.delete(path);
    this.vanished.remove(path);
  }

  private end(path: string): void {
    this.release(path);
    this.ended.add(path);
  }
}

function withLastGoodState(broken: KnownFile, before: KnownFile): KnownFile {
  return { ...broken, noteId: before.noteId, content: { ...broken.content, frontmatter: before.content.frontmatter } };
}
