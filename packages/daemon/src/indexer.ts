import { TERMS_VERSION, termsOf, UNREAD } from '@flint/edits/search/terms';
import { readFile } from '@flint/engine/changes/read-file';
import type { Context } from '@flint/engine/context';
import { contentHash } from '@flint/files/hash';
import { decodeText } from '@flint/files/text';
import { joinPath } from '@flint/files/walk';
import { type Edition, type IndexedNote, NoteIndex } from '@flint/store/note-index';

/** Storing takes about as long as reading, so indexing keeps a live edit waiting for twice this. */
const SLICE_MS = 3;
const MOST_AT_ONCE = 100;

/** Keeps index.db equal to the snapshot. It works behind the engine, so that no hook waits for it. */
export class Indexer {
  private readonly index: NoteIndex;
  /** Those of which the snapshot may have another version than the index. */
  private readonly stale: Set<string>;
  /** What changed before we began is found by comparing the two, a folder at a time. */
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

  get isInPlace(): boolean {
    return this.index.isInPlace;
  }

  edition(): Edition | undefined {
    return this.index.edition();
  }

  /** After a throw, it is of no more use. */
  step(): void {
    const end = performance.now() + SLICE_MS;
    while (this.stale.size === 0 && this.isFilling && performance.now() < end) this.compareNextFolder();
    if (this.stale.size === 0) return;
    const notes: IndexedNote[] = [];
    for (const path of this.stale) {
      this.stale.delete(path);
      notes.push(this.read(path));
      // Not after a path that is empty, as its note may be at the next.
      if ((performance.now() > end && notes.at(-1)?.terms) || notes.length >= MOST_AT_ONCE) break;
    }
    this.index.update(notes);
  }

  close(): void {
    this.index.close();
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
    // A file that has changed again may yet go back to what the snapshot has, of which nobody would tell us.
    if (reading.is !== 'read' || contentHash(reading.bytes) !== hash) return { path, hash: UNREAD, terms: [UNREAD] };
    return { path, hash, terms: termsOf(path, decodeText(reading.bytes)) };
  }
}
