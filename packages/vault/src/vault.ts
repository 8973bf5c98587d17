import type { Disk } from '@flint/files/disk';
import { diskAt } from '@flint/files/real-disk';
import type { NoteScope } from '@flint/hooks/config/note-scope';
import { readNoteScope } from './config-file.ts';
import { listFiles } from './note-files.ts';

const BUILT_FILE = /^(?:Exports\/[^/]+\/Export|Imports\/[^/]+\/[^/]+\/Import) - \(/;

/** What is in a Flint now. Paths start at its root. */
export interface Vault {
  scope: NoteScope;
  /** Sorted. Never the output of a build, even where the whole Flint is watched. */
  notes: string[];
  /** All that Obsidian would show, and so all that a link can lead to. */
  allFiles(): string[];
}

/** Whether a file at this path would be among the vault's notes. */
export function isNoteOf(scope: NoteScope, path: string): boolean {
  return scope.hasNote(path) && !BUILT_FILE.test(path);
}

export function listVault(root: string): Vault {
  return vaultOn(diskAt(root), readNoteScope(root));
}

export function vaultOn(disk: Disk, scope: NoteScope): Vault {
  const watched = scope.folders.flatMap((folder) => listFiles(disk, folder));
  return {
    scope,
    notes: watched.filter((path) => isNoteOf(scope, path)).sort(),
    // A watched folder may be a symlink, which a walk from the root does not enter.
    allFiles: () => (scope.folders.includes('') ? watched : [...new Set([...watched, ...listFiles(disk, '')])]),
  };
}
