import type { OnProgress } from './bundle.ts';
import { eachWithProgress } from './pace.ts';
import { type Excerpt, embedsSection, isNote, keyOf, linksIn, type Source } from './source.ts';

/**
 * The paths that get a file of their own, nearest first. Embedded text and files come along at any depth.
 * An embedded section brings only its own links, and not the rest of its note.
 */
export async function collect(
  source: Source,
  start: string,
  depth: number,
  onProgress?: OnProgress,
): Promise<string[]> {
  const included = new Set([start]);
  const seen = new Set<string>();
  const queue: { excerpt: Excerpt; level: number }[] = [];
  const follow = (excerpt: Excerpt | undefined, level: number): void => {
    if (!excerpt || seen.has(keyOf(excerpt))) return;
    seen.add(keyOf(excerpt));
    queue.push({ excerpt, level });
  };
  follow(source.whole(start), 0);
  await eachWithProgress(queue, 'Reading note', onProgress, ({ excerpt, level }) => {
    for (const link of linksIn(excerpt)) {
      const path = source.resolve(link, excerpt.page);
      if (path === undefined) continue;
      if (!isNote(path)) {
        if (link.isEmbed || level < depth) included.add(path);
      } else if (embedsSection(link) || (link.paragraph && level >= depth)) {
        if (link.paragraph) follow(source.excerpt(path, link.subpath), level + 1);
      } else if (level < depth && path !== excerpt.page.path) {
        included.add(path);
        follow(source.whole(path), level + 1);
      }
    }
  });
  return [...included];
}
