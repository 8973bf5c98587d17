import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { fold } from '@flint/notes/fields';
import { type FilesNamed, filesByName } from '@flint/notes/link-resolver';
import { isNoteName, noteTitle } from '@flint/notes/names';
import { namesOfOpenFiles } from '@flint/platform/open-writers';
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
  private indexed: Promise<IndexedVault | undefined> | undefined;
  private unwatched: Files | undefined;
  /** By folded name. */
  private readonly named = new Map<string, string[]>();

  constructor(
    private readonly places: Places,
    private readonly askRuntime: AskRuntime | undefined,
    private readonly onSearch: () => void,
  ) {}

  /** Of `places.all()`, in its order, at least those that fit. */
  async notes(query: IndexQuery | undefined): Promise<string[]> {
    const { places } = this;
    const found = query && (await this.index())?.find(query);
    if (!found) return places.all();
    const { scope } = places;
    const ignored = scope.settings.ignore.length > 0 ? places.archived().filter((path) => !scope.hasNote(path)) : [];
    return [...new Set([...found.filter((path) => places.has(path)), ...ignored])].sort();
  }

  /** Of `vault.allFiles()`, those with this file name in any letter case. */
  async filesNamed(name: string): Promise<string[]> {
    const indexed = await this.index();
    return indexed ? this.namedIn(indexed, name) : this.wholeVault().filesNamed(name);
  }

  /** What a move needs of `vault.allFiles()`: the files that may link to the note, and a way to find a link's file. */
  async forMove(from: string, to: string): Promise<Files> {
    const titles = [from, to].map(noteTitle);
    const indexed = mentionQuery(titles, true) && (await this.index());
    if (!indexed) return this.wholeVault();
    const unwatched = this.unwatchedOf(indexed);
    const filesNamed = (name: string): string[] => this.namedIn(indexed, name);
    // Both names are looked up now, since a link may be planned again once the note has moved.
    const [namesakes = []] = titles.map((title) => filesNamed(`${title}.md`));
    // A link that gives only the name finds the one note of that name in any folder.
    const keepsOnlyName = posix.basename(from) === posix.basename(to) && isDeepStrictEqual(namesakes, [from]);
    const mentioning = indexed.find(mentionQuery(titles, !keepsOnlyName) ?? []);
    if (!mentioning) return this.wholeVault();
    // A note that is half saved may not show its links yet.
    const open = (await namesOfOpenFiles()).filter(isNoteName).flatMap(filesNamed);
    return {
      files: [...new Set([...mentioning.filter((path) => this.places.isListed(path)), ...open, ...unwatched.files])],
      filesNamed,
      mostNamed: (name) =>
        (watchedNamed(indexed, name)?.length ?? Number.POSITIVE_INFINITY) + unwatched.filesNamed(name).length,
    };
  }

  /** Asking the runtime may cost it a scan, so it is asked only at the first search. */
  private index(): Promise<IndexedVault | undefined> | undefined {
    this.onSearch();
    this.indexed ??= this.askRuntime?.().then((state) => IndexedVault.of(this.places.root, this.places.scope, state));
    return this.indexed;
  }

  private namedIn(indexed: IndexedVault, name: string): string[] {
    const files =
      this.named.get(fold(name)) ??
      watchedNamed(indexed, name)
        ?.filter((path) => this.places.isListed(path))
        .concat(this.unwatchedOf(indexed).filesNamed(name)) ??
      this.wholeVault().filesNamed(name);
    this.named.set(fold(name), files);
    return files;
  }

  private unwatchedOf(indexed: IndexedVault): Files {
    this.unwatched ??= withNames(indexed.unwatchedFiles());
    return this.unwatched;
  }

  private wholeVault(): Files {
    return withNames(this.places.vault.allFiles());
  }
}

function watchedNamed(indexed: IndexedVault, name: string): string[] | undefined {
  return /\.md$/i.test(name) ? indexed.named(name) : [];
}

function withNames(files: string[]): Files {
  return { files, filesNamed: filesByName(files) };
}
