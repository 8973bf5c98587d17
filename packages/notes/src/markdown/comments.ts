import { parseMarkdown } from './parser.ts';
import { lineStart, type Span, splice } from './spans.ts';

/** Where `%%` is only text. */
const LITERAL = /^(?:InlineCode|FencedCode|CodeBlock|InlineMath|MathBlock|URL)$/;
const DIAGRAM = /^(```|~~~)mermaid\b.*\1\s*$/s;

/** A body without its `%%comments%%`. One that is never closed hides the rest, as it does in Obsidian's editor. */
export function withoutComments(body: string): { text: string; hasUnclosed: boolean } {
  const comments: Span[] = [];
  let hasUnclosed = false;
  let literals = body.includes('%%') ? literalSpans(body, 0) : [];
  for (let start = body.indexOf('%%'); start >= 0; ) {
    while ((literals.at(-1)?.end ?? Infinity) <= start) literals.pop();
    const literal = literals.at(-1);
    if (literal && literal.start <= start) {
      start = body.indexOf('%%', literal.end);
      continue;
    }
    const closing = closingOf(body, start, literals);
    // A last "100%%" is a slip of the finger.
    if (closing < 0 && /\d/.test(body.charAt(start - 1))) break;
    hasUnclosed = closing < 0;
    const end = hasUnclosed ? body.length : closing + 2;
    comments.push({ start, end });
    while ((literals.at(-1)?.end ?? Infinity) <= end) literals.pop();
    // A backtick or fence inside the comment reached past its end, so what follows was misread.
    if ((literals.at(-1)?.start ?? Infinity) < end) literals = literalSpans(blanked(body, comments), end);
    start = body.indexOf('%%', end);
  }
  const removals = comments.map((comment) => ({ ...withItsOwnLines(body, comment), text: '' }));
  return { text: splice(body, removals), hasUnclosed };
}

/** A diagram inside a comment has `%%` remarks of its own. */
function closingOf(body: string, opening: number, literals: Span[]): number {
  let closing = body.indexOf('%%', opening + 2);
  for (let index = literals.length - 1; ; index--) {
    const literal = literals[index];
    if (!literal || literal.start > closing) return closing;
    if (literal.end > closing && DIAGRAM.test(body.slice(literal.start, literal.end)))
      closing = body.indexOf('%%', literal.end);
  }
}

/** A stray `$$` makes a formula of whole paragraphs, and `[todo]: %%…%%` reads as a link's definition. */
function isMisread(name: string, text: string): boolean {
  if (name === 'URL') return text.startsWith('%%');
  return name === 'MathBlock' && /\n[ \t>]*\r?\n|\r[ \t>]*\r/.test(text) && text.split('%%').length % 2 === 1;
}

/** Last first. */
function literalSpans(body: string, from: number): Span[] {
  const spans: Span[] = [];
  parseMarkdown(body).iterate({
    from,
    enter(node) {
      const { name, from: start, to: end } = node;
      if (LITERAL.test(name) && !isMisread(name, body.slice(start, end))) spans.push({ start, end });
    },
  });
  return spans.reverse();
}

function blanked(body: string, spans: Span[]): string {
  return splice(
    body,
    spans.map((span) => ({ ...span, text: 'x'.repeat(span.end - span.start) })),
  );
}

/** An empty line left in a comment's place would cut a paragraph or table in two. */
function withItsOwnLines(body: string, comment: Span): Span {
  const restOfLine = /[ \t]*(?:\r\n?|\n)/y;
  restOfLine.lastIndex = comment.end;
  if (!restOfLine.test(body)) return comment;
  const start = lineStart(body, comment.start);
  return /^[ \t>]*$/.test(body.slice(start, comment.start)) ? { start, end: restOfLine.lastIndex } : comment;
}
