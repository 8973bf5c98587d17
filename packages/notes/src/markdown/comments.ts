import { type Literal, type Literals, literalsOf } from './literals.ts';
import { lineStart, type Span, spanAt, splice } from './spans.ts';

export interface Comments {
  /** What to cut out, in order. */
  spans: Span[];
  /** Where the rest of the body is hidden from, because a `%%` has no partner. */
  unclosedAt?: number;
  /** Where comments open that another reader may take for text, or end elsewhere. */
  unsure: number[];
}

const BLANK_LINE = /\n[ \t>]*\r?\n|\r[ \t>]*\r/;

/** The `%%comments%%` of a body. One that is never closed hides the rest, as it does in Obsidian's editor. */
export function findComments(body: string): Comments {
  if (!body.includes('%%')) return { spans: [], unsure: [] };
  const spans: Span[] = [];
  const unsure: number[] = [];
  let literals = literalsOf(body);
  /** From here on, each opening mark may be a closing one, and the other way round. */
  let firstDoubt: number | undefined;
  for (let start = body.indexOf('%%'); start >= 0; ) {
    const literal = spanAt(literals.spans, start);
    if (literal?.kind === 'code') {
      start = body.indexOf('%%', literal.end);
      continue;
    }
    const { closing, passesCode } = closingOf(body, start, literals);
    if (literal && !isCommentWithin(literal, body, start, closing)) {
      firstDoubt ??= start;
      start = body.indexOf('%%', start + 2);
      continue;
    }
    if (closing < 0) {
      // A lone "100%%" is a mistyped percentage, and opens no comment.
      if (firstDoubt === undefined && /\d/.test(body.charAt(start - 1))) break;
      const from = firstDoubt ?? start;
      const closed = spans.filter(({ end }) => end <= from).map((span) => withItsOwnLines(body, span));
      const hidden = { start: from, end: body.length };
      return { spans: [...closed, hidden], unclosedAt: from, unsure: unsure.filter((offset) => offset < from) };
    }
    const end = closing + 2;
    spans.push({ start, end });
    const next = body.indexOf('%%', end);
    const around = spanAt(literals.spans, closing);
    const endsInLiteral = !literal && around !== undefined;
    const mayBeCode = literal ? literal.kind === 'unsure code' : isHiddenCode(body, start, literals);
    const mayPairOtherwise = next >= 0 && (endsInLiteral || mayBeStray(body, start, closing, next));
    const isUnsure = mayBeCode || mayPairOtherwise || passesCode;
    if (isUnsure) unsure.push(start);
    // A comment that was left open ends at the mark that was to open the next.
    const endsAtOpening =
      /[\r\n]/.test(body.slice(start, closing)) && /^\s%% ?\S/.test(body.slice(closing - 1, end + 2));
    if (isUnsure || endsAtOpening) firstDoubt ??= start;
    // A backtick or fence inside the comment reached past its end, so what follows was misread.
    if (endsInLiteral && around.end > end && next >= 0) literals = literalsOf(blanked(body, spans));
    start = next;
  }
  return { spans: spans.map((span) => withItsOwnLines(body, span)), unsure };
}

/**
 * Finds the closing `%%`, passing over any in fenced code. `passesCode` says that other readers may stop at one of
 * those. In a Mermaid diagram none does, since `%%` opens the diagram's own comments.
 */
function closingOf(body: string, opening: number, { spans }: Literals): { closing: number; passesCode: boolean } {
  let closing = body.indexOf('%%', opening + 2);
  let passesCode = false;
  for (let code = spanAt(spans, closing); code?.kind === 'code'; code = spanAt(spans, closing)) {
    if (!/[\r\n]/.test(body.charAt(code.start))) break;
    passesCode ||= !/(?:```|~~~)\s*mermaid\b/.test(body.slice(lineStart(body, code.start), code.start));
    closing = body.indexOf('%%', code.end);
  }
  return { closing, passesCode };
}

/**
 * Whether a pair of `%%` inside a formula, URL or doubtful code is a comment. It is, as text between two prices can
 * pass for a formula, unless the marks open lines as TeX's own comments do.
 */
function isCommentWithin(literal: Literal, body: string, opening: number, closing: number): boolean {
  if (closing < 0) return false;
  if (literal.kind === 'url') return closing < literal.end || opening === literal.start;
  const isRemark = /[\r\n][ \t>]*%%[ \t]*\S/.test(body.slice(opening, closing + 4));
  return closing < literal.end && !isRemark;
}

/** Code right below a line of HTML, which our parser takes for more HTML. */
function isHiddenCode(body: string, offset: number, { plainCode }: Literals): boolean {
  const code = spanAt(plainCode, offset);
  return code !== undefined && /^(?:`|~~~)(?![`~]*\s*ad-)/.test(body.slice(code.start, code.start + 20));
}

/** Whether the opening mark may be mere text, which would make the closing one open a comment up to `next`. */
function mayBeStray(body: string, opening: number, closing: number, next: number): boolean {
  if (/^(?:\\%%|\d%%[\s.,;:!?)])|^.?%%%%/.test(body.slice(Math.max(opening - 1, 0), opening + 4))) return true;
  // In Obsidian's reading view, a comment that opens within a line cannot leave its paragraph.
  if (opensLine(body, opening) || !BLANK_LINE.test(body.slice(opening, closing))) return false;
  return opensLine(body, closing) || !BLANK_LINE.test(body.slice(closing, next));
}

function opensLine(body: string, offset: number): boolean {
  return /^[ \t>]*$/.test(body.slice(lineStart(body, offset), offset));
}

function blanked(body: string, spans: Span[]): string {
  const blanks = spans.map((span) => ({ ...span, text: 'x'.repeat(span.end - span.start) }));
  return splice(body, blanks);
}

/** An empty line left in a comment's place would cut a paragraph or table in two. */
function withItsOwnLines(body: string, comment: Span): Span {
  const restOfLine = /[ \t]*(?:\r\n?|\n)/y;
  restOfLine.lastIndex = comment.end;
  if (!restOfLine.test(body) || !opensLine(body, comment.start)) return comment;
  return { start: lineStart(body, comment.start), end: restOfLine.lastIndex };
}
