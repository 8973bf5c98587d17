import { posix } from 'node:path';
import { fold } from '@flint/notes/fields';
import { type FilesNamed, filesByName } from '@flint/notes/link-resolver';
import { isNoteName, noteTitle } from '@flint/notes/names';
import type { IndexQuery } from '@flint/store/note-index';
import type { Places } from '../places.ts';
import { type AskRuntime, IndexedVault } from './indexed-vault.ts';
import { mentionQuery, nameQuery } from './terms.ts';

interface Files {
  files: string[];
  filesNamed: FilesNamed;
}

/** The index would help, and the runtime has not been asked yet. */
class NotAsked extends Error {}

/**
 * Chooses the files that a question needs to read: few with the runtime's index, and all without. Whoever asks judges
 * each file by what is on the disk, so the answer is the same either way.
 */
export class Search {
  private indexed: IndexedVault | undefined;
  private isOfferOpen = false;
  private whole: Files | undefined;
  private unwatched: Files | undefined;
  /** By folded name. */
  private readonly named = new Map<string, string[]>();

  constructor(
    private readonly places: Places,
    private askRuntime: AskRuntime | undefined,
  ) {}

  /** Lets `work` use the index. Asking the runtime may cost a scan, so `work` is begun again if it turns out to search. */
  async withIndex<T>(work: () => T): Promise<T> {
    const ask = this.askRuntime;
    if (!ask) return work();
    this.isOfferOpen = true;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof NotAsked)) throw error;
    } finally {
      this.isOfferOpen = false;
    }
    this.askRuntime = undefined;
    this.indexed = IndexedVault.of(this.places.root, this.places.scope, await ask());
    return work();
  }

  /** Of `places.all()`, in its order, at least those that fit. */
  notes(query: IndexQuery | undefined): string[] {
    const { places } = this;
    const found = query && this.index()?.find(query);
    if (!found) return places.all();
    const { scope } = places;
    const ignored = scope.settings.ignore.length > 0 ? places.archived().filter((path) => !scope.hasNote(path)) : [];
    return [...new Set([...found.filter((path) => places.has(path)), ...ignored])].sort();
  }

  /** What a move from one title to another needs of `vault.allFiles()`: the way to a link's file, and who may link. */
  forMove(titles: string[], openNames: string[]): Files {
    const query = mentionQuery(titles);
    const indexed = query && this.index();
    const mentioning = query && indexed?.find(query);
    if (!indexed || !mentioning) return this.wholeVault();
    const { places } = this;
    this.unwatched ??= withNames(indexed.unwatchedFiles());
    const { named: known, unwatched } = this;
    const filesNamed = (name: string): string[] => {
      const files = known.get(fold(name)) ?? this.watchedNamed(indexed, name)?.concat(unwatched.filesNamed(name));
      known.set(fold(name), files ?? this.wholeVault().filesNamed(name));
      return known.get(fold(name)) ?? [];
    };
    // Now, since a link may be planned again once the note has moved.
    for (const title of titles) filesNamed(`${title}.md`);
    // A note that is half saved may not show its links yet.
    const open = openNames.filter(isNoteName).flatMap(filesNamed);
    return {
      filesNamed,
      files: [...new Set([...mentioning.filter((path) => places.isListed(path)), ...open, ...unwatched.files])],
    };
  }

  private watchedNamed(indexed: IndexedVault, name: string): string[] | undefined {
    const found = /\.md$/i.test(name) ? indexed.find(nameQuery([noteTitle(name)])) : [];
    return found?.filter((path) => fold(posix.basename(path)) === fold(name) && this.places.isListed(path));
  }

  private wholeVault(): Files {
    this.whole ??= withNames(this.places.vault.allFiles());
    return this.whole;
  }

  private index(): IndexedVault | undefined {
    if (this.isOfferOpen) throw new NotAsked();
    return this.indexed;
  }
}

function withNames(files: string[]): Files {
  return { files, filesNamed: filesByName(files) };
}
