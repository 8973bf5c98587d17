// Hides comments, code and raw HTML from the code that finds tasks and tags with regular expressions.

import { findComments } from './comments.ts';
import { literalsOf } from './literals.ts';
import { CODE, nodesIn, parseMarkdown, spanOf } from './parser.ts';
import { type Span, spanAt, splice } from './spans.ts';

/** Stands for each hidden character, so that offsets and lines stay as they are. */
export const MASK = '\0';

const OPENS_RAW_HTML = /(?<!\\)<!--|^ {0,3}<(pre|script|style|textarea)(?=[\s>])/gim;
const INDENT = /\t| {4}/;
/** The marks of the quotes and list items that a line is in. */
const LINE_START = /^(?:[ \t>]|(?:[-*+]|\d{1,9}[.)])(?=[ \t]|$))*/;

/** The body with its comments, raw HTML, and the syntax nodes that have one of these names masked. */
export function masked(body: string, names: RegExp): string {
  const text = withMasks(body, findComments(body).spans);
  const tree = parseMarkdown(text);
  // A line of HTML can swallow a fence; where it may have, code is what a reader that knows no HTML takes for it.
  const { plainCode } = literalsOf(text, tree);
  const code = plainCode.length > 0 ? plainCode : nodesIn(tree, CODE).map(spanOf);
  const named = nodesIn(tree, names).filter(({ name, from }) => !CODE.test(name) && !spanAt(plainCode, from));
  const isInline = ({ start, end }: Span): boolean => /^`{1,2}[^`]|^`+[^`\r\n]+`/.test(text.slice(start, end));
  const maskedCode = names.test('InlineCode') ? code : code.filter((span) => !isInline(span));
  return withMasks(text, [...named.map(spanOf), ...maskedCode, ...rawHtml(text, code)]);
}

/**
 * False only if no line is indented code, which cannot begin right below a line of prose. This spares a note with a
 * nested list the parser, which would take 0.4 ms, or 4 s in a first start on 10,000 such notes.
 */
export function mayHaveIndentedCode(text: string): boolean {
  if (!INDENT.test(text)) return false;
  let above = { isProse: false, quotes: 0 };
  for (const line of text.split(/\r\n?|\n/)) {
    const start = LINE_START.exec(line)?.[0] ?? '';
    const rest = line.slice(start.length);
    const quotes = start.split('>').length;
    if (INDENT.test(start.replace(/^[ \t>]*/, ''))) return true;
    if (INDENT.test(start) && !(above.isProse && quotes <= above.quotes)) return true;
    above = { isProse: !/^(?:#{1,6}(?:\s|$)|[-=*_\s]*$|[<|]|\[.*\]:)/.test(rest), quotes };
  }
  return false;
}

/** HTML comments, and elements that hold no markdown. One that is never closed hides the rest only if it opens a line. */
function rawHtml(text: string, code: Span[]): Span[] {
  const spans: Span[] = [];
  const lastCommentEnd = text.lastIndexOf('-->');
  for (const { index: start, 1: element } of text.matchAll(OPENS_RAW_HTML)) {
    if (start < (spans.at(-1)?.end ?? 0) || spanAt(code, start)) continue;
    const opensLine = element || /(?:^|[\r\n]) {0,3}$/.test(text.slice(Math.max(start - 4, 0), start));
    const closing = element ? new RegExp(`</${element}>`, 'gi') : /-->/g;
    closing.lastIndex = start + 2;
    if ((element || start + 2 <= lastCommentEnd) && closing.test(text)) spans.push({ start, end: closing.lastIndex });
    else if (opensLine) spans.push({ start, end: text.length });
  }
  return spans;
}

/** Spaces and quote marks stay, as they tell which block the lines around belong to. */
function withMasks(text: string, spans: Span[]): string {
  let done = 0;
  const edits = spans
    .toSorted((a, b) => a.start - b.start)
    .map((span) => {
      const start = Math.max(span.start, done);
      done = Math.max(span.end, done);
      return { start, end: done, text: text.slice(start, done).replace(/[^\s>]/g, MASK) };
    });
  return splice(text, edits);
}
