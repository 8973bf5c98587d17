import type { SyntaxNode, Tree } from '@lezer/common';
import { enclosing, nodesIn, parseMarkdown, spanOf } from './parser.ts';
import { lineStart, type Span } from './spans.ts';
import { addressesInHtml, decodedUrl, isExternal, withoutEntities } from './urls.ts';

/** A link to something in the same vault. Its span is all of it, brackets included. */
export interface Link extends Span {
  /** `url` is a markdown link, a link definition or an address in HTML. */
  syntax: 'wiki' | 'url';
  isEmbed: boolean;
  /** The file that it names, decoded and trimmed; empty for the note itself. */
  target: string;
  /** Where the target is written. */
  targetSpan: Span;
  /** `#Heading`, `#^block` or empty; decoded. */
  subpath: string;
  /** What follows a wiki-link's `|`. */
  alias?: string;
  inTable: boolean;
  /** For an embed where a block could stand: its paragraph, and what keeps a new line inside its list or quote. */
  paragraph?: Span & { indent: string };
}

const IMAGE = /\.(?:png|jpe?g|gif|svg|webp|avif|bmp)>?$/i;

/** The links of a note's body, in order. Code and math hold none. */
export function findLinks(body: string, tree: Tree = parseMarkdown(body)): Link[] {
  return nodesIn(tree, /^(?:WikiLink|Link|Image|LinkReference|HTMLTag|HTMLBlock)$/).flatMap((node) =>
    linksAt(body, node).flatMap((link) => {
      if (!link || (link.target === '' && link.subpath === '')) return [];
      link.inTable = enclosing(node, /^Table$/) !== undefined;
      if (link.isEmbed && node.name !== 'HTMLTag' && node.parent?.name === 'Paragraph')
        link.paragraph = paragraphOf(body, node.parent);
      return link;
    }),
  );
}

function linksAt(body: string, node: SyntaxNode): (Link | undefined)[] {
  const { name } = node;
  if (name === 'WikiLink') return [wikiLink(body, spanOf(node))];
  if (name.startsWith('HTML'))
    return addressesInHtml(body, spanOf(node)).map(({ isEmbed, ...span }) => urlLink(body, span, span, isEmbed, true));
  const url = node.getChild('URL');
  if (!url) return [];
  const isEmbed = name === 'Image' || (name === 'LinkReference' && IMAGE.test(body.slice(url.from, url.to)));
  return [urlLink(body, spanOf(node), spanOf(url), isEmbed)];
}

/** Reads the `[[…]]` or `![[…]]` at a span. */
export function wikiLink(text: string, span: Span): Link {
  const isEmbed = text[span.start] === '!';
  const start = span.start + (isEmbed ? 3 : 2);
  const [, target = '', subpath = '', alias] =
    /^(.*?)(#.*?)?(?:\\?\|(.*))?$/s.exec(text.slice(start, span.end - 2)) ?? [];
  return {
    ...span,
    syntax: 'wiki',
    isEmbed,
    target: target.trim(),
    targetSpan: { start, end: start + target.length },
    subpath: subpath.trim(),
    alias,
    inTable: false,
  };
}

/** A path as this link's syntax needs it written in place of its target. */
export function spellTarget(link: Link, path: string): string {
  if (link.syntax === 'wiki') return path;
  return path.replace(/[ \t%()<>#?"'\\|[\]`]/g, (char) => `%${Buffer.from(char).toString('hex').toUpperCase()}`);
}

function urlLink(body: string, span: Span, url: Span, isEmbed: boolean, isHtml = false): Link | undefined {
  const bracket = body[url.start] === '<' ? 1 : 0;
  const start = url.start + bracket;
  const written = body.slice(start, url.end - bracket);
  if (isExternal(written)) return undefined;
  const [target = ''] = written.split(isHtml ? /(?<!&)#|\?/ : '#');
  const decode = (part: string): string => decodedUrl(isHtml ? withoutEntities(part) : part);
  return {
    ...span,
    syntax: 'url',
    isEmbed,
    target: decode(target).trim(),
    targetSpan: { start, end: start + target.length },
    subpath: decode(written.slice(target.length).replace(/^\?[^#]*/, '')),
    inTable: false,
  };
}

function paragraphOf(body: string, node: SyntaxNode): Link['paragraph'] {
  const markers = body.slice(lineStart(body, node.from), node.from);
  const indent = markers.replace(/\[\^[^\]]*\]:\s*/, '    ').replace(/[^>\t]/g, ' ');
  return { start: node.from, end: node.to, indent };
}
