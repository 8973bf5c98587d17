// What a file that did not move here can be, other than a new note: a conflict copy, a note that is back, or a copy.

import { attempt } from '@flint/files/attempt';
import { splitPath } from '@flint/files/walk';
import { originalsOf } from '@flint/notes/conflict-copies';
import { fold, sameValue } from '@flint/notes/fields';
import type { KnownFile } from '@flint/store/snapshot';
import type { Context } from '../world.ts';
import { fileOfPlaceholder } from './watch-scope.ts';

/** A shorter body is too likely to be another note's as well. */
const SHORTEST_UNIQUE_BODY = 64;
/** The suffixes that iCloud, Finder, Explorer and Obsidian add to a name that is taken. */
const NUMBERED = /(?: \d{1,2}| ?\(\d{1,2}\)| copy(?: \d+)?| - Copy(?: \(\d+\))?)(?=\.md$)/i;

/** A file with a conflict copy's name is a `copy` if its original is beside it, and otherwise a `suspect`. */
export function conflictCopyState({ disk, host }: Context, path: string): 'copy' | 'suspect' | undefined {
  const [folder, name] = splitPath(path);
  const originals = originalsOf(name, host).map(fold);
  if (originals.length === 0) return undefined;
  const entries = attempt(() => disk.list(folder)) ?? [];
  return entries.some((entry) => originals.includes(fold(fileOfPlaceholder(entry.name)))) ? 'copy' : 'suspect';
}

/**
 * The deleted note that has this file's `id` or content. If the name differs, content that an existing note has too
 * proves nothing, since both may come from one template.
 */
export function matchingDeletedNote({ store }: Context, file: KnownFile, hasTwin: boolean): KnownFile | undefined {
  const { path, noteId, hash, content } = file;
  return store.snapshot.deletedLike(file).find((old) => {
    if (old.noteId && noteId) return old.noteId === noteId && (old.path === path || !hasTwin);
    if (content.isUnfilled || old.content.bodyHash !== content.bodyHash) return false;
    if (fold(splitPath(old.path)[1]) === fold(splitPath(path)[1])) return old.hash === hash || content.bodySize > 0;
    if (hasTwin) return false;
    return old.hash === hash || (content.bodySize >= SHORTEST_UNIQUE_BODY && !store.snapshot.hasBody(content.bodyHash));
  });
}

/** Whether it is named like a second copy of its neighbour, and has that note's body or properties. */
export function isNumberedCopy({ store }: Context, { path, content }: KnownFile): boolean {
  const original = NUMBERED.test(path) ? store.snapshot.get(path.replace(NUMBERED, ''))?.content : undefined;
  if (!original || content.isUnfilled) return false;
  const hasProperties = Object.keys(content.frontmatter).length > 0;
  return (
    (content.bodySize > 0 && original.bodyHash === content.bodyHash) ||
    (hasProperties && sameValue(original.frontmatter, content.frontmatter))
  );
}
