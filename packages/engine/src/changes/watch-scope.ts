import { isWithin, splitPath } from '@flint/files/walk';
import type { RuntimeSettings } from '@flint/hooks/config/model';
import { NoteScope } from '@flint/hooks/config/note-scope';
import { isIgnoredName, isIgnoredPath, isNoteName } from '@flint/notes/names';
import type { FileKind } from '@flint/store/snapshot';

const SESSIONS = '.flint/sessions';
const CONNECTIONS = 'Connections';

/** Every path that the runtime tracks: the notes, agents' session files and connection files. */
export class WatchScope {
  /** The folders from which watching and scanning start. */
  readonly folders: string[];
  readonly notes: NoteScope;

  constructor(settings: Pick<RuntimeSettings, 'watch' | 'ignore'>) {
    this.notes = new NoteScope(settings);
    this.folders = [...new Set([...this.notes.folders, SESSIONS, CONNECTIONS])];
  }

  kindOf(path: string): FileKind | undefined {
    const slash = path.lastIndexOf('/');
    const name = path.slice(slash + 1);
    if (path.startsWith(SESSIONS)) {
      const isSession = path.slice(0, slash) === SESSIONS && name.endsWith('.json') && !isIgnoredName(name);
      return isSession ? 'session' : undefined;
    }
    if (name.startsWith('con-') && isNoteName(name) && isInConnections(path)) return 'connection';
    return this.notes.hasNote(path) ? 'note' : undefined;
  }

  /** Whether tracked files can lie in or below this folder. */
  hasFolder(path: string): boolean {
    return this.folders.includes(path) || this.notes.hasFolder(path) || isInConnections(path);
  }

  /** Whether an entry of a folder of notes is part of the vault, and yet no note or folder of notes. */
  isUnwatched(path: string, isFolder: boolean): boolean {
    const [folder, name] = splitPath(path);
    const isWatched = isFolder ? this.notes.hasFolder(path) : this.notes.hasNote(path);
    return !isWatched && !isIgnoredName(name) && this.notes.hasFolder(folder);
  }

  /** The nearest of `folders` at or above a tracked path. */
  watchedFolderOf(path: string): string {
    return this.folders.reduce(
      (best, folder) => (folder.length > best.length && isWithin(folder, path) ? folder : best),
      '',
    );
  }
}

function isInConnections(path: string): boolean {
  return path.startsWith(`${CONNECTIONS}/`) && !isIgnoredPath(path);
}

/** To free space, iCloud swaps a file for a placeholder, and back when the file is opened. */
export function placeholderOf(path: string): string {
  return path.replace(/[^/]+$/, '.$&.icloud');
}

/** A path that is no placeholder is returned unchanged. */
export function fileOfPlaceholder(path: string): string {
  return path.endsWith('.icloud') ? path.replace(/(^|\/)\.([^/]+)\.icloud$/, '$1$2') : path;
}
