import { attempt } from '@flint/files/attempt';
import type { Context, FileStats } from '../world.ts';
import { inodeOf } from './stamps.ts';
import type { WatchScope } from './watch-scope.ts';

/** Which of the watched folders are there. The notes of one that is missing have not been deleted. */
export class WatchedFolders {
  /** The device and inode of each folder that exists. They change when another folder takes its place. */
  private readonly identities = new Map<string, string | undefined>();
  private readonly replaced = new Set<string>();
  private readonly devices: Record<string, number>;
  private areDevicesStored = false;

  constructor(
    private readonly context: Context,
    readonly scope: WatchScope,
  ) {
    const stored = Object.entries(context.store.setting('devices') ?? {});
    this.devices = Object.fromEntries(stored.filter(([folder]) => scope.folders.includes(folder)));
  }

  /** The missing folders of notes. It is normal for the folders of sessions and connections to be missing. */
  get missing(): string[] {
    return this.scope.notes.folders.filter((folder) => !this.identities.get(folder));
  }

  /** Looks again, and says whether any has gone, come or been replaced. */
  check(folders: string[] = this.scope.folders): boolean {
    const changed = folders.filter((folder) => {
      const [known, identity] = [this.identities.get(folder), this.identityOf(folder)];
      this.identities.set(folder, identity);
      return identity !== known;
    });
    for (const folder of changed) this.replaced.add(folder);
    this.reportMissing();
    return changed.length > 0;
  }

  /** The folders that `check` has found to differ since the last call. */
  takeReplaced(): string[] {
    const replaced = [...this.replaced];
    this.replaced.clear();
    return replaced;
  }

  /** Whether a file's absence means anything: not when its whole folder, or the whole Flint, is gone. */
  isReachable(path: string): boolean {
    const folder = this.scope.watchedFolderOf(path);
    const needed = this.scope.notes.folders.includes(folder) ? [folder] : this.scope.notes.folders;
    return !this.check(needed) && needed.some((each) => this.identities.get(each));
  }

  storeDevices(): void {
    if (!this.areDevicesStored) this.context.store.set('devices', this.devices);
    this.areDevicesStored = true;
  }

  private identityOf(folder: string): string | undefined {
    const stats = this.context.disk.stat(folder);
    if (!stats?.isDirectory() || this.isBareMountPoint(folder, stats)) return undefined;
    this.areDevicesStored &&= this.devices[folder] === stats.dev;
    this.devices[folder] = stats.dev;
    const known = this.identities.get(folder);
    // Where birth times are not kept, the change time stands in for them, and it changes with every save.
    const isAsKnown = stats.birthtimeMs === stats.ctimeMs && known?.startsWith(`${stats.dev} ${stats.ino} `);
    return isAsKnown ? known : `${stats.dev} ${inodeOf(stats)}`;
  }

  /** A drive that does not answer is as good as missing. */
  private isBareMountPoint(folder: string, { dev }: FileStats): boolean {
    return (this.devices[folder] ?? dev) !== dev && !attempt(() => this.context.disk.list(folder).length);
  }

  private reportMissing(): void {
    const { root, problems } = this.context;
    const { missing } = this;
    const keys = missing.map((folder) => `missing ${folder}`);
    problems.keepOnly('missing-folder', keys);
    for (const folder of missing) {
      problems.set(`missing ${folder}`, {
        kind: 'missing-folder',
        message: `The watched folder ${folder === '' ? root : `${root}/${folder}`} is missing. Its notes are not reported as deleted.`,
        fix: 'Bring it back or mount its drive, or change [runtime] watch in flint-hooks.toml.',
      });
    }
  }
}
