import { realpathSync } from 'node:fs';
import { join, posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { entryAt, placeBeforeTrash, wouldOverwrite } from '@flint/files/move';
import { diskAt } from '@flint/files/real-disk';
import { TRASH } from '@flint/files/trash';
import { joinPath } from '@flint/files/walk';
import type { NoteScope } from '@flint/hooks/config/note-scope';
import { type FilesNamed, filesByName } from '@flint/notes/link-resolver';
import { faultOfName, isIgnoredPath, isNoteName } from '@flint/notes/names';
import { readNoteScope } from '@flint/vault/config-file';
import { entriesOf, liesBesideOriginal, listFiles, type NoteFile, readNoteFile } from '@flint/vault/note-files';
import { ObsidianSettings } from '@flint/vault/obsidian-settings';
import { isNoteOf, type Vault, vaultOn } from '@flint/vault/vault';
import type { AskRuntime } from './search/indexed-vault.ts';
import { Search } from './search/search.ts';

/**
 * Where a Flint keeps its notes, its archive and its trash. Paths start at the root, which is ''.
 * The vault is listed only when a question needs that, and then once.
 */
export class Places {
  /** Where a note goes when nothing says otherwise. */
  readonly home: string;
  /** What plans met on their way that the user should hear of, such as a settings file that was passed over. */
  readonly warnings: Set<string> = new Set();
  readonly obsidian: ObsidianSettings;
  readonly search: Search;
  private listed?: Vault;
  /** By folder. */
  private readonly listings = new Map<string, FilesNamed>();
  private readonly realFolders = new Map<string, string>();

  constructor(
    readonly root: string,
    readonly scope: NoteScope = readNoteScope(root),
    askRuntime?: AskRuntime,
  ) {
    this.search = new Search(this, askRuntime);
    this.home = scope.home;
    this.obsidian = new ObsidianSettings(diskAt(root), (text) => this.warnings.add(text));
  }

  get vault(): Vault {
    this.listed ??= vaultOn(diskAt(this.root), this.scope);
    return this.listed;
  }

  /** Whether `all()` would give this very path. */
  has(path: string): boolean {
    return posix.normalize(path) === path && this.mayHold(path) && this.isListed(path);
  }

  /** The same of `vault.allFiles()`, for a markdown file in a watched folder. */
  isListed(path: string): boolean {
    if (!entryAt(join(this.root, path))?.isFile()) return false;
    if (liesBesideOriginal(diskAt(this.root), path)) return false;
    // The real path differs behind a symlink, and for another spelling on a disk that ignores letter case.
    const { folder, inside } = this.split(path);
    const real = (each: string): string => realpathSync.native(join(this.root, each));
    const realFolder = this.realFolders.get(folder) ?? real(folder);
    this.realFolders.set(folder, realFolder);
    return real(path) === join(realFolder, inside);
  }

  /** Whether any file is there, be it a note or not. */
  exists(path: string): boolean {
    return entryAt(join(this.root, path))?.isFile() === true;
  }

  read(path: string): NoteFile {
    return readNoteFile(diskAt(this.root), path);
  }

  /** Also where the archive is ignored by the runtime. */
  archived(): string[] {
    return this.scope.folders.flatMap((folder) => this.notesIn(posix.join(folder, 'Archive')));
  }

  trashed(): string[] {
    return this.notesIn(TRASH);
  }

  /** Notes, with the archived ones. */
  all(): string[] {
    return [...new Set([...this.vault.notes, ...this.archived()])].sort();
  }

  isArchived(path: string): boolean {
    return this.split(path).inside.startsWith('Archive/');
  }

  isFolder(path: string): boolean {
    return this.scope.folders.includes(path) || entryAt(join(this.root, path))?.isDirectory() === true;
  }

  /** The archive mirrors the folders, except that shards keep Types/Tasks/ in Archive/Tasks/. */
  placeInArchive(path: string): string {
    const { folder, inside } = this.split(path);
    const short = posix.join(folder, 'Archive', inside.replace(/^Types\//, ''));
    return this.placeBefore(short) === path ? short : posix.join(folder, 'Archive', inside);
  }

  /** Where an archived or trashed note came from. */
  placeBefore(path: string): string {
    if (path.startsWith(`${TRASH}/`)) {
      const before = placeBeforeTrash(path);
      // Obsidian's own deletions keep no folders.
      return this.scope.hasNote(before) || this.isArchived(before) ? before : posix.join(this.home, before);
    }
    const { folder, inside } = this.split(path);
    const rest = inside.slice('Archive/'.length);
    const [first = '', ...deeper] = rest.split('/');
    const isOfType =
      deeper.length > 0 &&
      this.isFolder(posix.join(folder, 'Types', first)) &&
      !this.isFolder(posix.join(folder, first));
    return posix.join(folder, isOfType ? 'Types' : '', rest);
  }

  /**
   * Refuses a path at which a file would be no note of this Flint, and any bad name that it brings in. The names of
   * folders that exist, and `keptName`, are not new. Gives the path with its folders spelled as on the disk.
   */
  checkNotePath(wanted: string, keptName?: string): string {
    const name = posix.basename(wanted);
    if (name !== keptName) checkName(name, 'note');
    let parent = '';
    for (const part of wanted.split('/').slice(0, -1)) {
      const next = joinPath(parent, part);
      const known = part === '..' || this.isFolder(next) ? next : this.spellings(parent, part)[0];
      if (known === undefined) checkName(part, 'folder');
      parent = known ?? next;
    }
    const path = joinPath(parent, name);
    if (!/^(?:\.\.)?\//.test(wanted) && this.mayHold(path)) return path;
    if (wanted.startsWith('/')) {
      throw new FlintError(
        `${wanted} is not among the Flint's notes.`,
        "Write the path from the Flint's root, with no / at its start.",
      );
    }
    const folders = this.scope.folders.map((folder) => (folder ? `${folder}/` : 'the Flint')).join(', ');
    throw new FlintError(
      `${path} is not among the Flint's notes.`,
      `Choose a place in ${folders} that is not ignored.`,
    );
  }

  /** Refuses a path that is taken, also in another letter case, as it would be once synced to a Mac. */
  checkFree(path: string, movingFrom?: string): void {
    const taken = this.takenAs(path, movingFrom);
    if (taken) throw new FlintError(`${taken} already exists, and is not overwritten.`, 'Rename one of the two.');
    if (this.mayHold(path) && liesBesideOriginal(diskAt(this.root), path, movingFrom)) {
      throw new FlintError(
        `${path} would be ignored, as a sync conflict copy of the note beside it.`,
        'Choose another name or folder.',
      );
    }
    for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder)) {
      if (this.scope.folders.includes(folder) || folder === TRASH) break;
      if (entryAt(join(this.root, folder))?.isDirectory() !== false) continue;
      throw new FlintError(`${folder} is a file or a symlink, so it holds no notes.`, 'Choose another folder.');
    }
  }

  /** What stands at a path, or the note that does in another letter case. Reads only the folders on the way. */
  takenAs(path: string, movingFrom?: string): string | undefined {
    const file = join(this.root, path);
    const isTaken = movingFrom === undefined ? entryAt(file) : wouldOverwrite(join(this.root, movingFrom), file);
    const spelled = path
      .split('/')
      .reduce((folders, name) => folders.flatMap((folder) => this.spellings(folder, name)), ['']);
    if (isTaken && spelled.includes(path)) return path;
    // A disk that ignores letter case finds the file under any spelling, and its own is wanted.
    return spelled.find((other) => other !== movingFrom && this.mayHold(other)) ?? (isTaken ? path : undefined);
  }

  /** The paths of a folder's entries that a Mac's disk would take for this name. */
  private spellings(folder: string, name: string): string[] {
    const named =
      this.listings.get(folder) ?? filesByName(entriesOf(diskAt(this.root), folder).map((entry) => entry.name));
    this.listings.set(folder, named);
    return named(name).map((each) => joinPath(folder, each));
  }

  private mayHold(path: string): boolean {
    return isNoteOf(this.scope, path) || (this.isArchived(path) && /\.md$/i.test(path) && !isIgnoredPath(path));
  }

  private split(path: string): { folder: string; inside: string } {
    const folder = this.scope.folders.find((each) => each === '' || path.startsWith(`${each}/`));
    if (folder === undefined) return { folder: '', inside: '' };
    return { folder, inside: folder === '' ? path : path.slice(folder.length + 1) };
  }

  private notesIn(folder: string): string[] {
    // Notes that meet only in the trash are no copies of each other.
    return listFiles(diskAt(this.root), folder, { keepsCopies: folder === TRASH }).filter((path) =>
      isNoteName(posix.basename(path)),
    );
  }
}

function checkName(name: string, what: 'note' | 'folder'): void {
  const fault = faultOfName(name);
  if (fault === undefined) return;
  throw new FlintError(
    `"${name}" cannot be the name of a ${what}: ${fault}.`,
    'Choose another, without # ^ [ ] | * " \\ / < > : ? and with no dot at the start.',
  );
}
