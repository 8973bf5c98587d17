import { FlintError } from '@flint/files/error';
import { sameValue } from '../fields.ts';
import { type FrontmatterIssue, parseNote } from '../frontmatter.ts';
import { lineEndOf, splice } from '../markdown/spans.ts';
import type { Frontmatter } from '../values.ts';
import { yamlEdits } from './yaml-edits.ts';

export interface NoteContent {
  frontmatter: Frontmatter;
  body: string;
}

/**
 * A note's text with this content. Only what differs is rewritten: comments, order, quoting and line ends stay.
 * Throws rather than give a text that reads back as anything else. `path` is for messages.
 */
export function editNote(text: string, wanted: Partial<NoteContent>, path: string): string {
  const note = parseNote(text);
  const { frontmatter = note.frontmatter } = wanted;
  const lineEnd = lineEndOf(text);
  const body = wanted.body === undefined ? note.body : withLineEnds(wanted.body, note.body, lineEnd);
  let head = text.slice(0, note.parts.bodyStart);

  if (!sameValue(note.frontmatter, frontmatter)) {
    if (note.error) throw brokenFrontmatter(path, note.error);
    const { parts } = note;
    const [opening, yaml, closing] =
      parts.kind === 'closed'
        ? [text.slice(0, parts.yamlStart), text.slice(parts.yamlStart, parts.yamlEnd), head.slice(parts.yamlEnd)]
        : [`---${lineEnd}`, '', `---${lineEnd}`];
    head = opening + splice(yaml, yamlEdits(yaml, lineEnd, note.frontmatter, frontmatter)) + closing;
  }
  const edited = head + (body !== '' && /[^\r\n]$/.test(head) ? lineEnd : '') + body;

  const result = parseNote(edited);
  if (result.body === body && sameValue(result.frontmatter, frontmatter) && (note.error || !result.error))
    return edited;
  throw new FlintError(
    `${path} could not be edited without disturbing the rest of it, so it is unchanged.`,
    'Make this change in an editor.',
  );
}

/** Like `editNote`, with the properties that `edit` makes from the note's present ones. */
export function editProperties(text: string, edit: (frontmatter: Frontmatter) => Frontmatter, path: string): string {
  const { frontmatter, error } = parseNote(text);
  if (error) throw brokenFrontmatter(path, error);
  return editNote(text, { frontmatter: edit(frontmatter) }, path);
}

export function brokenFrontmatter(
  path: string,
  { line, message, fix }: FrontmatterIssue,
  outcome = 'A note with broken frontmatter is not edited.',
): FlintError {
  return new FlintError(`${path}, line ${line}: ${message}. ${outcome}`, fix);
}

/** Gives a new body the note's line ends, as scripts always write \n. A body that already mixed them is left alone. */
function withLineEnds(body: string, old: string, lineEnd: string): string {
  return lineEnd === '\n' || body === old || /(?<!\r)\n/.test(old) ? body : body.replace(/\r\n|\n/g, lineEnd);
}
