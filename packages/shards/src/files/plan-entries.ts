import { join, posix } from 'node:path';
import { hashOf, matchesHash } from '@flint/files/hash';
import { entryAt } from '@flint/files/move';
import type { InstalledFile } from '../lock-file.ts';
import type { Template } from '../package.ts';
import type { Member } from '../survey.ts';
import { bytesAt, type FileChange, uneditedTest } from './changes.ts';
import { render, withIdOf } from './render.ts';

export interface EntryPolicy {
  /** Treats every `once` file as a `force` one. */
  overwrite?: boolean;
  /**
   * Puts back a `once` file that has gone. That is not the default, because people rename, archive and delete notes.
   * `anew` gives it new ids, since the old note may live on under another name.
   */
  restore?: 'as-locked' | 'anew' | undefined;
  /** For a package that another tool installed: a `once` note of one of these names was moved, and is not made again. */
  namesInMesh?: Set<string>;
}

export interface Entry extends Template {
  /** For a shard's state, which is the user's from the start. */
  isNeverOverwritten?: boolean;
}

/** Plans the files that a package puts outside its own folder. */
export function planEntries(
  root: string,
  member: Member,
  entries: Entry[],
  modVariables: Record<string, string> | undefined,
  policy: EntryPolicy,
): { changes: FileChange[]; installed: Record<string, InstalledFile>; displaced: string[] } {
  const isUnedited = uneditedTest(member);
  const changes: FileChange[] = [];
  const installed: Record<string, InstalledFile> = {};
  const displaced: string[] = [];
  for (const entry of entries) {
    const { dest, mode, isExecutable } = entry;
    const last = (member.locked ?? member.applied)?.installed[dest];
    const current = bytesAt(root, dest);
    // Git brings the notes with a clone, but settings of other tools are often ignored.
    const isNewHere = !member.applied?.installed[dest] && !dest.startsWith('Mesh/');
    const isLink = entryAt(join(root, dest))?.isSymbolicLink() ?? false;
    const wasMoved = dest.startsWith('Mesh/') && policy.namesInMesh?.has(posix.basename(dest));
    const isWritten =
      current || isLink
        ? mode === 'force' || (policy.overwrite && !entry.isNeverOverwritten)
        : mode === 'force' || (!last && !wasMoved) || isNewHere || policy.restore;
    const isAnew = !current && mode === 'once' && policy.restore === 'anew';
    const { bytes: fresh, template, filled } = render(entry, modVariables, isAnew ? undefined : last);
    if (!isWritten) {
      installed[dest] = last ? { ...last, mode } : { mode, hash: null, template };
      continue;
    }
    const isOurs = current !== undefined && isUnedited(dest, current);
    // What a link leads to is another file, and is written only if it holds nothing but what we wrote.
    const replacesLink = isLink && !isOurs;
    if (replacesLink || (current && !isOurs && !member.applied?.installed[dest]?.hash)) displaced.push(dest);
    const bytes = current && !replacesLink ? withIdOf(current, fresh, dest) : fresh;
    installed[dest] = { mode, hash: hashOf(bytes), template, filled };
    if (current && matchesHash(current, hashOf(bytes)) && !replacesLink) continue;
    const backUp = replacesLink || (current !== undefined && !isOurs);
    changes.push({ type: 'write', path: dest, content: { bytes, isExecutable }, backUp, replacesLink });
  }
  return { changes, installed, displaced };
}
