import type { SyntaxNode, Tree } from '@lezer/common';
import { CODE, enclosing, nodesIn, parseMarkdown, parseWithoutHtmlOrMath, spanOf } from './parser.ts';
import { type Span, spanAt } from './spans.ts';

/** A stretch in which our parser reads no markup. Other markdown readers are sure to agree only if it is `code`. */
export interface Literal extends Span {
  kind: 'code' | 'unsure code' | 'math' | 'url';
}

export interface Literals {
  /** In order. */
  spans: Literal[];
  /** What is code to a reader that knows neither HTML blocks nor math, such as a line-based editor. */
  plainCode: Span[];
}

/** Fences whose content a plug-in shows as markdown. */
const MARKDOWN_FENCE =
  /^(?:`{3,}|~{3,})\s*(?:ad-\S+|admonition|callout|col|col-md|columns?|tabs?|spoiler|timeline|chat|dialogue)(?!\S)/i;
const MOST_NESTED_FENCES = 8;
const LIST_ITEM = /^(?:[-+*]|\d+[.)])\s/;

export function literalsOf(body: string, tree: Tree = parseMarkdown(body), depth = 0): Literals {
  const spans: Literal[] = [];
  let plain: Span[] | undefined;
  let mayDiffer = false;
  const plainCode = (): Span[] => {
    plain ??= nodesIn(parseWithoutHtmlOrMath(body), CODE).map(spanOf);
    return plain;
  };
  tree.iterate({
    enter({ name, from: start, to: end, node }) {
      if (/^(?:HTML|Comment|ProcessingInstruction|Math)Block$|^InlineMath$/.test(name)) mayDiffer = true;
      if (name === 'InlineMath' || name === 'MathBlock') spans.push({ start, end, kind: 'math' });
      if (name === 'URL') spans.push({ start, end, kind: 'url' });
      if (!CODE.test(name)) return;
      const text = body.slice(start, end);
      // No reader shows the rest of a fence's first line.
      const from = name === 'FencedCode' ? start + text.search(/[\r\n]|$/) : start;
      if (name === 'FencedCode' && MARKDOWN_FENCE.test(text)) {
        const content = body.slice(from, node.getChildren('CodeMark')[1]?.from ?? end);
        if (depth === MOST_NESTED_FENCES) return;
        for (const inner of literalsOf(content, undefined, depth + 1).spans) {
          spans.push({ ...inner, start: from + inner.start, end: from + inner.end });
        }
        return;
      }
      const isAgreed = !mayDiffer || spanAt(plainCode(), start)?.start === start;
      // Inside a fence, indentation may be that of the list around it.
      const isSure = isAgreed && isPlainlyCode(node, body) && !(depth > 0 && name === 'CodeBlock');
      spans.push({ start: from, end, kind: isSure ? 'code' : 'unsure code' });
    },
  });
  return { spans, plainCode: mayDiffer && /`|~~~/.test(body) ? plainCode() : [] };
}

/** Readers differ on backticks that pair across lines, on fences left open, and on indentation near other blocks. */
function isPlainlyCode(node: SyntaxNode, body: string): boolean {
  const text = body.slice(node.from, node.to);
  if (node.name === 'InlineCode') return !/[\r\n]/.test(text);
  if (node.name === 'FencedCode') return node.getChildren('CodeMark').length > 1;
  const gap = node.prevSibling?.type.is('Block') ? body.slice(node.prevSibling.to, node.from) : '\n\n';
  const isSetApart = gap.split(/\r\n?|\n/).length > 2;
  return isSetApart && !LIST_ITEM.test(text) && !enclosing(node, /^(?:ListItem|Footnote)$/);
}
