import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { FlintError } from '@flint/files/error';
import { hashOfParts } from '@flint/files/hash';
import { removeWhenFree } from '@flint/files/held';
import { entryAt, moveFile } from '@flint/files/move';
import * as z from 'zod/mini';
import { moveToBackup } from './backup.ts';
import { type FlintConfig, readConfig } from './config.ts';
import { DeclaredList } from './declared-list.ts';
import { entriesOf, withScratchFolder } from './disk.ts';
import { gitAddress, gitClone } from './git.ts';
import type { Plan, Reporter } from './plan.ts';
import { StateFile } from './state-file.ts';
import { someText } from './validate.ts';

export interface Repository {
  name: string;
  url: string;
}

export interface RepositoryCopy extends Repository {
  status: 'cloned' | 'not-cloned';
  /** Relative to the root. */
  folder: string;
}

const stateSchema = z.looseObject({ fingerprints: z._default(z.record(z.string(), z.string()), () => ({})) });

/** A folder of copies of git repositories, without their history, and the list in flint.toml that declares them. */
export class RepositoryList {
  private readonly declared: DeclaredList<Repository>;

  constructor(
    noun: string,
    place: [string, ...string[]],
    private readonly folder: string,
    addCommand: string,
  ) {
    this.declared = new DeclaredList({ noun, place, shape: { url: someText }, isSlugged: false, addCommand });
  }

  list(config: FlintConfig): RepositoryCopy[] {
    return this.declared.read(config).map((repository) => this.copyOf(config.root, repository));
  }

  find(root: string, name: string): RepositoryCopy {
    return this.copyOf(root, this.declared.find(readConfig(root), name));
  }

  /** Declares it only once the clone has worked. Returns its folder. */
  async add(config: FlintConfig, typedName: string, typedUrl: string, reporter: Reporter): Promise<string> {
    const repository = { name: this.declared.checkNew(config, typedName), url: gitAddress(typedUrl) };
    const folder = `${this.folder}/${repository.name}`;
    if (entryAt(join(config.root, folder))) {
      throw new FlintError(`${folder} already exists.`, 'Move it away, or choose another name.', { code: 'conflict' });
    }
    await this.fetch(config.root, repository, reporter, () => this.declared.add(config.root, repository));
    return folder;
  }

  /** Makes a fresh copy. The old one stays until the new one is whole. */
  fetch(root: string, { name, url }: Repository, reporter: Reporter, onceCloned?: () => Promise<void>): Promise<void> {
    return replaceCopy(root, `${this.folder}/${name}`, reporter, async (fresh) => {
      const onProgress = (line: string): void => reporter.progress(`${name}: ${line}`);
      await gitClone(gitAddress(url, root), fresh, ['--depth=1'], { onProgress });
      removeWhenFree(join(fresh, '.git'), { recursive: true });
      await onceCloned?.();
    });
  }

  remove(root: string, { name }: Repository, reporter: Reporter): Promise<void> {
    return replaceCopy(root, `${this.folder}/${name}`, reporter, () => this.declared.remove(root, name));
  }

  plan(config: FlintConfig): Plan {
    return this.list(config)
      .filter(({ status }) => status === 'not-cloned')
      .map((copy) => ({
        change: `clone ${copy.url} into ${copy.folder}`,
        apply: (reporter) => this.fetch(config.root, copy, reporter),
      }));
  }

  private copyOf(root: string, { name, url }: Repository): RepositoryCopy {
    const folder = `${this.folder}/${name}`;
    return { name, url, status: entryAt(join(root, folder)) ? 'cloned' : 'not-cloned', folder };
  }
}

/** Replaces a copy with the folder that `prepare` makes, or with nothing. An edited copy goes to the backups. */
function replaceCopy(root: string, folder: string, reporter: Reporter, prepare: (fresh: string) => Promise<void>) {
  const recovery = 'Each copy will be backed up when it is next replaced.';
  const state = new StateFile(join(root, '.flint', 'repositories.json'), stateSchema, recovery);
  return withScratchFolder(root, async (scratch) => {
    const [place, fresh] = [join(root, folder), join(scratch, 'fresh')];
    await prepare(fresh);
    await state.update(({ fingerprints }) => {
      const freshPrint = entryAt(fresh) && fingerprint(fresh);
      const old = entryAt(place);
      if (old) {
        const print = old.isDirectory() && fingerprint(place);
        if (print === fingerprints[folder] || print === freshPrint) moveFile(place, join(scratch, 'old'));
        else reporter.say('warning', `${folder} had changes of yours. That copy is now ${moveToBackup(root, place)}`);
      }
      delete fingerprints[folder];
      if (!freshPrint) return;
      moveFile(fresh, place);
      fingerprints[folder] = freshPrint;
    });
  });
}

export const repositories: RepositoryList = new RepositoryList(
  'repository',
  ['workspace', 'repositories'],
  'Workspace/Repositories',
  'flint workspace addrepo <name> <url>',
);

export const sourceRepositories: RepositoryList = new RepositoryList(
  'source repository',
  ['workspace', 'sources', 'repositories'],
  'Workspace/Sources/Repositories',
  'flint workspace addreferencerepo <name> <url>',
);

/** A hash of every name and byte in a folder, by which we know later whether someone has written in it. */
function fingerprint(folder: string): string {
  return hashOfParts(partsOf(folder));
}

function* partsOf(folder: string): Generator<string | Buffer> {
  for (const entry of entriesOf(folder)) {
    if (entry.name === '.DS_Store') continue;
    const path = join(folder, entry.name);
    yield `\0${entry.name}\0`;
    if (entry.isDirectory()) yield fingerprint(path);
    else if (entry.isSymbolicLink()) yield readlinkSync(path);
    else if (entry.isFile()) yield readFileSync(path);
  }
}
