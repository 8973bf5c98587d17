// What a file that did not move here can be, other than a new note: a conflict copy, a note that is back, or a copy.

import { splitPath } from '@flint/files/walk';
import { originalsOf } from '@flint/notes/conflict-copies';
import { fold, sameValue } from '@flint/notes/fields';
import type { KnownFile } from '@flint/store/snapshot';
import type { Context } from '../context.ts';
import { fileOfPlaceholder } from './icloud.ts';

/** A shorter body is too likely to be another note's as well. */
const TELLING_BODY = 64;
/** As iCloud, Finder, Explorer and Obsidian number a file whose name is taken. */
const NUMBERED = /(?: \d{1,2}| ?\(\d{1,2}\)| copy(?: \d+)?| - Copy(?: \(\d+\))?)(?=\.md$)/i;

/** `suspect` has the name of one, but no original beside it so far. */
export function conflictCopyState({ disk, host }: Context, path: string): 'copy' | 'suspect' | undefined {
  const [folder, name] = splitPath(path);
  const originals = originalsOf(name, host).map(fold);
  if (originals.length === 0) return undefined;
  try {
    return disk.list(folder).some((entry) => originals.includes(fold(fileOfPlaceholder(entry.name))))
      ? 'copy'
      : 'suspect';
  } catch {
    return 'suspect';
  }
}

/**
 * The deleted note that a file is, by its `id` or its content. Under another name, content that a living note has too
 * proves nothing: both may be from one template.
 */
export function deletedSelf({ store }: Context, file: KnownFile, hasTwins: boolean): KnownFile | undefined {
  const { path, noteId, hash, content } = file;
  return store.deletedNotes.like(file).find((old) => {
    if (old.noteId && noteId) return old.noteId === noteId && (old.path === path || !hasTwins);
    if (content.isUnfilled || old.content.bodyHash !== content.bodyHash) return false;
    if (fold(splitPath(old.path)[1]) === fold(splitPath(path)[1])) return old.hash === hash || content.bodySize > 0;
    if (hasTwins) return false;
    return old.hash === hash || (content.bodySize >= TELLING_BODY && !store.snapshot.hasBody(content.bodyHash));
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
