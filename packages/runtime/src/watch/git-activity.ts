import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { statOf } from '../reconcile/read-file.ts';

/** A rebase takes the index lock for each step, and has its folder from start to end. */
const MARKERS = ['index.lock', 'rebase-merge', 'rebase-apply'];
/** An older marker is left from a crash, or belongs to a rebase that waits for a person. */
const STALE_MS = 10_000;
/** Bridges the gaps between the steps of a pull or a stash. */
const LINGER_MS = 150;
const LONGEST_HOLD_MS = 60_000;

/** Tells whether git is rewriting the tree, so that only the net change is reported. */
export class GitActivity {
  private markers: string[] = [];
  private firstSeen = 0;
  private lastSeen = Number.NEGATIVE_INFINITY;

  /** Finds the repositories that these folders are in. */
  locate(folders: string[]): void {
    const gitFolders = new Set(folders.flatMap((folder) => gitFolderOf(folder) ?? []));
    this.markers = [...gitFolders].flatMap((folder) => MARKERS.map((marker) => join(folder, marker)));
  }

  isRewriting(): boolean {
    const now = performance.now();
    if (this.markers.some((marker) => Math.abs(Date.now() - (statOf(marker)?.mtimeMs ?? 0)) < STALE_MS)) {
      if (now - this.lastSeen > STALE_MS / 10) this.firstSeen = now;
      this.lastSeen = now;
    }
    return now - this.lastSeen < LINGER_MS && now - this.firstSeen < LONGEST_HOLD_MS;
  }
}

function gitFolderOf(start: string): string | undefined {
  try {
    for (let folder = realpathSync.native(start); ; folder = dirname(folder)) {
      const dotGit = join(folder, '.git');
      const stats = statOf(dotGit);
      if (stats?.isDirectory()) return dotGit;
      // A worktree or submodule has a file that names the folder.
      if (stats?.isFile()) return resolve(folder, readFileSync(dotGit, 'utf8').replace('gitdir:', '').trim());
      if (folder === dirname(folder)) return undefined;
    }
  } catch {
    return undefined;
  }
}
