import type { SyntaxNode, Tree } from '@lezer/common';
import type * as Library from '@lezer/markdown';
import type { BlockParser, InlineParser, MarkdownParser } from '@lezer/markdown';
import type { Span } from './spans.ts';

const WIKI_LINK = /!?\[\[(?:(?!\[\[)[^\n])+?\]\]/y;
/** Pandoc's rule for one dollar sign, which Obsidian shares, so that "$5 or $6" is no formula. */
const INLINE_MATH = /\$\$[\s\S]+?\$\$|\$(?![\s$])(?:\\[\s\S]|[^$\\])+(?<!\s)\$(?!\d)/y;
/** None of the characters at which an inline rule starts. */
const PROSE = /[^\\`<![\]$]+/y;
const FOOTNOTE_LABEL = /\[\^[^\]\s]+\]:[ \t]*/y;
const FOOTNOTE_INDENT = 4;

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

/** Steps over prose at once. Otherwise every rule is tried at every letter. */
const prose: InlineParser = {
  name: 'Prose',
  before: 'Escape',
  parse(cx, _, pos) {
    const found = matchAt(PROSE, cx.text, pos - cx.offset);
    return found ? pos + found.length : -1;
  },
};

const wikiLink: InlineParser = {
  name: 'WikiLink',
  before: 'Link',
  parse(cx, next, pos) {
    const found = next === 0x5b || next === 0x21 ? matchAt(WIKI_LINK, cx.text, pos - cx.offset) : undefined;
    return found ? cx.addElement(cx.elt('WikiLink', pos, pos + found.length)) : -1;
  },
};

const inlineMath: InlineParser = {
  name: 'InlineMath',
  parse(cx, next, pos) {
    const found = next === 0x24 ? matchAt(INLINE_MATH, cx.text, pos - cx.offset) : undefined;
    if (!found) return -1;
    // Between two prices, a comment must not pass for part of a formula.
    const marker = found.startsWith('$$') ? -1 : found.indexOf('%%');
    if (marker >= 0 && cx.text.includes('%%', pos - cx.offset + marker + 2)) return -1;
    return cx.addElement(cx.elt('InlineMath', pos, pos + found.length));
  },
};

/** The text being parsed. A block parser is shown one line, and this one must look further ahead. */
let source = '';

const mathBlock: BlockParser = {
  name: 'MathBlock',
  before: 'FencedCode',
  endLeaf: (cx, line, leaf) => mathBlockEnd(cx.lineStart + line.pos) > 0 && !leaf.content.includes('$$'),
  parse(cx, line) {
    const from = cx.lineStart + line.pos;
    const to = mathBlockEnd(from);
    if (to < 0) return false;
    while (cx.lineStart < to && cx.nextLine());
    cx.addElement(cx.elt('MathBlock', from, to));
    return true;
  },
};

/** Where a formula ends that opens at `from` and closes at the end of a later line; else -1. */
function mathBlockEnd(from: number): number {
  if (!source.startsWith('$$', from)) return -1;
  const closing = source.indexOf('$$', from + 2);
  const isBlock = closing > 0 && source.slice(from, closing).includes('\n');
  return isBlock && matchAt(/\$\$[ \t]*(?:\n|$)/y, source, closing) ? closing + 2 : -1;
}

/** Without this, `[^1]: [[Note]]` would define a link, and a footnote's second paragraph would be code. */
const footnote: BlockParser = {
  name: 'Footnote',
  before: 'LinkReference',
  endLeaf: (_, line) => matchAt(FOOTNOTE_LABEL, line.text, line.pos) !== undefined,
  parse(cx, line) {
    const label = line.indent - line.baseIndent < 4 && matchAt(FOOTNOTE_LABEL, line.text, line.pos);
    if (!label) return false;
    cx.startComposite('Footnote', line.pos);
    line.moveBase(line.pos + label.length);
    return null;
  },
};

let obsidian: MarkdownParser | undefined;
let plain: MarkdownParser | undefined;

/** The syntax tree of a note's body: CommonMark with tables, wiki-links, math and footnotes. */
export function parseMarkdown(body: string): Tree {
  return parseWith(obsidianParser(), body);
}

/**
 * Parses without HTML blocks and math. Either can swallow an opening fence, which swaps code and text from there on.
 */
export function parseWithoutHtmlOrMath(body: string): Tree {
  plain ??= obsidianParser().configure({ remove: ['HTMLBlock', 'MathBlock', 'InlineMath'] });
  return parseWith(plain, body);
}

function obsidianParser(): MarkdownParser {
  // The library is loaded at its first use, as most edits parse no markdown.
  const { parser, Table }: typeof Library = require('@lezer/markdown');
  obsidian ??= parser.configure([
    Table,
    {
      defineNodes: [
        'WikiLink',
        'InlineMath',
        { name: 'MathBlock', block: true },
        {
          name: 'Footnote',
          block: true,
          composite(_, line) {
            if (line.next >= 0 && line.indent < line.baseIndent + FOOTNOTE_INDENT) return false;
            line.moveBaseColumn(line.baseIndent + FOOTNOTE_INDENT);
            return true;
          },
        },
      ],
      parseInline: [prose, wikiLink, inlineMath],
      parseBlock: [mathBlock, footnote],
      remove: ['Emphasis', 'HardBreak', 'Entity'],
    },
  ]);
  return obsidian;
}

function parseWith(markdown: MarkdownParser, body: string): Tree {
  // Offsets survive these changes. The parser knows only \n, misses a table with a space after its |---| row,
  // and would end a cell inside [[Note|text]].
  source = body
    .replaceAll('\r\n', ' \n')
    .replaceAll('\r', '\n')
    .replace(/^([ \t>|:-]+)\|([ \t]+)$/gm, '$1$2|')
    .replace(/\[\[[^[\]\n]+\]\]/g, (link) => link.replaceAll('|', '_'));
  return markdown.parse(source);
}

export const CODE: RegExp = /^(?:InlineCode|FencedCode|CodeBlock)$/;

/** The nodes that have one of these names, in order. */
export function nodesIn(tree: Tree, names: RegExp): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  for (const cursor = tree.cursor(); cursor.next(); ) if (names.test(cursor.name)) nodes.push(cursor.node);
  return nodes;
}

export function spanOf({ from, to }: SyntaxNode): Span {
  return { start: from, end: to };
}

/** The innermost node around this one that has one of the names. */
export function enclosing(node: SyntaxNode, names: RegExp): SyntaxNode | undefined {
  for (let parent = node.parent; parent; parent = parent.parent) if (names.test(parent.name)) return parent;
  return undefined;
}
