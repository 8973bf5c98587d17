import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { fold } from '@flint/notes/fields';
import { type FilesNamed, filesByName } from '@flint/notes/link-resolver';
import { isNoteName, noteTitle } from '@flint/notes/names';
import type { IndexQuery } from '@flint/store/note-index';
import type { Places } from '../places.ts';
import { type AskRuntime, IndexedVault } from './indexed-vault.ts';
import { mentionQuery } from './terms.ts';

interface Files {
  files: string[];
  filesNamed: FilesNamed;
  /** How many `filesNamed` gives at most, which is quicker to say. */
  mostNamed?(name: string): number;
}

/**
 * Chooses the files that a question needs to read: few with the runtime's index, and all without. Whoever asks judges
 * each file by what is on the disk, so the answer is the same either way.
 */
export class Search {
  private indexed: IndexedVault | undefined;
  private isOfferOpen = false;
  private isWanted = false;
  private unwatched: Files | undefined;
  /** By folded name. */
  private readonly named = new Map<string, string[]>();

  constructor(
    private readonly places: Places,
    private askRuntime: AskRuntime | undefined,
  ) {}

  /**
   * Lets `work` use the index. Asking the runtime may cost a scan, so `work` is begun again if it turns out to search,
   * whatever it made of the error that stopped the search.
   */
  async withIndex<T>(work: () => T | Promise<T>): Promise<T> {
    const ask = this.askRuntime;
    if (!ask) return work();
    this.isOfferOpen = true;
    try {
      const result = await work();
      if (!this.isWanted) return result;
    } catch (error) {
      if (!this.isWanted) throw error;
    } finally {
      // Parts of `work` may still be under way, and would list the vault while we wait.
      this.isOfferOpen = this.isWanted;
    }
    this.askRuntime = undefined;
    const state = await ask().finally(() => {
      this.isOfferOpen = false;
    });
    this.indexed = IndexedVault.of(this.places.root, this.places.scope, state);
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

  /** Of `vault.allFiles()`, those with this file name in any letter case. */
  filesNamed(name: string): string[] {
    const indexed = this.index();
    if (!indexed) return this.wholeVault().filesNamed(name);
    const files =
      this.named.get(fold(name)) ??
      watchedNamed(indexed, name)
        ?.filter((path) => this.places.isListed(path))
        .concat(this.unwatchedOf(indexed).filesNamed(name)) ??
      this.wholeVault().filesNamed(name);
    this.named.set(fold(name), files);
    return files;
  }

  /** What a move needs of `vault.allFiles()`: the way to a link's file, and who may link. */
  forMove(from: string, to: string, openNames: string[]): Files {
    const titles = [from, to].map(noteTitle);
    const indexed = mentionQuery(titles, true) && this.index();
    if (!indexed) return this.wholeVault();
    const { places } = this;
    const unwatched = this.unwatchedOf(indexed);
    const filesNamed = (name: string): string[] => this.filesNamed(name);
    // Now, since a link may be planned again once the note has moved.
    const [namesakes = []] = titles.map((title) => filesNamed(`${title}.md`));
    // A link that gives only the name finds the one note of that name in any folder.
    const keepsOnlyName = posix.basename(from) === posix.basename(to) && isDeepStrictEqual(namesakes, [from]);
    const mentioning = indexed.find(mentionQuery(titles, !keepsOnlyName) ?? []);
    if (!mentioning) return this.wholeVault();
    // A note that is half saved may not show its links yet.
    const open = openNames.filter(isNoteName).flatMap(filesNamed);
    return {
      files: [...new Set([...mentioning.filter((path) => places.isListed(path)), ...open, ...unwatched.files])],
      filesNamed,
      mostNamed: (name) =>
        (watchedNamed(indexed, name)?.length ?? Number.POSITIVE_INFINITY) + unwatched.filesNamed(name).length,
    };
  }

  private unwatchedOf(indexed: IndexedVault): Files {
    this.unwatched ??= withNames(indexed.unwatchedFiles());
    return this.unwatched;
  }

  private wholeVault(): Files {
    return withNames(this.places.vault.allFiles());
  }

  private index(): IndexedVault | undefined {
    if (!this.isOfferOpen) return this.indexed;
    this.isWanted = true;
    throw new Error('The runtime has not been asked for its index yet.');
  }
}

function watchedNamed(indexed: IndexedVault, name: string): string[] | undefined {
  return /\.md$/i.test(name) ? indexed.named(name) : [];
}

function withNames(files: string[]): Files {
  return { files, filesNamed: filesByName(files) };
}
