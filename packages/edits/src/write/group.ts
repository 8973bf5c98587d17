import { hostname } from 'node:os';
import { posix } from 'node:path';
import { FlintError } from '@flint/files/error';
import { isDamage } from '@flint/files/sqlite/faults';
import { originalsOf } from '@flint/notes/conflict-copies';
import { fold } from '@flint/notes/fields';
import type { Journal } from '@flint/store/journal/journal';
import { type Committed, commitAll, type Prepared } from './commit.ts';

/** An operation that reads more than this has searched the whole vault, so the next would overlap it. */
const MOST_READS = 2000;

/** The operation must be planned again once the group is written. */
export class Overlap extends Error {}

interface Member {
  prepared: Prepared;
  resolve(committed: Committed): void;
  reject(error: unknown): void;
}

/**
 * Operations that are planned from one state of the vault, and then written together. None writes what another reads
 * or writes, so the result is that of making them one by one. Files count as one if their names do, since links and
 * disks that ignore letter case may take them so.
 */
export class Group {
  isFull = false;
  /** Called as an operation joins. */
  onJoin: () => void = () => {};
  private readonly members: Member[] = [];
  private readonly read = new Set<string>();
  private readonly written = new Set<string>();

  get isEmpty(): boolean {
    return this.members.length === 0;
  }

  /** Throws `Overlap` if an operation that reads and writes these paths cannot join. */
  refuseOverlap(reads: string[], writes: string[]): void {
    if (this.isEmpty) return;
    const isUsed = (name: string): boolean => this.written.has(name) || this.read.has(name);
    if (writes.map(nameOf).some(isUsed) || reads.some((path) => this.written.has(nameOf(path)))) throw new Overlap();
  }

  /** Settles once the group is written. `looked` are the other files that the plan depends on. */
  join(prepared: Prepared, looked: string[]): Promise<Committed> {
    const { writes: all } = prepared;
    const writes = all.flatMap(({ path, oldPath = path, facts }) => [path, oldPath, facts?.newFolder ?? path]);
    // Beside one of these, a moved note would count as a conflict copy.
    const originals = all.flatMap(({ kind, path }) =>
      kind === 'move' ? originalsOf(posix.basename(path), hostname()) : [],
    );
    const reads = [...looked, ...originals];
    this.refuseOverlap(reads, writes);
    this.isFull ||= reads.length > MOST_READS;
    for (const path of this.isFull ? [] : reads) this.read.add(nameOf(path));
    for (const path of writes) this.written.add(nameOf(path));
    this.onJoin();
    return new Promise((resolve, reject) => this.members.push({ prepared, resolve, reject }));
  }

  /** Tells each member how it fared. Throws, and tells none, when the journal fails. */
  async commit(journal: Journal): Promise<void> {
    if (this.isEmpty) return;
    const outcomes = await commitAll(
      journal,
      this.members.map(({ prepared }) => prepared),
    );
    for (const each of outcomes)
      if (each.status === 'rejected' && isDamage(each.reason) && !(each.reason instanceof FlintError))
        throw each.reason;
    for (const [at, outcome] of outcomes.entries()) {
      if (outcome.status === 'fulfilled') this.members[at]?.resolve(outcome.value);
      else this.members[at]?.reject(outcome.reason);
    }
  }
}

function nameOf(path: string): string {
  return fold(posix.basename(path));
}
