import type { SyntaxNode } from '@lezer/common';
import { literalsOf } from './literals.ts';
import { nodesIn, parseMarkdown, spanOf } from './parser.ts';
import { lineStart, type Span, spanAt } from './spans.ts';

/** One mention of a name that holds throughout its note. Its span is the name as written. */
export interface Label extends Span {
  kind: 'footnote' | 'link' | 'block' | 'anchor' | 'equation';
  /** The same for every mention that a reader takes for the same label. */
  key: string;
  /** Where this mention defines the label: all of the footnote or link definition, or else the name. */
  definition?: Span;
  /** For `[name]` and `[name][]`, whose name is also their text: where a label of its own would stand. */
  slot?: Span;
}

const FOOTNOTE = /(?<!\\)(\[\^)([^\]\s]+)\]/g;
const BLOCK_ID = /((?:^|[ \t]|\]\])\^)([a-z\d-]+)[ \t]*$/gim;
const BLOCK_LINK = /(\[\[#\^|\]\(#(?:\^|%5E))([a-z\d-]+)/gi;
const ANCHOR = /(<[a-z][^<>]*?\sid\s*=\s*["']?|<a\b[^<>]*?\sname\s*=\s*["']?|\{#(?=[\w:.-]+\}))([^\s"'<>}]+)/gi;
const ANCHOR_LINK = /(\shref\s*=\s*["']?#|\]\(#|\]:[ \t]*#)([^\s"'<>)]+)/gi;
const EQUATION = /(\\(?:label|eqref|ref)\{)([^{}]+)\}/g;

/** The labels of a note's body, in order. Code holds none. */
export function findLabels(body: string): Label[] {
  if (!/[[^<{]/.test(body)) return [];
  const tree = parseMarkdown(body);
  const { spans } = literalsOf(body, tree);
  const labels: Label[] = [];
  const add = (kind: Label['kind'], name: Span, more?: Pick<Label, 'definition' | 'slot'>): void => {
    labels.push({ kind, ...name, key: labelKey(kind, body.slice(name.start, name.end)), ...more });
  };
  const wikiLinks = nodesIn(tree, /^WikiLink$/).map(spanOf);
  const footnotes = new Map<number, Span>();
  for (const { from: start, to } of nodesIn(tree, /^Footnote$/))
    footnotes.set(start, { start, end: start + body.slice(start, to).trimEnd().length });
  for (const node of nodesIn(tree, /^(?:LinkReference|Link|Image)$/)) {
    const defined = node.name === 'LinkReference' && node.getChild('LinkLabel');
    const use = node.name !== 'LinkReference' && referenceIn(body, node);
    if (defined) add('link', { start: defined.from + 1, end: defined.to - 1 }, { definition: spanOf(node) });
    if (use) add('link', use.name, { slot: use.slot });
  }
  const each = (pattern: RegExp, within: string | undefined, visit: (name: Span, opening: string) => void): void => {
    for (const { index, 1: opening = '', 2: name = '' } of body.matchAll(pattern)) {
      const start = index + opening.length;
      const kind = spanAt(spans, start)?.kind;
      if (kind === undefined || kind === within) visit({ start, end: start + name.length }, opening);
    }
  };
  each(FOOTNOTE, undefined, (name) => {
    if (!spanAt(wikiLinks, name.start))
      add('footnote', name, { definition: footnotes.get(name.start - 2) ?? definingLine(body, name) });
  });
  each(BLOCK_ID, undefined, (name) => add('block', name, { definition: name }));
  each(BLOCK_LINK, 'url', (name) => add('block', name));
  each(ANCHOR, undefined, (name) => add('anchor', name, { definition: name }));
  each(ANCHOR_LINK, 'url', (name) => add('anchor', name));
  each(EQUATION, 'math', (name, opening) => add('equation', name, opening === '\\label{' ? { definition: name } : {}));
  return labels.sort((a, b) => a.start - b.start);
}

/** A footnote that the parser passed over, as it does below a line of HTML. */
function definingLine(body: string, name: Span): Span | undefined {
  if (body[name.end + 1] !== ':' || lineStart(body, name.start) !== name.start - 2) return undefined;
  return { start: name.start - 2, end: name.end + body.slice(name.end).search(/[\r\n]|$/) };
}

function labelKey(kind: Label['kind'], name: string): string {
  if (kind === 'anchor' || kind === 'equation') return `${kind} ${name}`;
  const words = name.trim().replace(/\s[\s>]*/g, ' ');
  return `${kind} ${words.toLowerCase()}`;
}

/** The label by which `[text][name]`, `[name][]` or `[name]` asks for a definition. */
function referenceIn(body: string, node: SyntaxNode): { name: Span; slot?: Span } | undefined {
  const [opening, closing, parenthesis] = node.getChildren('LinkMark');
  if (!opening || !closing || parenthesis) return undefined;
  const label = node.getChild('LinkLabel');
  const isFootnote = (bracket: number): boolean => body[bracket] === '^';
  if (label && label.to - label.from > 2 && !isFootnote(label.from + 1)) {
    const name = { start: label.from + 1, end: label.to - 1 };
    return isFootnote(opening.to) ? { name, slot: { start: label.to, end: label.to } } : { name };
  }
  const isTask =
    node.parent?.parent?.name === 'ListItem' && node.from === node.parent.from && node.to - node.from === 3;
  if (isTask || isFootnote(opening.to) || opening.to === closing.from) return undefined;
  const end = label && !isFootnote(label.from + 1) ? label.to : closing.to;
  return { name: { start: opening.to, end: closing.from }, slot: { start: closing.to, end } };
}
