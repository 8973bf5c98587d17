/**
 * What a note means: its frontmatter, status and tags, read the way Obsidian reads them.
 * Everything here is a pure function of text, and nothing in a note is ever evaluated.
 */
export { type NoteParts, splitNote } from './fences.ts';
export { comparable, sameStatus, statusOf, tagKey, tagsOf, textOf, valueOfKey } from './fields.ts';
export { type FrontmatterIssue, type ParsedNote, parseNote } from './frontmatter.ts';
export { MAX_NOTE_BYTES } from './limits.ts';
export { isConflictCopy, isIgnoredName, isNoteName, noteTitle, noteType } from './names.ts';
export type { Frontmatter, JsonValue, Status } from './values.ts';
