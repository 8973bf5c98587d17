import { TERMS_VERSION, termsOf, UNREAD } from '@flint/edits/search/terms';
import { readFile } from '@flint/engine/changes/read-file';
import type { Context } from '@flint/engine/world';
import { contentHash } from '@flint/files/hash';
import { decodeText } from '@flint/files/text';
import { joinPath } from '@flint/files/walk';
import { type IndexedNote, NoteIndex } from '@flint/store/note-index';

/** Storing takes about as long as reading, so indexing keeps a live edit waiting for twice this. */
const SLICE_MS = 3;
const MOST_AT_ONCE = 100;

/** Keeps index.db equal to the snapshot. It works behind the engine, so that no hook waits for it. */
export class Indexer {
  readonly index: NoteIndex;
  /** The paths at which the snapshot may have another version than the index. */
  private readonly stale: Set<string>;
  /** The folders in which snapshot and index are still to be compared, to find what changed before this start. */
  private readonly foldersLeft: Set<string>;
  private missing: number;

  constructor(private readonly context: Pick<Context, 'root' | 'disk' | 'store'>) {
    const { snapshot } = context.store;
    this.index = NoteIndex.openToWrite(context.root, TERMS_VERSION);
    this.stale = snapshot.followWrites();
    try {
      this.foldersLeft = new Set([...snapshot.foldersFrom(''), ...this.index.folders()]);
      this.missing = snapshot.countNotes() - this.index.count();
    } catch (error) {
      this.index.close();
      throw error;
    }
  }

  /** About how many notes are still to be read; 0 only when none is. */
  get backlog(): number {
    return this.stale.size + (this.isFilling ? Math.max(this.missing, 1) : 0);
  }

  get isFilling(): boolean {
    return this.foldersLeft.size > 0;
  }

  /** Indexes a few notes. After it has thrown, the index must be closed. */
  step(): void {
    const end = performance.now() + SLICE_MS;
    while (this.stale.size === 0 && this.isFilling && performance.now() < end) this.compareNextFolder();
    if (this.stale.size === 0) return;
    const notes: IndexedNote[] = [];
    for (const path of this.stale) {
      this.stale.delete(path);
      notes.push(this.read(path));
      if (performance.now() > end || notes.length >= MOST_AT_ONCE) break;
    }
    this.index.update(notes);
  }

  private compareNextFolder(): void {
    const [folder = ''] = this.foldersLeft;
    this.foldersLeft.delete(folder);
    const [wanted, indexed] = [this.context.store.snapshot.hashesIn(folder), this.index.hashesIn(folder)];
    this.missing -= wanted.size - indexed.size;
    for (const name of new Set([...wanted.keys(), ...indexed.keys()]))
      if (wanted.get(name) !== indexed.get(name)) this.stale.add(joinPath(folder, name));
  }

  private read(path: string): IndexedNote {
    const hash = this.context.store.snapshot.hashOf(path);
    if (hash === undefined) return { path };
    const reading = readFile(this.context.disk, path);
    // A file that is ahead of the snapshot may change back, and the snapshot would then not change. Until it is read
    // again, every search must look at it.
    if (reading.is !== 'read' || contentHash(reading.bytes) !== hash) return { path, hash: UNREAD, terms: [UNREAD] };
    return { path, hash, terms: termsOf(path, decodeText(reading.bytes)) };
  }
}
