import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FlintError, messageOf } from '@flint/files/error';
import { isInside, whereItLeads } from '@flint/files/paths';
import { withScratchFolder } from '@flint/workspace/disk';
import { type GitOptions, gitClone, gitIn, WITHOUT_HOOKS } from '@flint/workspace/git';
import type { Reporter } from '@flint/workspace/plan';
import pLimit from 'p-limit';
import type { Kind } from './kinds.ts';
import { type Package, readWholePackage } from './package.ts';
import { parseSource } from './source.ts';
import { refOf } from './versions.ts';

const AT_ONCE = 6;
/** What git says, in every language, when it needs a password and may not ask. */
const WANTED_TO_ASK = 'terminal prompts disabled';

export interface Wanted {
  source: string;
  /** The commit in flint.lock; without it, what the source names now. */
  commit?: string | undefined;
}

/** Brings packages into memory, several at a time and each only once. */
export class Fetcher {
  private readonly limit = pLimit(AT_ONCE);
  private readonly started = new Map<string, Promise<Package>>();
  private finished = 0;

  constructor(
    private readonly root: string,
    private readonly kind: Kind,
    private readonly reporter: Reporter,
  ) {}

  /** Starts fetching all of them. A failure is thrown only when `get` asks for that package. */
  startAll(all: Wanted[]): void {
    for (const wanted of all) this.start(wanted).catch(() => {});
  }

  /** Callers await one package at a time, because a package that needs a password is fetched again here, with the terminal to itself. */
  async get(wanted: Wanted): Promise<Package> {
    try {
      return await this.start(wanted);
    } catch (error) {
      if (!process.stdin.isTTY || !messageOf(error).includes(WANTED_TO_ASK)) throw error;
    }
    await Promise.allSettled(this.started.values());
    this.reporter.say('note', `${wanted.source} asks who you are.`);
    const fetching = this.fetch(wanted, { unattended: false });
    this.started.set(idOf(wanted), fetching);
    return fetching;
  }

  private start(wanted: Wanted): Promise<Package> {
    const fetching =
      this.started.get(idOf(wanted)) ??
      this.limit(() => this.fetch(wanted, { unattended: true }).finally(() => this.finished++));
    this.started.set(idOf(wanted), fetching);
    return fetching;
  }

  private async fetch({ source: text, commit }: Wanted, { unattended }: { unattended: boolean }): Promise<Package> {
    const source = parseSource(text, this.root);
    if (source.type === 'path') return readWholePackage(this.kind, checkedFolder(source.folder, this.root), text);
    const progress = (line: string): void => {
      // When git may ask for a password, a progress line would erase its question.
      if (unattended) this.reporter.progress(`Fetching ${this.finished + 1}/${this.started.size}, ${text}: ${line}`);
    };
    return withScratchFolder(this.root, async (scratch) => {
      const folder = join(scratch, 'package');
      const ref = commit ?? (await refOf(source, this.root, unattended));
      await checkOut(source.url, ref, folder, { isShallow: true, unattended, onProgress: progress });
      const head = await gitIn(folder, `${text} has no commit`)('rev-parse', 'HEAD');
      return { ...readWholePackage(this.kind, folder, text), commit: head };
    });
  }
}

function idOf({ source, commit }: Wanted): string {
  return `${source}\n${commit}`;
}

export function checkedFolder(folder: string, root: string): string {
  if (!existsSync(folder)) throw new FlintError(`${folder} does not exist.`, 'Correct the path in the source.');
  if (!isInside(whereItLeads(folder), root)) return folder;
  throw new FlintError(`${folder} holds this Flint, so it cannot be copied into it.`, "Give the package's own folder.");
}

/** Clones `url` at a branch, tag or commit. */
export async function checkOut(
  url: string,
  ref: string | undefined,
  folder: string,
  { isShallow, ...options }: GitOptions & { isShallow: boolean },
): Promise<void> {
  // Line ends stay as they were committed, so that hashes agree between machines.
  const flags = ['--config=core.autocrlf=false', '--config=core.eol=lf'];
  if (ref === undefined || !/^[\da-f]{7,64}$/i.test(ref)) {
    const part = [...(isShallow ? ['--depth=1'] : []), ...(ref ? [`--branch=${ref}`] : [])];
    return gitClone(url, folder, [...flags, ...part], options);
  }
  // Not every server hands out a single commit, and none an abbreviated one.
  await gitClone(url, folder, [...flags, '--no-checkout'], options);
  const fix = 'Correct the #ref. If the commit comes from flint.lock, `update` moves on to one that exists.';
  await gitIn(folder, `${url} has no commit ${ref}`, { fix })(...WITHOUT_HOOKS, 'checkout', '--quiet', ref, '--');
}
