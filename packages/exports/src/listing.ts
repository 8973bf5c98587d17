import type { Dirent } from 'node:fs';
import { join } from 'node:path';
import { errorCode, FlintError, isMissing } from '@flint/files/error';
import { listFolder } from '@flint/files/list-folder';
import { diskAt } from '@flint/files/real-disk';
import { type FolderEntry, isWithin, joinPath, walk } from '@flint/files/walk';
import { isIgnoredName } from '@flint/notes/names';
import { readNoteScope } from '@flint/vault/config-file';
import { conflictCopiesIn, entriesOf } from '@flint/vault/note-files';
import { isNoteOf } from '@flint/vault/vault';

export interface Listing {
  /** The same as `listVault` gives, in no order. */
  notes: string[];
  /** From anywhere but Exports/. */
  attachments: string[];
  /** Folders below the watched ones whose notes are missing from `notes`. */
  unreadable: string[];
}

/**
 * Reads each folder once. Notes that cannot be listed must not pass for deleted ones, so it throws when a watched
 * folder cannot be read.
 */
export function listSource(root: string): Listing {
  const scope = readNoteScope(root);
  const listing: Listing = { notes: [], attachments: [], unreadable: [] };
  const seen = new Set<string>();
  const gather = (folders: Iterable<[string, FolderEntry[]]>, { isWatched }: { isWatched: boolean }): void => {
    for (const [folder, entries] of folders) {
      if (seen.has(folder)) continue;
      seen.add(folder);
      const copies = isWatched ? conflictCopiesIn(entries) : undefined;
      for (const entry of entries) {
        if (!entry.isFile()) continue;
        const path = joinPath(folder, entry.name);
        if (/\.md$/i.test(entry.name)) {
          if (copies && !copies.has(entry.name) && isNoteOf(scope, path)) listing.notes.push(path);
        } else if (!isIgnoredName(entry.name) && !isWithin('Exports', folder)) listing.attachments.push(path);
      }
    }
  };
  for (const watched of scope.folders) {
    const list = (folder: string): Dirent[] | undefined => {
      try {
        return listFolder(join(root, folder));
      } catch (error) {
        if (folder === watched) {
          const problem = isMissing(error) ? 'is missing' : `cannot be read (${errorCode(error)})`;
          throw new FlintError(
            `The watched folder ${join(root, folder)} ${problem}, so its notes cannot be exported.`,
            'Bring it back or check its permissions, or correct `watch` in flint-hooks.toml.',
          );
        }
        if (!isMissing(error) && !['EACCES', 'EPERM'].includes(errorCode(error) ?? '')) throw error;
        const isOfSystem = folder.split('/').includes('lost+found');
        if (!isMissing(error) && !isOfSystem && scope.hasNote(`${folder}/note.md`)) listing.unreadable.push(folder);
        return undefined;
      }
    };
    gather(
      walk(watched, list, (_, name) => !isIgnoredName(name)),
      { isWatched: true },
    );
  }
  const isLeft = (folder: string, name: string): boolean =>
    !isIgnoredName(name) && folder !== 'Exports' && !scope.folders.includes(folder);
  if (!scope.folders.includes(''))
    gather(
      walk('', (folder) => entriesOf(diskAt(root), folder), isLeft),
      { isWatched: false },
    );
  return listing;
}
