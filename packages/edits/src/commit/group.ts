import { hostname } from 'node:os';
import { posix } from 'node:path';
import type { Disk } from '@flint/files/disk';
import { originalsOf } from '@flint/notes/conflict-copies';
import { fold } from '@flint/notes/fields';
import type { Plan } from '../plan/plan.ts';
import { missingFolder } from './whole-file.ts';

/**
 * Plans that are made from one state of the vault, and committed together. None writes what another reads or writes,
 * so the result is that of making them one by one. Files count as one if their names do, since links, and disks that
 * ignore letter case, may take them so.
 */
export class Group {
  private readonly read = new Set<string>();
  private readonly written = new Set<string>();
  private hasOnlyMoves = true;

  constructor(private readonly disk: Disk) {}

  /** False for a plan that must be made again once the group is written. */
  admit({ reads, writes }: Plan, hasSearched: boolean): boolean {
    const isMove = writes[0]?.kind === 'move';
    // Any edit may change what a search finds. A move changes only names and links, which are compared below.
    if (hasSearched && this.written.size > 0 && !(isMove && this.hasOnlyMoves)) return false;
    const arriving = writes.flatMap(({ kind, path }) => (kind === 'move' || kind === 'create' ? path : []));
    const written = [
      ...writes.flatMap(({ path, oldPath = path }) => [path, oldPath]),
      ...arriving.flatMap((path) => missingFolder(this.disk, path) ?? []),
    ].map(nameOf);
    // Beside one of its originals, a note would count as a conflict copy.
    const originals = arriving.flatMap((path) => originalsOf(posix.basename(path), hostname()));
    const read = [...reads.map(({ path }) => path), ...originals].map(nameOf);
    if ([...read, ...written].some((name) => this.written.has(name)) || written.some((name) => this.read.has(name)))
      return false;
    for (const name of read) this.read.add(name);
    for (const name of written) this.written.add(name);
    this.hasOnlyMoves &&= isMove || writes.length === 0;
    return true;
  }
}

function nameOf(path: string): string {
  return fold(posix.basename(path));
}
