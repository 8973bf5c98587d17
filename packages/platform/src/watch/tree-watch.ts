import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '@flint/files/attempt';
import { walk } from '@flint/files/walk';
import { system } from '../system.ts';
import { folderSource } from './folder-source.ts';
import { entriesIfReadable, type HintRequest, type HintSource } from './hint-source.ts';
import { rootSource } from './root-source.ts';

/** The watch on one folder and all below it. The folder may be a symlink, or missing. */
export class TreeWatch {
  private source: HintSource | undefined;
  private turn: Promise<unknown> = Promise.resolve();
  private isClosed = false;
  private hasLostHints = false;

  get isExact(): boolean {
    return !this.hasLostHints && this.source?.isExact?.() === true;
  }

  /** A lost hint may have been of a new folder, which is then not watched until the next restart. */
  noteLostHints(): void {
    this.hasLostHints = true;
  }

  /** Starts afresh, and settles once every folder is watched. What happens meanwhile gives no hint. */
  restart(request: HintRequest): Promise<unknown> {
    this.turn = this.turn.then(async () => {
      await this.source?.close();
      this.source = undefined;
      this.hasLostHints = false;
      let isAtLimit = false;
      const onLimit = (): void => {
        // Half a set of watches is of no use, and other programs need them.
        isAtLimit = true;
        void this.source?.close();
        request.onLimit();
      };
      const folder = attempt(() => realpathSync(request.folder));
      const open = folder !== undefined && (await chooseSource({ ...request, folder }));
      if (!open || this.isClosed) return;
      this.source = open({ ...request, folder, onLimit });
      if (isAtLimit) await this.source.close();
      await this.source.ready;
    });
    return this.turn;
  }

  close(): void {
    this.isClosed = true;
    void this.source?.close();
  }
}

/** chokidar stats every entry and keeps a tree of them; past this many, that costs more than all else we do. */
const MOST_ENTRIES_FOR_CHOKIDAR = 2000;

async function chooseSource(request: HintRequest): Promise<(request: HintRequest) => HintSource> {
  if (system.watchesLockFolders) return rootSource;
  // chokidar opens a watch for each new folder, unknown to the engine, which must scan after every gap.
  return system.watchGapMs || isLarge(request) ? folderSource : (await import('./chokidar-source.ts')).chokidarSource;
}

function isLarge({ folder, wantsFolder }: HintRequest): boolean {
  let count = 0;
  for (const [, entries] of walk('', (path) => entriesIfReadable(join(folder, path)), wantsFolder)) {
    count += entries.length;
    if (count > MOST_ENTRIES_FOR_CHOKIDAR) return true;
  }
  return false;
}
