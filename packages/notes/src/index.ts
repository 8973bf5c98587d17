/**
 * What a note means: its frontmatter, status and tags, read the way Obsidian reads them.
 * All but note-files.ts is a pure function of text, and nothing in a note is ever evaluated.
 */

export { brokenFrontmatter, editNote, type NoteContent } from './edit/edit-note.ts';
export { typedValue, withoutTags, withProperty, withTags } from './edit/properties.ts';
export { Relinker } from './edit/relink.ts';
export { type NoteParts, splitNote } from './fences.ts';
export {
  comparable,
  fold,
  ownValue,
  sameStatus,
  sameValue,
  statusOf,
  tagKey,
  tagsOf,
  textOf,
  valueOfKey,
} from './fields.ts';
export { type FrontmatterIssue, type ParsedNote, parseNote } from './frontmatter.ts';
export { MAX_NOTE_BYTES } from './limits.ts';
export { LinkResolver } from './link-resolver.ts';
export { withoutComments } from './markdown/comments.ts';
export { findLinks, type Link, spellTarget } from './markdown/links.ts';
export { findSection, type Outline, outlineOf, type Section } from './markdown/outline.ts';
export { type Edit, lineEndOf, lineStart, type Span, splice } from './markdown/spans.ts';
export { isCanvas, isConflictCopy, isIgnoredName, isIgnoredPath, isNoteName, noteTitle, noteType } from './names.ts';
export { listFiles, type NoteFile, readNoteFile } from './note-files.ts';
export type { Frontmatter, JsonValue, Status } from './values.ts';
export { parseYaml } from './yaml.ts';
