import { join, posix } from 'node:path';
import type { Disk } from '@flint/files/disk';
import { FlintError } from '@flint/files/error';
import { placeBeforeTrash } from '@flint/files/move';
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
import type { Read } from './plan/plan.ts';
import type { AskRuntime } from './search/indexed-vault.ts';
import { Search } from './search/search.ts';

const [CONFLICT, INVALID] = [{ code: 'conflict' }, { code: 'invalid_input' }] as const;

export interface PlacesOptions {
  disk?: Disk;
  scope?: NoteScope;
  askRuntime?: AskRuntime;
  warn?(text: string): void;
}

/** What a plan has asked of the vault. */
interface Use {
  reads: Read[];
  /** Whether it looked for notes by anything but their path. */
  hasSearched: boolean;
  hasListedVault: boolean;
}

/**
 * A Flint as plans see it: where it keeps its notes, its archive and its trash. Paths start at the root, which is ''.
 * The vault is listed only when a question needs that, and then once. Each note that is read is remembered.
 */
export class Places {
  readonly disk: Disk;
  readonly scope: NoteScope;
  /** Where a note goes when nothing says otherwise. */
  readonly home: string;
  /** Takes what the user should hear of, such as a settings file that was passed over. */
  readonly warn: (text: string) => void;
  readonly obsidian: ObsidianSettings;
  readonly search: Search;
  private use: Use = { reads: [], hasSearched: false, hasListedVault: false };
  private listed?: Vault;
  /** By folder. */
  private readonly listings = new Map<string, FilesNamed>();
  private readonly realFolders = new Map<string, string>();

  constructor(
    readonly root: string,
    { disk = diskAt(root), scope = readNoteScope(root), askRuntime, warn = () => {} }: PlacesOptions = {},
  ) {
    [this.disk, this.scope, this.home, this.warn] = [disk, scope, scope.home, warn];
    this.obsidian = new ObsidianSettings(disk, warn);
    this.search = new Search(this, askRuntime, () => {
      this.use.hasSearched = true;
    });
  }

  get vault(): Vault {
    Object.assign(this.use, { hasSearched: true, hasListedVault: true });
    this.listed ??= vaultOn(this.disk, this.scope);
    return this.listed;
  }

  get reads(): Read[] {
    return this.use.reads;
  }

  read(path: string): NoteFile {
    const note = readNoteFile(this.disk, path);
    this.restOn({ of: 'bytes', path, bytes: note.bytes });
    return note;
  }

  /** Makes the plan stale if this no longer holds when it is committed. */
  restOn(read: Read): void {
    this.use.reads.push(read);
  }

  /** What has been asked since the last call. */
  takeUse(): Use {
    const { use } = this;
    this.use = { reads: [], hasSearched: false, hasListedVault: false };
    return use;
  }

  /** Whether `all()` would give this very path. */
  has(path: string): boolean {
    return posix.normalize(path) === path && this.mayHold(path) && this.isListed(path);
  }

  /** The same of `vault.allFiles()`, for a markdown file in a watched folder. */
  isListed(path: string): boolean {
    if (!this.disk.lstat(path)?.isFile()) return false;
    if (liesBesideOriginal(this.disk, path)) return false;
    // The real path differs behind a symlink, and for another spelling on a disk that ignores letter case.
    const { folder, inside } = this.split(path);
    const realFolder = this.realFolders.get(folder) ?? this.disk.realPath(folder);
    this.realFolders.set(folder, realFolder);
    return this.disk.realPath(path) === join(realFolder, inside);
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
    return this.scope.folders.includes(path) || this.disk.lstat(path)?.isDirectory() === true;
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
        INVALID,
      );
    }
    const folders = this.scope.folders.map((folder) => (folder ? `${folder}/` : 'the Flint')).join(', ');
    throw new FlintError(
      `${path} is not among the Flint's notes.`,
      `Choose a place in ${folders} that is not ignored.`,
      INVALID,
    );
  }

  /** Refuses a path that is taken, also in another letter case, as it would be once synced to a Mac. */
  checkFree(path: string, movingFrom?: string): void {
    const taken = this.takenAs(path, movingFrom);
    if (taken)
      throw new FlintError(`${taken} already exists, and is not overwritten.`, 'Rename one of the two.', CONFLICT);
    if (this.mayHold(path) && liesBesideOriginal(this.disk, path, movingFrom)) {
      throw new FlintError(
        `${path} would be ignored, as a sync conflict copy of the note beside it.`,
        'Choose another name or folder.',
        CONFLICT,
      );
    }
    for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder)) {
      if (this.scope.folders.includes(folder) || folder === TRASH) break;
      if (this.disk.lstat(folder)?.isDirectory() !== false) continue;
      throw new FlintError(
        `${folder} is a file or a symlink, so it holds no notes.`,
        'Choose another folder.',
        CONFLICT,
      );
    }
  }

  /** What stands at a path, or the note that does in another letter case. Reads only the folders on the way. */
  takenAs(path: string, movingFrom?: string): string | undefined {
    const isTaken = movingFrom === undefined ? this.disk.lstat(path) : this.disk.wouldOverwrite(movingFrom, path);
    const spelled = path
      .split('/')
      .reduce((folders, name) => folders.flatMap((folder) => this.spellings(folder, name)), ['']);
    if (isTaken && spelled.includes(path)) return path;
    // A disk that ignores letter case finds the file under any spelling, and its own is wanted.
    return spelled.find((other) => other !== movingFrom && this.mayHold(other)) ?? (isTaken ? path : undefined);
  }

  /** The paths of a folder's entries that a Mac's disk would take for this name. */
  private spellings(folder: string, name: string): string[] {
    const named = this.listings.get(folder) ?? filesByName(entriesOf(this.disk, folder).map((entry) => entry.name));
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
    this.use.hasSearched = true;
    // Notes that meet only in the trash are no copies of each other.
    return listFiles(this.disk, folder, { keepsCopies: folder === TRASH }).filter((path) =>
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
    INVALID,
  );
}
