import { join } from 'node:path';
import type { Command, Input } from '@flint/engine/world';
import { joinPath } from '@flint/files/walk';
import { watchEntries } from '@flint/platform/watch/entries-watch';
import { TreeWatch } from '@flint/platform/watch/tree-watch';

/** Linux drops hints once 16,384 are unread, and a turn of the event loop reads all that there are. */
const MOST_HINTS_IN_A_TURN = 4000;

/** The system's watches, as the engine asks for them. */
export class Watches {
  private trees = new Map<string, TreeWatch>();
  private roots: { close(): unknown }[] = [];
  private hintsInTurn = 0;

  constructor(
    private readonly root: string,
    private readonly tell: (input: Input) => void,
  ) {}

  watch({ folder, scope }: Extract<Command, { do: 'watch' }>): void {
    const tree = this.trees.get(folder) ?? new TreeWatch();
    this.trees.set(folder, tree);
    const fromRoot = (path: string): string => (path === '' ? folder : joinPath(folder, path));
    const tell = (input: Input): void => {
      if (this.trees.get(folder) === tree) this.tell(input);
    };
    void tree
      .restart({
        root: this.root,
        folder: join(this.root, folder),
        wantsFolder: (path) => scope.hasFolder(fromRoot(path)),
        wantsFile: (path) => scope.kindOf(fromRoot(path)) !== undefined,
        onHint: (path, isFolder) => {
          this.countHint();
          tell({ is: 'hint', path: fromRoot(path), isFolder });
        },
        onLimit: () => tell({ is: 'watch-limit', folder }),
      })
      .then(() => tell({ is: 'watching', folder, isExact: tree.isExact }));
  }

  /**
   * Watches the entries of the root and of .flint/, which include the configuration and the watched folders. If that
   * fails, the engine notices changes there within a second.
   */
  watchRoot(): void {
    for (const watcher of this.roots) watcher.close();
    const onEntry = (name: string | undefined): void => {
      this.countHint();
      this.tell({ is: 'root-hint', name });
    };
    this.roots = ['', '.flint'].flatMap((path) => watchEntries(this.root, path, onEntry) ?? []);
  }

  /** Whether every write in these folders is hinted by the next turn of the event loop. */
  areExact(folders: string[]): boolean {
    return folders.every((folder) => this.trees.get(folder)?.isExact);
  }

  /** Call at least once in each turn that has hints. */
  endTurn(): void {
    this.hintsInTurn = 0;
  }

  closeAll(): void {
    for (const each of [...this.roots, ...this.trees.values()]) each.close();
    this.roots = [];
    this.trees = new Map();
  }

  private countHint(): void {
    if (++this.hintsInTurn === MOST_HINTS_IN_A_TURN) for (const tree of this.trees.values()) tree.noteLostHints();
  }
}
