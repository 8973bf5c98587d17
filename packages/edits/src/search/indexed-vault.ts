import { isDeepStrictEqual } from 'node:util';
import { diskAt } from '@flint/files/real-disk';
import { isDamage } from '@flint/files/sqlite/faults';
import type { NoteScope } from '@flint/hooks/config/note-scope';
import { type FilesNamed, filesByName } from '@flint/notes/link-resolver';
import { type IndexQuery, type IndexRevision, NoteIndex } from '@flint/store/note-index';
import { listFiles } from '@flint/vault/note-files';
import { TERMS_VERSION } from './terms.ts';

/** A runtime's word that its index has every change made before it was asked, except those that it names here. */
export interface IndexState {
  edition: IndexRevision;
  scope: NoteScope['settings'];
  /** Notes that may differ from what the index has. */
  unsettled: string[];
  /** The watched folders that hold more than notes and other watched folders. */
  mixedFolders: string[];
}

/** Undefined where there is no runtime, or it cannot say. */
export type AskRuntime = () => Promise<IndexState | undefined>;

/** Kept open, as actions ask again and again. */
let opened: { id: string; index: NoteIndex; commits: number } | undefined;

/** A vault as its runtime knows it. */
export class IndexedVault {
  private unsettledNamed: FilesNamed | undefined;

  private constructor(
    private readonly root: string,
    private readonly scope: NoteScope,
    private readonly state: IndexState,
  ) {}

  /** Undefined unless the runtime watches the notes that we mean, and gives them the terms that we would. */
  static of(root: string, scope: NoteScope, state: IndexState | undefined): IndexedVault | undefined {
    const fits = state?.edition.termsVersion === TERMS_VERSION && isDeepStrictEqual(state.scope, scope.settings);
    return fits ? new IndexedVault(root, scope, state) : undefined;
  }

  /** At least the watched notes that fit; some may not exist. Undefined when the index is missing, behind or damaged. */
  find(query: IndexQuery): string[] | undefined {
    const found = this.ask((index) => index.find(query));
    return found && [...new Set([...found, ...this.state.unsettled])];
  }

  /** The same for the notes with a file name, in any letter case. */
  named(name: string): string[] | undefined {
    const found = this.ask((index) => index.named(name));
    this.unsettledNamed ??= filesByName(this.state.unsettled);
    return found && [...new Set([...found, ...this.unsettledNamed(name)])];
  }

  /** The vault's other files, of which the runtime knows only where to look. */
  unwatchedFiles(): string[] {
    const { root, scope, state } = this;
    const starts = scope.folders.includes('') ? state.mixedFolders : ['', ...state.mixedFolders];
    const enters = (folder: string): boolean => !scope.hasFolder(folder);
    return starts.flatMap((start) => listFiles(diskAt(root), start, { enters })).filter((path) => !scope.hasNote(path));
  }

  private ask(question: (index: NoteIndex) => string[]): string[] | undefined {
    try {
      const index = this.open();
      if (index) return question(index);
    } catch (error) {
      if (isDamage(error)) NoteIndex.discard(this.root);
    }
    closeIndex();
    return undefined;
  }

  /** The index, if it is the runtime's and has all that the runtime had written. */
  private open(): NoteIndex | undefined {
    const { edition } = this.state;
    if (opened?.id !== edition.id) {
      closeIndex();
      const index = NoteIndex.openToRead(this.root);
      opened = index && { id: edition.id, index, commits: -1 };
    }
    if (opened && opened.commits < edition.commits) {
      const found = opened.index.revision();
      if (found?.id === edition.id) opened.commits = found.commits;
    }
    return opened && opened.commits >= edition.commits ? opened.index : undefined;
  }
}

function closeIndex(): void {
  opened?.index.close();
  opened = undefined;
}
