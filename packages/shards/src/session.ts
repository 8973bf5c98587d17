import { join } from 'node:path';
import { withLock } from '@flint/files/lock';
import { configPath, editConfig } from '@flint/workspace/config';
import { refuseNewerFlint } from '@flint/workspace/identity';
import type { Reporter } from '@flint/workspace/plan';
import { Fetcher } from './fetch.ts';
import { type Transaction, transact } from './files/transaction.ts';
import type { Kind } from './kinds.ts';
import { callingEvent } from './lifecycle.ts';
import { APPLIED_FILE, appliedFile, LOCK_FILE, type Locked, lockText, readLock, sameRecord } from './lock-file.ts';
import { versionIn, withoutVersion } from './source.ts';
import { type Declaration, findMember, type Member, survey } from './survey.ts';

/** One command's work on the shards, or the mods, of one Flint. */
export class Session {
  readonly fetcher: Fetcher;

  constructor(
    readonly root: string,
    readonly kind: Kind,
    readonly reporter: Reporter,
    /** Whether mods' commands may run. */
    readonly scripts = true,
  ) {
    refuseNewerFlint(root);
    this.fetcher = new Fetcher(root, kind, reporter);
  }

  members(): Promise<Member[]> {
    return survey(this.root, this.kind);
  }

  async find(name: string): Promise<Member> {
    return findMember(this, await this.members(), name);
  }

  /** Runs `work` in a transaction, under the install lock. */
  change<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    const run = (): Promise<Result> => transact(this, work);
    // When a mod's onInstall has called this command, the installing command holds the lock and waits for this one.
    return callingEvent(this.root) === 'onInstall' ? run() : withLock(join(this.root, '.flint', 'install'), run);
  }

  /** Changes or removes a package's record in flint.lock, and in this machine's copy, which a `git pull` may leave behind. */
  async record(transaction: Transaction, member: Member, change: (old?: Locked) => Locked | undefined): Promise<void> {
    const lockFiles = [
      [LOCK_FILE, structuredClone(readLock(this.root)), member.locked],
      [APPLIED_FILE, await appliedFile(this.root).read(), member.applied],
    ] as const;
    for (const [file, lock, old] of lockFiles) {
      const record = change(old);
      const before = lockText(lock);
      const records = lock[this.kind.table];
      // The old record is found by its content, because its key may have been renamed since.
      for (const [key, each] of Object.entries(records)) if (old && sameRecord(each, old)) delete records[key];
      if (record) records[member.key] = record;
      if (lockText(lock) !== before) transaction.write(join(this.root, file), lockText(lock));
    }
  }

  /** Writes a package's declaration to flint.toml, or removes it. Keys that we do not know stay. */
  async declare(transaction: Transaction, member: Member, declaration: Declaration | undefined): Promise<void> {
    const { key, declaration: old } = member;
    const isSame =
      old?.dev === declaration?.dev && old?.source === declaration?.source && old?.version === declaration?.version;
    if (isSame) return;
    transaction.remember(configPath(this.root));
    await editConfig(this.root, [this.kind.table], (declared) => {
      if (!declaration) return void delete declared[key];
      const written = typeof declared[key] === 'object' ? (declared[key] as Record<string, unknown>) : {};
      const { git, dev: _, version: __, ...others } = written;
      const where = git && !declaration.source.startsWith('path:') ? 'git' : 'source';
      const version = declaration.version ?? versionIn(declaration.source, this.root);
      if (typeof others.source === 'string') others.source = withoutVersion(others.source, this.root);
      declared[key] = {
        ...others,
        [where]: withoutVersion(declaration.source, this.root),
        ...(version && { version }),
        ...(declaration.dev && { dev: true }),
      };
    });
    transaction.rescueLaterEdits('flint.toml');
  }
}
