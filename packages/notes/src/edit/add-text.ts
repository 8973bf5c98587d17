import { FlintError } from '@flint/files/error';
import { fold } from '../fields.ts';
import { parseNote } from '../frontmatter.ts';
import { type Outline, outlineOf } from '../markdown/outline.ts';
import { lineEndOf, lineStart } from '../markdown/spans.ts';
import { brokenFrontmatter, editNote } from './edit-note.ts';

const NEW_HEADING_LEVEL = 2;
const INVALID = { code: 'invalid_input' } as const;
const UNDERLINE = /^ {0,3}(?:-+|=+)[ \t]*$/;

type Heading = Outline['headings'][number];

export interface AddedText {
  text: string;
  at: 'start' | 'end';
  /** `Log`, `### Log` or `Monday#Log`. One that is missing is made. Without it, the whole body is meant. */
  heading?: string;
}

/** A note's text with more on lines of its own. Nothing that is there changes. `path` is for messages. */
export function addText(note: string, { text, at, heading }: AddedText, path: string): string {
  if (text.trim() === '')
    throw new FlintError('There is no text to add.', 'Give some text, or - to read it from stdin.', INVALID);
  const { body, parts, error } = parseNote(note);
  if (error && parts.kind !== 'closed' && at === 'start' && heading === undefined) throw brokenFrontmatter(path, error);
  const lineEnd = lineEndOf(note);
  const insert = (into: string, offset: number, lines: string): string => inserted(into, offset, lines, lineEnd);
  if (heading === undefined) return editNote(note, { body: insert(body, at === 'end' ? body.length : 0, text) }, path);

  const { section, made } = sectionFor(body, heading);
  if (made !== undefined) {
    const offset = section ? endOfText(body, section.end) : body.length;
    const before = body.slice(Math.max(offset - 80, 0), offset);
    const gap = /(?:^|\n|\r(?!\n))[ \t]*(?:\r\n?|\n)$|^$/.test(before) ? '' : '\n';
    const edited = insert(body, offset, `${gap}${made}\n${text}`);
    if (sectionFor(edited, heading).made === undefined) return editNote(note, { body: edited }, path);
    throw new FlintError(
      `The heading "${heading}" cannot be made in ${path}, which is unchanged.`,
      'Close the code block that is open at its end, or add the heading in an editor.',
    );
  }
  const offset = at === 'end' ? endOfText(body, section.end) : startOfText(body, section);
  return editNote(note, { body: insert(body, offset, text) }, path);
}

/** The heading that is meant; or else the line that would make it, and the section in which that belongs. */
function sectionFor(
  body: string,
  typed: string,
): { section: Heading; made?: undefined } | { section?: Heading; made: string } {
  const [, marks = '', name = ''] = /^(?:(#{1,6})[ \t]+)?(.*)$/.exec(typed.trim()) ?? [];
  if (/^#*$/.test(name))
    throw new FlintError(`"${typed}" is not a heading.`, 'Give one line, such as Log or "### Log".', INVALID);
  const { headings } = outlineOf(body);
  const ofLevel = headings.filter(({ level }) => level === marks.length);
  const found = named(ofLevel, name) ?? named(headings, name.replace(/^#+(?=\S)/, '')) ?? named(headings, name);
  if (found) return { section: found };

  const [, outerName, innerName] = /^(.*\S)#(\S.*)$/.exec(name) ?? [];
  const outer = outerName === undefined ? undefined : sectionFor(body, outerName);
  if (!outer || outer.made !== undefined || innerName === undefined) {
    return { made: `${marks || '#'.repeat(NEW_HEADING_LEVEL)} ${name}` };
  }
  const { start, end, level } = outer.section;
  const inside = headings.filter((each) => each.start > start && each.start < end);
  const inner = named(inside, innerName);
  return inner ? { section: inner } : { section: outer.section, made: `${'#'.repeat(level + 1)} ${innerName}` };
}

/** Letter case and emphasis count only where they tell two headings apart. Other signs count: C is not C++. */
function named(headings: Heading[], name: string): Heading | undefined {
  const plain = (text: string): string => fold(text.replace(/[*_`]|\[\[|\]\]|:\s*$/g, '').trim());
  return headings.find(({ text }) => text.trim() === name) ?? headings.find(({ text }) => plain(text) === plain(name));
}

/** The start of the line after the last that is not blank. */
function endOfText(body: string, end: number): number {
  return nextLine(body, body.slice(0, end).trimEnd().length);
}

/** The start of a section's first line of text. */
function startOfText(body: string, { start, end, text }: Heading): number {
  const isUnderlined = !/^#{1,6}(?:\s|$)/.test(body.slice(start, start + 7));
  const below = nextLine(body, isUnderlined ? nextLine(body, start + text.trimEnd().length) : start);
  const first = body.slice(below, end).search(/\S/);
  return first < 0 ? below : lineStart(body, below + first);
}

function nextLine(body: string, offset: number): number {
  return offset + (/^[^\r\n]*(?:\r\n?|\n)?/.exec(body.slice(offset))?.[0].length ?? 0);
}

function inserted(body: string, offset: number, text: string, lineEnd: string): string {
  const [before, after] = [body.slice(0, offset), body.slice(offset)];
  const lines = text.replace(/(?:\r\n?|\n)$/, '').split(/\r\n?|\n/);
  const ended = before.replace(/(?:\r\n?|\n)$/, '');
  if (wouldJoin(ended.slice(lineStart(ended, ended.length)), lines)) lines.unshift('');
  if (wouldJoin(lines.at(-1) ?? '', after.split(/\r\n?|\n/, 2))) lines.push('');
  const opening = before !== '' && ended === before ? lineEnd : '';
  return before + opening + lines.join(lineEnd) + lineEnd + after;
}

/** Whether markdown would read the lines differently with no blank line between them. */
function wouldJoin(above: string, [first = '', second = '']: string[]): boolean {
  if (above.trim() === '' || first.trim() === '' || /^#{1,6}\s/.test(above) || /^#{1,6}\s/.test(first)) return false;
  const isItem = (line: string): boolean => /^\s*(?:[-*+]|\d+[.)])\s/.test(line);
  if (isItem(first)) return false;
  const markOf = (line: string): string => /^\s*([>|])/.exec(line)?.[1] ?? '';
  // A block's id counts only at the end of its paragraph.
  const endsBlock = /(?:^|\s)\^[a-z\d-]+\s*$/i.test(above);
  return UNDERLINE.test(first) || UNDERLINE.test(second) || markOf(above) !== markOf(first) || endsBlock;
}
