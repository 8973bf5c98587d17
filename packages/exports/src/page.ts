import { findLabels, type Label } from '@flint/notes/markdown/labels';
import type { Link } from '@flint/notes/markdown/links';
import { earlierEnd, type Outline, outlineOf, type Section } from '@flint/notes/markdown/outline';
import { lineStart, type Span } from '@flint/notes/markdown/spans';
import { type Drawing, listsStart, readDrawing } from './drawing.ts';
import { type PublicBody, publicBody } from './public-body.ts';
import { findRemnants, type Remnant } from './remnants.ts';

/** The public text of a note, or of a card on a canvas. */
export interface Page extends Outline, PublicBody {
  path: string;
  /** What warnings call it. */
  name: string;
  remnants: Remnant[];
  drawing?: Drawing | undefined;
  labels(): Label[];
}

/** A note, or one section of it. */
export interface Excerpt extends Section {
  page: Page;
  /** Footnotes and link definitions that it uses, from elsewhere in the note. */
  brought: Span[];
  /** Those inside it that only the rest of the note uses. */
  omitted: Span[];
  /** Whether it was ended at a line that only looks like a heading. */
  endsEarly?: boolean;
}

export function pageOf(path: string, text: string, name: string = path): Page {
  const drawing = readDrawing(path, text);
  const visible = publicBody(drawing?.text ?? text);
  const { body } = visible;
  const outline = outlineOf(body);
  if (drawing) {
    const start = listsStart(body);
    const files = body.search(/^#{1,2} Embedded Files/im);
    for (const link of outline.links.filter((each) => each.start >= start)) {
      // A quote would break the plug-in's lists.
      link.paragraph = undefined;
      if (files >= 0 && link.start > files && /^[\w-]+: $/.test(body.slice(lineStart(body, link.start), link.start)))
        link.isEmbed = true;
    }
    if (drawing.hasMark) visible.warnings.push({ text: 'a %% that may mark a comment is left in the drawing' });
  }
  let found: Label[] | undefined;
  const labels = (): Label[] => (found ??= findLabels(body));
  return { path, name, ...visible, ...outline, remnants: findRemnants(body), drawing, labels };
}

export function wholeOf(page: Page): Excerpt {
  return { page, start: 0, end: page.body.length, brought: [], omitted: [] };
}

export function sectionOf(page: Page, section: Section): Excerpt {
  const level = page.headings.find(({ start }) => start === section.start)?.level ?? 0;
  const hidden = page.hiddenHeadings.find((heading) => heading.offset > section.start && heading.level <= level);
  const end = Math.min(earlierEnd(page.body, page, section) ?? section.end, hidden?.offset ?? Infinity);
  const own = { start: section.start, end };
  const labels = page.labels().filter(({ kind }) => kind === 'footnote' || kind === 'link');
  const definitions = labels.flatMap(({ key, definition }) => (definition ? [{ key, ...definition }] : []));
  const uses = labels.filter(({ definition }) => !definition);
  const inText = uses.filter((use) => holds(own, use) && !definitions.some((each) => holds(each, use)));
  // A footnote may cite another, so the set grows while it is read.
  const keys = new Set(inText.map(({ key }) => key));
  for (const key of keys) {
    for (const definition of definitions.filter((each) => each.key === key)) {
      for (const use of uses) if (holds(definition, use)) keys.add(use.key);
    }
  }
  // Of two definitions of one link, every reader takes the first.
  const needed = definitions.filter(({ key }) => (key.startsWith('link ') ? keys.delete(key) : keys.has(key)));
  const isInNeeded = (span: Span): boolean => needed.some((other) => other !== span && holds(other, span));
  return {
    ...own,
    page,
    marker: section.marker && holds(own, section.marker) ? section.marker : undefined,
    brought: needed.filter((each) => !holds(own, each) && !holds(each, own) && !isInNeeded(each)),
    omitted: definitions.filter(
      (each) => holds(own, each) && !needed.includes(each) && !(section.marker && holds(each, section.marker)),
    ),
    endsEarly: page.body.slice(end, section.end).trim() !== '',
  };
}

/** Whether a stretch of the note is part of the excerpt. */
export function shows(excerpt: Excerpt, span: Span): boolean {
  const isIn = (outer: Span): boolean => holds(outer, span);
  return (isIn(excerpt) && !excerpt.omitted.some(isIn)) || excerpt.brought.some(isIn);
}

export function holds(outer: Span, inner: Span): boolean {
  return inner.start >= outer.start && inner.end <= outer.end;
}

export function linksIn(excerpt: Excerpt): Link[] {
  return excerpt.page.links.filter((link) => shows(excerpt, link));
}

export function keyOf({ page, start, end }: Excerpt): string {
  return `${start}-${end} ${page.name}`;
}
