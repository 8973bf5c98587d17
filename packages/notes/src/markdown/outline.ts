import type { SyntaxNode, Tree } from '@lezer/common';
import { fold } from '../fields.ts';
import { findLinks, type Link } from './links.ts';
import { literalsOf } from './literals.ts';
import { enclosing, parseMarkdown } from './parser.ts';
import { type Span, spanAt } from './spans.ts';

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

const RAW_HTML = /^<(?:pre|script|style|textarea)\b/i;
const HEADING_LINE =
  /^[ \u200b\ufeff]{0,3}(?:(#{1,6})(?:[^\S\r\n](.*)|$)|((?![*+-]\s|\*{3}\s*$|```|~~~)[^\s<>#|=-].*)(?:\r\n?|\n) {0,3}(={2,}|-{2,})[ \t]*$)/gm;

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

/** Where a reader might end a section sooner than we do: at a line outside code that looks like a heading. */
export function earlierEnd(body: string, { headings }: Outline, section: Span): number | undefined {
  const ownLevel = headings.find(({ start }) => start === section.start)?.level ?? 6;
  const tags = [...body.slice(section.start, section.end).matchAll(/^ {0,3}<h([1-6])\b/gim)].map(
    ({ index, 1: level }) => ({ start: section.start + index, level: Number(level) }),
  );
  const starts = [...headingLines(body, section), ...tags]
    .filter(({ start, level }) => level <= ownLevel && /[\r\n]/.test(body.slice(section.start, start)))
    .map(({ start }) => start)
    .sort((a, b) => a - b);
  if (starts.length === 0) return undefined;
  const { spans } = literalsOf(body);
  return starts.find((start) => spanAt(spans, start)?.kind !== 'code');
}

/** The lines that would be headings if they stood alone. */
function headingLines(body: string, { start, end }: Span): Omit<Heading, 'end'>[] {
  return [...body.slice(start, end).matchAll(HEADING_LINE)]
    .filter(({ 3: underlined = '' }) => !/^\d+[.)]\s|^\$\$|\$\$\s*$/.test(underlined))
    .map(({ index, 1: marks, 2: text = '', 3: underlined, 4: underline }) => ({
      start: start + index,
      level: marks?.length ?? (underline?.startsWith('=') ? 1 : 2),
      text: underlined ?? text.replace(/\s#+\s*$/, ''),
    }));
}

/** Obsidian leaves punctuation out of the links that it writes to a heading. */
function wordsOf(heading: string): string {
  return fold(heading)
    .replace(/[\s!-/:-@[-`{-~]+/g, ' ')
    .trim();
}

function sectionsOf(body: string, tree: Tree): Omit<Outline, 'links'> {
  const headings: Heading[] = [];
  const open: Heading[] = [];
  const blocks = new Map<string, Section>();
  const indentedCode: Span[] = [];
  const addHeading = (start: number, level: number, text: string): void => {
    while ((open.at(-1)?.level ?? 0) >= level) (open.pop() as Heading).end = start;
    const heading = { start, end: body.length, level, text };
    headings.push(heading);
    open.push(heading);
  };
  let plainCode: Span[] | undefined;
  tree.iterate({
    enter(cursor) {
      const { name, from, to } = cursor;
      if (name === 'CodeBlock') indentedCode.push({ start: from, end: to });
      // By CommonMark, HTML runs on to the next blank line. Its writer, and Obsidian's editor, see a heading there.
      if (name === 'HTMLBlock' && cursor.node.parent?.name === 'Document' && !RAW_HTML.test(body.slice(from, to))) {
        for (const { start, level, text } of headingLines(body, { start: from, end: to })) {
          plainCode ??= literalsOf(body, tree).plainCode;
          if (!spanAt(plainCode, start)) addHeading(start, level, text);
        }
      }
      const level = Number(/Heading(\d)$/.exec(name)?.[1] ?? 0);
      if (level === 0 && name !== 'Paragraph' && name !== 'Table') return true;
      const written = body.slice(from, to).trimEnd();
      if (level > 0 && cursor.node.parent?.name === 'Document') {
        addHeading(from, level, written.replace(name.startsWith('ATX') ? /^#+|\s#+$/g : /[\r\n][^\r\n]*$/, ''));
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
