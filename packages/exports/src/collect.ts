import { isCanvas } from '@flint/notes/names';
import { counted, type OnProgress } from './bundle.ts';
import { type Excerpt, linksIn, wholeOf } from './page.ts';
import { embedsSection, isNote, type Source } from './source.ts';

/**
 * The paths that get a file of their own, nearest first. Embedded text and files come along at any depth, and so does
 * what a canvas's cards show. An embedded section brings only its own links, and not the rest of its note.
 */
export function collect(source: Source, start: string, depth: number, onProgress?: OnProgress): string[] {
  const included = new Set<string>();
  const followed = new Set<string>();
  const queue: { excerpt: Excerpt; level: number; isFileCard?: boolean }[] = [];
  const follow = (path: string, subpath: string, level: number): void => {
    const key = `${path}\0${subpath}`;
    const excerpt = followed.has(key) ? undefined : source.excerpt(path, subpath);
    followed.add(key);
    if (excerpt) queue.push({ excerpt, level });
  };
  const include = (path: string, level: number): void => {
    const fields = isCanvas(path) ? source.canvas(path)?.fields : [];
    if (included.has(path) || !fields) return;
    included.add(path);
    if (isNote(path)) follow(path, '', level);
    for (const { page, embed } of fields) queue.push({ excerpt: wholeOf(page), level, isFileCard: Boolean(embed) });
  };
  include(start, 0);
  for (const { excerpt, level, isFileCard } of counted(queue, 'Reading note', onProgress)) {
    for (const link of linksIn(excerpt)) {
      const path = source.resolve(link, excerpt.page);
      if (path === undefined) continue;
      if (!isNote(path)) {
        if (link.isEmbed || level < depth) include(path, level + 1);
      } else if (source.embedsDrawing(link, path) || (isFileCard && !embedsSection(link))) {
        if (!embedsSection(link)) include(path, level + 1);
      } else if (embedsSection(link) || level >= depth) {
        // An embed that stands in a paragraph is quoted, so the links in the quoted text count.
        if (link.paragraph) follow(path, embedsSection(link) ? link.subpath : '', level + 1);
      } else if (path !== excerpt.page.path) include(path, level + 1);
    }
  }
  return [...included];
}
