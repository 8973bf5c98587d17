import { readableProperties } from '@flint/notes/readable-properties';
import type { KnownFile } from '@flint/store/snapshot';

/** While a note's frontmatter is broken, it keeps what it last had. `text` is given for one that only comes into view. */
export function withLastGoodState(file: KnownFile, before: KnownFile | undefined, text?: string): KnownFile {
  const { content } = file;
  if (!content.error || (!before && text === undefined)) return file;
  const readable = text === undefined ? before?.content.readable : readableProperties(text);
  return {
    ...file,
    noteId: before?.noteId,
    content: { ...content, frontmatter: before?.content.frontmatter ?? {}, readable },
  };
}

/** What to compare a repair with, for a note that has been broken ever since it came into view. */
export function withReadableState(before: KnownFile, after: KnownFile): KnownFile {
  const { readable, needsRereading, error } = before.content;
  if (after.content.error || !(readable || (needsRereading && error))) return before;
  // What could not be read is taken not to have changed.
  const unread = Object.entries(after.content.frontmatter).filter(([key]) => readable?.unread.includes(key) ?? true);
  return {
    ...before,
    content: { ...before.content, frontmatter: { ...readable?.values, ...Object.fromEntries(unread) } },
  };
}
