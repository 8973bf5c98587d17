import type { SyntaxNode, Tree } from '@lezer/common';
import { findLinks, type Link } from './links.ts';
import { enclosing, parseMarkdown } from './parser.ts';
import type { Span } from './spans.ts';

/** A part of a note that a link can name. */
export interface Section extends Span {
  /** For a block: its ` ^id`, when that lies inside the span. */
  marker?: Span;
}

interface Heading extends Section {
  level: number;
  text: string;
}

export interface Outline {
  links: Link[];
  headings: Heading[];
  /** By id in lower case. */
  blocks: Map<string, Section>;
  indentedCode: Span[];
}

export function outlineOf(body: string): Outline {
  const tree = parseMarkdown(body);
  return { links: findLinks(body, tree), ...sectionsOf(body, tree) };
}

/** What `#Heading`, `#Heading#Subheading` or `#^block` names. A heading reaches to the next of its level or above. */
export function findSection({ headings, blocks }: Outline, subpath: string): Section | undefined {
  const names = subpath.split('#').filter((name) => name.trim() !== '');
  const last = names.at(-1)?.trim();
  if (last?.startsWith('^')) return blocks.get(last.slice(1).toLowerCase());
  let found: Heading | undefined;
  for (const name of names) {
    const outer = found;
    const inside = outer ? headings.filter(({ start }) => start > outer.start && start < outer.end) : headings;
    const named = (key: (text: string) => string): Heading | undefined =>
      inside.find(({ text }) => key(text) === key(name));
    found = named((text) => text.trim()) ?? named(wordsOf);
    if (!found) return undefined;
  }
  return found;
}

/** Obsidian leaves punctuation out of the links that it writes to a heading. */
function wordsOf(heading: string): string {
  return heading
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s!-/:-@[-`{-~]+/g, ' ')
    .trim();
}

function sectionsOf(body: string, tree: Tree): Omit<Outline, 'links'> {
  const headings: Heading[] = [];
  const open: Heading[] = [];
  const blocks = new Map<string, Section>();
  const indentedCode: Span[] = [];
  tree.iterate({
    enter(cursor) {
      const { name, from, to } = cursor;
      if (name === 'CodeBlock') indentedCode.push({ start: from, end: to });
      const level = Number(/Heading(\d)$/.exec(name)?.[1] ?? 0);
      if (level === 0 && name !== 'Paragraph' && name !== 'Table') return true;
      const written = body.slice(from, to).trimEnd();
      if (level > 0 && cursor.node.parent?.name === 'Document') {
        for (let outer = open.at(-1); outer && outer.level >= level; outer = open.at(-1)) {
          outer.end = from;
          open.pop();
        }
        const text = written.replace(name.startsWith('ATX') ? /^#+|\s#+$/g : /[\r\n][^\r\n]*$/, '');
        const heading = { start: from, end: body.length, level, text };
        headings.push(heading);
        open.push(heading);
      }
      const [marker, id] = (written.includes('^') && /(?:^|\s|(?<=\]\]))\^([a-z\d-]+)$/i.exec(written)) || [];
      if (marker && id && !blocks.has(id.toLowerCase())) {
        const end = from + written.length;
        blocks.set(id.toLowerCase(), blockOf(cursor.node, { start: end - marker.length, end }));
      }
      return false;
    },
  });
  return { headings, blocks, indentedCode };
}

function blockOf(node: SyntaxNode, marker: Span): Section {
  // On a line of its own, an id names the list, table or quote before it.
  const previous = marker.start === node.from ? node.prevSibling : null;
  if (previous?.type.is('Block')) return { start: previous.from, end: previous.to };
  const item = enclosing(node, /^ListItem$/);
  if (item) return { start: item.firstChild?.from ?? item.from, end: item.to, marker };
  let block = node;
  while (block.parent?.parent) block = block.parent;
  return { start: block.from, end: block.to, marker };
}
