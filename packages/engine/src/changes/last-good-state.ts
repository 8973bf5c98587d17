import { readableProperties } from '@flint/notes/readable-properties';
import type { KnownFile } from '@flint/store/snapshot';

/**
 * A note with broken frontmatter keeps its last good properties. A note that is broken when it is first watched has
 * none, so `text` is given to read what can be read.
 */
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

/** The version to compare a repair with, for a note that has been broken since it was first watched. */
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
