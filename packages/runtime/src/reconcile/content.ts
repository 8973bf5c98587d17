import { hash } from 'node:crypto';
import { decodeText, messageOf } from '@flint/files';
import { sessionOf } from '@flint/hooks';
import { type FrontmatterIssue, parseNote, textOf, valueOfKey } from '@flint/notes';
import type { FileContent, FileKind } from '../store/snapshot.ts';

const MOST_WARNINGS = 10;

export interface Interpreted {
  content: FileContent;
  noteId?: string;
  /** The file stops before its frontmatter or JSON does. */
  isUnfinished: boolean;
}

export function digest(data: Buffer | string): string {
  return hash('sha256', data, 'base64url').slice(0, 22);
}

export function interpret(kind: FileKind, bytes: Buffer): Interpreted {
  const { text } = decodeText(bytes);
  return kind === 'session' ? interpretSession(text, bytes.length) : interpretNote(text, bytes.length);
}

function interpretNote(text: string, size: number): Interpreted {
  const { parts, frontmatter, body, error, warnings } = parseNote(text);
  const content: FileContent = {
    frontmatter,
    error: error && describe(error),
    warnings: warnings.length > 0 ? warnings.slice(0, MOST_WARNINGS).map(describe) : undefined,
    size,
    bodySize: body.length,
    bodyHash: digest(body),
    hasFrontmatter: parts.kind === 'closed',
    endsWithNewline: text.endsWith('\n') || text.endsWith('\r'),
  };
  const noteId = textOf(valueOfKey(frontmatter, 'id')).slice(0, 256) || undefined;
  return { content, noteId, isUnfinished: parts.kind === 'unclosed' || text === '' };
}

function interpretSession(text: string, size: number): Interpreted {
  // JSON that parses is whole, so nothing about its shape should cast doubt on it.
  const shape = { size, bodySize: 0, bodyHash: digest(text), hasFrontmatter: true, endsWithNewline: true };
  try {
    return { content: { ...shape, frontmatter: sessionOf(text) }, isUnfinished: false };
  } catch (error) {
    return { content: { ...shape, frontmatter: {}, error: messageOf(error) }, isUnfinished: true };
  }
}

function describe({ line, message, fix }: FrontmatterIssue): string {
  return `line ${line}: ${message}. ${fix}`;
}
