import { messageOf } from '@flint/files/error';
import { contentHash } from '@flint/files/hash';
import { decodeText } from '@flint/files/text';
import type { BodyParts } from '@flint/hooks/config/model';
import { sessionOf } from '@flint/hooks/events/types/agents';
import { textOf, valueOfKey } from '@flint/notes/fields';
import { type FrontmatterIssue, parseNote } from '@flint/notes/frontmatter';
import { readableProperties } from '@flint/notes/readable-properties';
import type { FileContent, FileKind, KnownFile } from '@flint/store/snapshot';
import { readBody } from './body-parts.ts';

const MOST_WARNINGS = 10;

export interface Interpreted {
  content: FileContent;
  noteId?: string;
  /** The file ends in the middle of its frontmatter or JSON. */
  isUnfinished: boolean;
  text: string;
}

export function interpret(kind: FileKind, bytes: Buffer, wanted?: BodyParts): Interpreted {
  const { text } = decodeText(bytes);
  const size = bytes.length;
  if (kind === 'session') return interpretSession(text, size);
  const note = parseNote(text);
  const { parts, frontmatter, body, error, warnings } = note;
  const content: FileContent = {
    frontmatter,
    error: error && describe(error),
    warnings: warnings.length > 0 ? warnings.slice(0, MOST_WARNINGS).map(describe) : undefined,
    ...(kind === 'note' && wanted && readBody(text, note, wanted)),
    size,
    bodySize: body.length,
    bodyHash: contentHash(body),
    hasFrontmatter: parts.kind === 'closed',
    endsWithNewline: text.endsWith('\n') || text.endsWith('\r'),
    isUnfilled: !/\S/.test(text) || /<%[^%]*%>/.test(text) || undefined,
  };
  const noteId = textOf(valueOfKey(frontmatter, 'id')).slice(0, 256) || undefined;
  return { content, noteId, isUnfinished: parts.kind === 'unclosed' || text === '', text };
}

function interpretSession(text: string, size: number): Interpreted {
  // JSON that parses is complete, so these values are chosen not to look like half a save.
  const shape = { size, bodySize: 0, bodyHash: contentHash(text), hasFrontmatter: true, endsWithNewline: true };
  try {
    return { content: { ...shape, frontmatter: sessionOf(text) }, isUnfinished: false, text };
  } catch (error) {
    return { content: { ...shape, frontmatter: {}, error: messageOf(error) }, isUnfinished: true, text };
  }
}

function describe({ line, message, fix }: FrontmatterIssue): string {
  return `line ${line}: ${message}. ${fix}`;
}

/**
 * A note with broken frontmatter keeps its last good properties. A note that is broken when it is first watched has
 * none, so `text` is given to read what can be read.
 */
export function withLastGoodState(file: KnownFile, before: KnownFile | undefined, text?: string): KnownFile {
  const { content } = file;
  if (!content.error || (!before && text === undefined)) return file;
  const readable = text === undefined ? before?.content.readable : readableProperties(text);
  const frontmatter = before?.content.frontmatter ?? {};
  return { ...file, noteId: before?.noteId, content: { ...content, frontmatter, readable } };
}

/** The version to compare a repair with, for a note that has been broken since it was first watched. */
export function withReadableState(before: KnownFile, after: KnownFile): KnownFile {
  const { readable, needsRereading, error } = before.content;
  if (after.content.error || !(readable || (needsRereading && error))) return before;
  // What could not be read is taken not to have changed.
  const unread = Object.entries(after.content.frontmatter).filter(([key]) => readable?.unread.includes(key) ?? true);
  const frontmatter = { ...readable?.values, ...Object.fromEntries(unread) };
  return { ...before, content: { ...before.content, frontmatter } };
}
